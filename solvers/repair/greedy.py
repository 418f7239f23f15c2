"""Heuristics for a good incumbent where the proof is far off. Each step is checked by (FP)."""

from collections.abc import Mapping, Sequence

from solvers.admissible.vertex import Vertex
from solvers.arrays import Floats
from solvers.deadline import Deadline
from solvers.denoise.record import Cut, Record
from solvers.errors import OutOfTime
from solvers.repair.consistency import Consistency


class Greedy:
    """Grows a consistent `assignment`, which `theta` explains, from one that is consistent."""

    def __init__(
        self,
        records: Mapping[int, Record],
        consistency: Consistency,
        assignment: Mapping[int, Vertex],
        theta: Floats,
        deadline: Deadline,
    ) -> None:
        self._records, self._consistency, self._deadline = records, consistency, deadline
        self.assignment, self.theta = dict(assignment), theta

    def _admit(self, vertices: Mapping[int, Vertex]) -> bool:
        if self._deadline.passed:
            return False
        try:
            verdict = self._consistency.check({**self.assignment, **vertices}, self._deadline)
        except OutOfTime:
            return False
        if isinstance(verdict, Cut):
            return False
        self.assignment.update(vertices)
        self.theta = verdict
        return True

    def admit_nearest(self, keys: Sequence[int]) -> None:
        """Give each experiment in turn its nearest vertex, unless that clashes with those before.

        Runs of experiments are tried at once: they grow while they pass, and shrink when not.
        """
        done, size = 0, 1
        while done < len(keys) and not self._deadline.passed:
            run = keys[done : done + size]
            if self._admit({key: self._records[key].candidates[0] for key in run}):
                done, size = done + size, 2 * size
            else:
                done, size = done + (size == 1), max(size // 2, 1)

    def descend(self, key: int, runners_up: int) -> None:
        """Give an experiment a listed runner-up, or walk downhill from the vertex that it has."""
        if self._deadline.passed:
            return
        record = self._records[key]
        current = self.assignment.get(key) or record.optimum(
            self._consistency.space.objective(self.theta)
        )
        if current is None or (key not in self.assignment and not self._admit({key: current})):
            return
        for vertex in record.candidates[: 1 + runners_up]:
            if vertex.loss < current.loss - record.resolution and self._admit({key: vertex}):
                break
        while not self._deadline.passed and any(
            self._admit({key: vertex}) for vertex in record.better_neighbours(self.assignment[key])
        ):
            pass
        # A neighbour is not among the candidates, and only those can be accepted.
        reached = self.assignment[key]
        self.assignment[key] = record.candidate(reached.polyhedron.scaled.lift(reached.x))
