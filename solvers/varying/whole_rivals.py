"""Rivals in an integer program: those that other experiments have, and new ones."""

import heapq
from collections import Counter
from collections.abc import Mapping

import numpy as np

from solvers.arrays import Floats
from solvers.deadline import Deadline
from solvers.geometry.parts import independent_parts
from solvers.problem.forward import ForwardSolver
from solvers.problem.integer import IntegerSolver
from solvers.problem.neighbourhood import Neighbourhood
from solvers.tolerances import SAME_POINT
from solvers.varying.decision import Decision

DONORS, RECENT = 8, 200  # decisions that share their rivals in one round, drawn from the latest
# For each round of a decision: 0 tries all small moves, and a number searches that broadly. The
# costs are vague at first, so the dear searches come last.
BREADTHS = (0, 1, 0, 1, 1, 2, 2, 4)


class WholeRivals:
    """Every step that it gives leads to a decision that is verified feasible, or is a ray."""

    def __init__(self, decisions: Mapping[int, Decision], random: np.random.Generator) -> None:
        self._decisions, self._random = decisions, random
        self._rounds = Counter[Decision]()

    def steps(self, decision: Decision, costs: Floats, deadline: Deadline) -> Floats:
        """From the decision, toward rivals that are cheap under these costs by variable."""
        solver, x, region = IntegerSolver(decision.polyhedron), decision.vertex.x, decision.region
        near, breadth = Neighbourhood(solver, x, self._random), BREADTHS[self._rounds[decision]]
        self._rounds[decision] += 1
        shared, rays = self._shared(decision), np.zeros((0, region.n))
        found = [shared[solver.is_feasible(shared)]]
        if not breadth:
            found.append(near.adjacent(costs.mean(axis=0), deadline))
        if (best := near.best(costs[0], breadth, deadline)) is not None:
            parts = x + independent_parts(region, region.tight(region.lift(x)), best - x)
            feasible = solver.is_feasible(parts)
            found += [parts[feasible]] if feasible.all() else [parts[feasible], best[None]]
        elif (ray := ForwardSolver(region).ray(costs[0])) is not None:
            rays = ray[None]
        steps = np.vstack(found) - x
        steps[np.abs(steps) <= SAME_POINT * np.minimum(region.unit[: region.n], 1)] = 0
        return np.vstack([steps, rays])

    def _shared(self, decision: Decision) -> Floats:
        """What others chose and what they did not, and the same changes made to this decision."""
        recent = [self._decisions[key] for key in heapq.nlargest(RECENT, self._decisions)]
        points = [np.array([each.vertex.x for each in recent])]
        for place in self._random.permutation(len(recent))[:DONORS]:
            if (donor := recent[place]) is not decision:
                points += [donor.vertex.x + donor.steps, decision.vertex.x + donor.steps]
        return np.vstack(points)
