"""Gupta and Zhang's customer, who fills a basket within a budget while prices change."""

from dataclasses import replace

import numpy as np

from examples.studies.study import Study


def customer(n: int, sigma: float = 0.01, samples: int = 30, seed: int = 0) -> Study:
    random = np.random.default_rng([seed, n])
    utilities = random.uniform(1, 1000, n)
    goods = [f"good_{j + 1}" for j in range(n)]
    spec = {
        "name": "customer",
        "sense": "max",
        "variables": [{"name": good, "upper": 1} for good in goods],
        "inputs": {f"{good}_price": {"low": 50, "high": 150} for good in goods},
        "constraints": [
            {
                "name": "budget",
                "coefficients": {good: f"{good}_price" for good in goods},
                "upper": 0.6 * random.uniform(50, 150, n).sum(),
            }
        ],
        "prior": {"sign": "positive"},
    }
    return Study(spec, utilities / utilities.sum(), sigma, samples, random)


def fickle_customer(n: int, variation: float, blunders: float = 0.0, seed: int = 0) -> Study:
    """Observed once and exactly, with tastes that vary from visit to visit."""
    return replace(customer(n, 0.0, 1, seed), variation=variation, blunders=blunders)
