"""How often sampled costs lead to one decision, and where the others lead."""

from collections.abc import Iterator

import numpy as np

from solvers.arrays import Bools, Floats, Ints
from solvers.deadline import Deadline
from solvers.geometry.edges import list_edges
from solvers.geometry.lattice import irreducible
from solvers.problem.forward import ForwardSolver, is_as_good
from solvers.problem.integer import IntegerSolver, Optimum
from solvers.problem.neighbourhood import Neighbourhood
from solvers.tolerances import SAME_POINT, TIED, TINY

MOST_COUNTED_EDGES = 150  # with more, solving for each cost is quicker than listing them
MOST_SOLVES = 64  # for one share, in a small program: its error is then 0.06 at most
FEWEST_SOLVES = 16  # in a large one, which must still answer at once
SOLVED_VARIABLES = 16_000  # between the two, solves times variables
BREADTH = 2  # of the search for a whole decision that a sampled cost prefers


class Agreement:
    """For the vertex z of the forward solver's region. Costs are to be minimised, one a row."""

    def __init__(self, forward: ForwardSolver, z: Floats) -> None:
        self._forward, region = forward, forward.region
        self.z, self.decision, self.gap = z, region.decision(z), 0.0
        self.edges, self.complete = list_edges(region, region.tight(z), MOST_COUNTED_EDGES)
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
        possible = costs[self._along_edges(costs)]
        return sum(self._agrees(cost, self._optimum(cost)) for cost in possible) / len(costs)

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


def steps_taken(costs: Floats, steps: Floats) -> Ints:
    """The step that each cost takes. The first must be 0, to stay."""
    heights = costs @ steps.T
    heights[heights >= -TIED * (np.abs(costs) @ np.abs(steps).T)] = 0
    return np.asarray(heights.argmin(axis=1))


class IntegerAgreement:
    """The same in an integer program, where the steps to other decisions stand for edges.

    Unless they are `complete`, a cost agrees if a search near the decision finds none better.
    """

    def __init__(
        self, solver: IntegerSolver, optimum: Optimum, cost: Floats, seconds: float
    ) -> None:
        """Each share may take `seconds`."""
        self._region, self._seconds = solver.region, seconds
        self.decision, self.gap = optimum.x, optimum.gap
        self.z = solver.region.lift(optimum.x)
        self._near = Neighbourhood(solver, optimum.x, np.random.default_rng(0))
        self.complete, points = solver.points is not None, solver.points
        if points is None:
            points = self._near.adjacent(cost, Deadline(seconds))
        self._steps = np.vstack([np.zeros_like(optimum.x), points - optimum.x])

    @property
    def edges(self) -> Floats:
        steps = irreducible(self._steps) if self.complete else self._steps
        edges = steps / self._region.unit[: self._region.n]
        sizes = np.abs(edges).max(axis=1, keepdims=True)
        return np.asarray((edges / sizes.clip(min=TINY))[sizes[:, 0] > SAME_POINT])

    def share(self, costs: Floats) -> float:
        return self.share_and_mean(costs)[0]

    def share_and_mean(self, costs: Floats) -> tuple[float, Floats]:
        possible = steps_taken(costs, self._steps) == 0
        share = float(possible.mean())
        if not self.complete:
            deadline = Deadline(self._seconds)
            upheld = list(self._upheld(costs[possible][: MOST_SOLVES // 2], deadline))
            share *= float(np.mean(upheld)) if upheld else 1
            # Where the others lead matters to the mean alone.
            list(self._upheld(costs[~possible][: FEWEST_SOLVES // 4], deadline))
        steps = self._steps[(choices := steps_taken(costs, self._steps))[choices > 0]]
        return share, self.decision + (1 - share) * (steps.mean(axis=0) if len(steps) else 0)

    def _upheld(self, costs: Floats, deadline: Deadline) -> Iterator[bool]:
        """For as many costs as there is time for: does a search find nothing better?"""
        for cost in costs:
            best = self._near.best(cost, BREADTH, Deadline(self._seconds / 2))
            if best is not None:
                self._steps = np.vstack([self._steps, best - self.decision])
            yield best is not None and is_as_good(cost, self.decision, best)
            if deadline.passed:
                return
