"""Shortest paths across a grid whose costs depend on features, as in Tang and Khalil's PyEPO.

The true costs are a fourth power of the features, and the model's are linear in them.
"""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

import solvers
from examples.studies.families import grid
from examples.studies.study import Floats, Study
from invlp.model import Model
from invlp.schemas import ModelSpec


@dataclass(eq=False)
class Features(Study):
    """`cost` is unused: the truth is `loadings`, which has a row of 0 and 1 for each arc."""

    loadings: Floats = field(default_factory=lambda: np.zeros((0, 0)))

    def draw(self, random: np.random.Generator | None = None) -> Floats:
        return (random or self.random).normal(size=int(self.loadings.shape[1]))

    def mean_costs(self, features: Floats) -> Floats:
        heights = self.loadings @ features / np.sqrt(len(features)) + 3
        return np.asarray((heights**4 + 1) / 3.5**4)

    def costs(self, features: Floats, random: np.random.Generator) -> Floats:
        return np.asarray(self.mean_costs(features) * random.uniform(0.5, 1.5, len(self.loadings)))

    def path(self, costs: Floats) -> Floats:
        return self.decide(self._network, costs)

    @cached_property
    def _network(self) -> solvers.Polyhedron:
        return Model(ModelSpec.model_validate(self.spec | {"criteria": {}})).program.base

    def observe(self, inputs: Floats) -> Floats:
        return self.path(self.costs(inputs, self.random))[None]

    def regrets(self, weights: Floats) -> tuple[float, float]:
        """On unseen paths: of deciding by these weights, and by the true mean costs."""
        random, totals = self.random.spawn(1)[0], np.zeros(3)
        for _ in range(self.test_count):
            features = self.draw(random)
            costs, learned = self.costs(features, random), self.model.program.at(features).criteria
            guesses = learned.cost(weights), self.mean_costs(features), costs
            totals += [costs @ self.path(guess) for guess in guesses]
        return float(totals[0] / totals[2] - 1), float(totals[1] / totals[2] - 1)


def features(side: int = 5, count: int = 5, seed: int = 0) -> Features:
    random = np.random.default_rng([seed, side, count])
    nodes, pairs = grid(side)
    arcs = {f"arc_{a[0]}_{a[1]}_to_{b[0]}_{b[1]}": (a, b) for a, b in pairs if a < b}
    inputs = {f"z{k}": {"low": -5, "high": 5} for k in range(1, count + 1)}
    criteria: dict[str, dict[str, float | str]] = {}
    for arc in arcs:
        criteria[f"{arc}_constant"] = {arc: 1}
        criteria |= {f"{arc}_{name}": {arc: name} for name in inputs}
    spec = {
        "name": "features",
        "behavior": "varying",
        "variables": list(arcs),
        "inputs": inputs,
        "constraints": [
            {
                "coefficients": {
                    name: (a == node) - (b == node)
                    for name, (a, b) in arcs.items()
                    if node in (a, b)
                },
                "equals": (node == min(nodes)) - (node == max(nodes)),
            }
            for node in nodes
        ],
        "criteria": criteria,
    }
    loadings = random.binomial(1, 0.5, (len(arcs), count)).astype(float)
    return Features(spec, np.zeros(0), 0.0, 1, random, test_count=1000, loadings=loadings)
