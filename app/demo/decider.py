"""A simulated decider, who knows the true cost."""

from collections.abc import Mapping

import numpy as np

import solvers
from invlp.model import Model
from invlp.schemas import Setting

_MOST_DRAWS = 1000


class Decider:
    """Takes the optimal decision, which is then observed with Gaussian noise.

    For each decision, every cost is multiplied by exp(`variation` × normal).
    """

    def __init__(
        self,
        model: Model,
        cost: Mapping[str, float],
        noise: float,
        variation: float = 0.0,
        seed: int = 0,
    ) -> None:
        self._model, self._cost, self._noise, self._variation = model, cost, noise, variation
        self._random = np.random.default_rng(seed)

    def situation(self, digits: int = 2) -> dict[str, float | str]:
        """Random inputs, rounded, under which some decision is feasible."""
        model = self._model
        for _ in range(_MOST_DRAWS):
            point = model.program.inputs.draw(self._random).round(digits)
            try:
                model.program.at(point).check_feasible()
            except solvers.InvalidProblem:
                continue
            return model.inputs.shown(point)
        raise solvers.InvalidProblem("no_feasible_input", "no random inputs are feasible")

    def observe(
        self,
        inputs: Mapping[str, float | str],
        samples: int = 1,
        cost: Mapping[str, float] | None = None,
    ) -> list[list[float]]:
        """Samples of the decision. A `cost` stands in for the true one, as in a mistake."""
        model = self._model
        polyhedron = model.polyhedron(model.conditions(Setting(inputs=dict(inputs))))
        objective = model.weights.vector(cost or self._cost, "the true cost")
        if self._variation:
            objective *= self._random.lognormal(0, self._variation, len(objective))
        best = solvers.solve(polyhedron, objective, model.spec.sense)
        seen = self._random.normal(best, self._noise, (samples, len(best)))
        return [row.tolist() for row in seen.round(3)]
