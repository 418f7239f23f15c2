"""How often sampled costs lead to one decision, and where the others lead."""

import numpy as np

from solvers.arrays import Bools, Floats
from solvers.geometry.edges import list_edges
from solvers.problem.forward import ForwardSolver, is_as_good
from solvers.tolerances import TIED

MOST_TALLIED_EDGES = 150  # with more, solving for each cost is quicker than listing them
MOST_SOLVES = 64  # for one share, in a small program: its error is then 0.06 at most
FEWEST_SOLVES = 16  # in a large one, which must still answer at once
SOLVED_VARIABLES = 16_000  # between the two, solves times variables


class Tally:
    """For the vertex z of the forward solver's region. Costs are to be minimised, one a row."""

    def __init__(self, forward: ForwardSolver, z: Floats) -> None:
        self._forward, region = forward, forward.region
        self.decision = region.decision(z)
        self.edges, self.complete = list_edges(region, region.tight(z), MOST_TALLIED_EDGES)
        self._solves = min(max(SOLVED_VARIABLES // region.n, FEWEST_SOLVES), MOST_SOLVES)

    def _along_edges(self, costs: Floats) -> Bools:
        objectives = costs * self._forward.region.unit[: len(self.decision)]
        tolerance = TIED * np.abs(objectives).max(axis=1, keepdims=True)
        return np.asarray((objectives @ self.edges.T >= -tolerance).all(axis=1))

    def _optimum(self, cost: Floats) -> Floats | None:
        z = self._forward.optimum(cost)
        return None if z is None else self._forward.region.decision(z)

    def _agrees(self, cost: Floats, optimum: Floats | None) -> bool:
        return optimum is not None and is_as_good(cost, self.decision, optimum)

    def share(self, costs: Floats) -> float:
        """Of the costs for which the decision is optimal."""
        if self.complete:
            return float(self._along_edges(costs).mean())
        costs = costs[: self._solves]
        hopeful = costs[self._along_edges(costs)]
        return sum(self._agrees(cost, self._optimum(cost)) for cost in hopeful) / len(costs)

    def share_and_mean(self, costs: Floats) -> tuple[float, Floats]:
        """The same, and the mean of the decisions that they lead to."""
        if self.complete:
            agree = self._along_edges(costs)
            share, others = (
                float(agree.mean()),
                list(map(self._optimum, costs[~agree][: self._solves])),
            )
        else:
            costs = costs[: self._solves]
            others = [x for cost in costs if not self._agrees(cost, x := self._optimum(cost))]
            share = 1 - len(others) / len(costs)
        elsewhere = [x for x in others if x is not None] or [self.decision]
        return share, share * self.decision + (1 - share) * np.mean(elsewhere, axis=0)
