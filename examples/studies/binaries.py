"""Ten binary choices under random constraints, with noise in the cost.

After section 6.2 of Zattoni Scroccaro, Atasoy and Mohajerin Esfahani, "Learning in Inverse
Optimization: Incenter Cost, Augmented Suboptimality Loss, and Algorithms".
"""

from dataclasses import dataclass

import numpy as np

import solvers
from examples.studies.study import Floats, Study


@dataclass(eq=False)
class Binaries(Study):
    """`variation` is added to each cost, not multiplied."""

    def draw(self, random: np.random.Generator | None = None) -> Floats:
        while True:
            inputs = super().draw(random)
            try:
                self.decide(self.model.program.at(inputs), self.cost)
            except solvers.InvalidProblem:
                continue
            return inputs

    def mood(self) -> Floats:
        return self.random.normal(self.cost, self.variation)


def binaries(n: int = 10, rows: int = 8, variation: float = 0.05, seed: int = 0) -> Study:
    random = np.random.default_rng([seed, n, rows])
    entries = {f"a_{i}_{j}": {"low": -1, "high": 1} for i in range(rows) for j in range(n)}
    spec = {
        "name": "binaries",
        "variables": [{"name": f"x_{j}", "upper": 1, "integer": True} for j in range(n)],
        "inputs": entries | {f"b_{i}": {"low": -1, "high": 0} for i in range(rows)},
        "constraints": [
            {"coefficients": {f"x_{j}": f"a_{i}_{j}" for j in range(n)}, "upper": f"b_{i}"}
            for i in range(rows)
        ],
    }
    return Binaries(spec, random.uniform(-1, 1, n), 0.0, 1, random, variation=variation)
