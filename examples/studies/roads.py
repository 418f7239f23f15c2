"""Drivers who take the cheapest route between two crossings of a square grid of two-way roads."""

from dataclasses import dataclass

import numpy as np

from examples.studies.families import grid
from examples.studies.study import Floats, Study


@dataclass(eq=False)
class Trips(Study):
    """The inputs are each crossing's supply, and a trip has one origin and one destination."""

    def draw(self, random: np.random.Generator | None = None) -> Floats:
        supplies = np.zeros(len(self.spec["inputs"]))
        supplies[(random or self.random).choice(len(supplies), 2, replace=False)] = 1, -1
        return supplies


def roads(side: int = 5, variation: float = 0.0, seed: int = 0) -> Study:
    random = np.random.default_rng([seed, side])
    nodes, pairs = grid(side)
    links = {f"road_{a[0]}_{a[1]}_to_{b[0]}_{b[1]}": (a, b) for a, b in pairs}
    supplies = {node: f"supply_{node[0]}_{node[1]}" for node in nodes}
    spec = {
        "name": "roads",
        "variables": list(links),
        "inputs": {name: {"low": -1, "high": 1, "integer": True} for name in supplies.values()},
        "input_constraints": [{"coefficients": dict.fromkeys(supplies.values(), 1), "equals": 0}],
        "constraints": [
            {
                "coefficients": {
                    name: (a == node) - (b == node)
                    for name, (a, b) in links.items()
                    if node in (a, b)
                },
                "equals": supplies[node],
            }
            for node in nodes
        ],
        "prior": {"sign": "positive"},
    }
    return Trips(spec, random.uniform(1, 10, len(links)), 0.0, 1, random, variation=variation)
