"""The best consistent vertices found so far, and the bound that may prove them."""

import math
from collections.abc import Callable, Mapping

import numpy as np

from solvers.admissible.boundedness import bounded_cost, ray_row, unbounded
from solvers.admissible.cone_program import jitter
from solvers.admissible.vertex import Vertex
from solvers.arrays import Floats, stack
from solvers.deadline import Deadline
from solvers.denoise.record import Cut
from solvers.errors import OutOfTime
from solvers.method.joint import Joint
from solvers.problem.forward import ForwardSolver
from solvers.tolerances import DUST

START_ATTEMPTS = 10  # random costs; only a tie or an unbounded program makes one fail
OFF_TIES = 1e-5  # a relative step that leaves any exact tie, and changes no other decision

# A method's (FP): a θ that explains the vertices, or a cut that they violate. It may give up at
# the deadline, with `OutOfTime`, and may spare itself work if the given θ explains them.
Check = Callable[[Mapping[int, Vertex], Deadline | None, Floats | None], Floats | Cut]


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

    def offer(
        self,
        assignment: dict[int, Vertex],
        deadline: Deadline | None = None,
        witness: Floats | None = None,
        *,
        on_par: bool = False,
    ) -> bool:
        """Take this assignment if it passes (FP) in time, and is better or, if allowed, `on_par`.

        It must give every experiment one of its record's own candidates.
        """
        assert assignment.keys() == self.records.keys()
        loss = math.fsum(vertex.loss for vertex in assignment.values())
        if loss >= self.loss + (self.tolerance if on_par else -self.tolerance) / 2:
            return False
        verdict = self._verdict(assignment, deadline, witness)
        if verdict is not None:
            self.assignment, self.theta, self.loss = assignment, verdict, loss
        return verdict is not None

    def _verdict(
        self, assignment: Mapping[int, Vertex], deadline: Deadline | None, witness: Floats | None
    ) -> Floats | None:
        try:
            verdict = self._check(assignment, deadline, witness)
        except OutOfTime:
            return None
        return None if isinstance(verdict, Cut) else verdict

    def complete(
        self, theta: Floats, partial: Mapping[int, Vertex], deadline: Deadline
    ) -> dict[int, Vertex] | None:
        """Give each other experiment the vertex that θ leads to, and offer the result.

        Returns it, taken or not. None if a program is unbounded under θ: its ray then joins the
        `hard` rows.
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
        self.offer(assignment, deadline, theta)
        return assignment

    def try_guess(self, theta: Floats, deadline: Deadline) -> None:
        """Offer the vertices of a cost that may lie on a tie, as round numbers do."""
        built = self.complete(theta, {}, deadline)
        if (
            built
            and built is not self.assignment
            and sum(v.loss for v in built.values()) < self.loss
        ):
            size, inside = np.abs(theta).max(), self.space.inside
            inward = OFF_TIES * inside / (np.abs(inside).max(initial=0) or 1)
            self.complete(jitter(theta / size + inward, OFF_TIES, self.random), {}, deadline)

    def start(
        self, kept: Mapping[int, Vertex], hints: Mapping[int, Vertex], deadline: Deadline
    ) -> None:
        """Find a first assignment, even past the deadline. `kept` stays, if that can be done."""
        if hints.keys() == self.records.keys():
            self.offer(dict(hints), deadline, on_par=True)
        for partial in ({**kept, **hints}, kept) if hints else (kept,):
            if partial and (theta := self._verdict(partial, deadline, None)) is not None:
                self.complete(theta, partial, deadline)
        if not self.assignment and kept and self.theta.any():
            self.try_guess(self.theta, deadline)
        for attempt in range(START_ATTEMPTS):
            if self.assignment:
                return
            regions = {key: r.experiment.polyhedron.scaled for key, r in self.records.items()}
            theta = bounded_cost(self.space, regions, self.ties.allowed, self.random)
            self.complete(theta, {}, deadline if attempt < 2 else Deadline(math.inf))
        if not self.assignment:
            raise unbounded(max(self.records))
