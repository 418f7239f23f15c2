"""The best consistent vertices found so far, and the bound that may prove them."""

import math
from collections.abc import Callable, Mapping

import numpy as np

from solvers.admissible.boundedness import bounded_cost, ray_row, unbounded
from solvers.admissible.vertex import Vertex
from solvers.arrays import Floats, stack
from solvers.denoise.record import Cut
from solvers.method.joint import Joint
from solvers.problem.forward import ForwardSolver
from solvers.tolerances import DUST

START_ATTEMPTS = 10  # random costs; only a tie or an unbounded program makes one fail

# A method's (FP): a θ that explains the vertices, or a cut that they violate.
Check = Callable[[Mapping[int, Vertex]], Floats | Cut]


class Incumbent:
    """`theta` explains the `assignment`, and no consistent one has a loss below `bound`.

    `hard` are rows that every θ must satisfy: the prior's, and rays of unbounded programs.
    """

    def __init__(self, joint: Joint, check: Check) -> None:
        self.records, self.space, self.ties = joint.records, joint.space, joint.ties
        self._check = check
        self.assignment: dict[int, Vertex] = {}
        self.theta, self.loss = joint.near, math.inf
        self.bound = max(joint.bound, self.least)
        self.tolerance = 2 * sum(record.resolution for record in self.records.values())
        self.hard = self.space.rows
        self.random = np.random.default_rng(0)

    @property
    def least(self) -> float:
        """The loss if each experiment could have its nearest vertex."""
        return math.fsum(record.least for record in self.records.values())

    @property
    def proved(self) -> bool:
        return bool(self.assignment) and self.loss - self.bound <= self.tolerance + DUST * self.loss

    def raise_bound(self, bound: float) -> None:
        self.bound = max(self.bound, bound)

    def offer(self, assignment: dict[int, Vertex]) -> bool:
        """Take this assignment, if it is better and passes (FP)."""
        loss = math.fsum(vertex.loss for vertex in assignment.values())
        if loss >= self.loss - self.tolerance / 2:
            return False
        verdict = self._check(assignment)
        if isinstance(verdict, Cut):
            return False
        self.assignment, self.theta, self.loss = assignment, verdict, loss
        return True

    def complete(self, theta: Floats, partial: Mapping[int, Vertex]) -> dict[int, Vertex] | None:
        """Give each other experiment the vertex that θ leads to, and offer the result.

        None if a program is unbounded under θ. Its ray then joins the `hard` rows.
        """
        cost, assignment = self.space.objective(theta), dict(partial)
        for key in sorted(self.records.keys() - partial.keys()):
            record = self.records[key]
            vertex = record.optimum(cost)
            if vertex is None:
                row = ray_row(self.space, ForwardSolver(record.experiment.polyhedron.scaled), theta)
                self.hard = self.hard if row is None else stack([self.hard, row])
                return None
            assignment[key] = vertex
        self.offer(assignment)
        return assignment

    def start(self, kept: Mapping[int, Vertex], hints: Mapping[int, Vertex]) -> None:
        """Find a first assignment, leaving `kept` as it is if that can be done."""
        for partial in ({**kept, **hints}, kept) if hints else (kept,):
            verdict = self._check(partial)
            if not isinstance(verdict, Cut):
                self.complete(verdict, partial)
        for _ in range(START_ATTEMPTS):
            if self.assignment:
                return
            regions = {key: r.experiment.polyhedron.scaled for key, r in self.records.items()}
            self.complete(bounded_cost(self.space, regions, self.ties.allowed, self.random), {})
        if not self.assignment:
            raise unbounded(max(self.records))
