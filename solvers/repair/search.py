"""The method `search`, and the order in which its proofs and heuristics take turns."""

from collections.abc import Callable, Iterable, Mapping
from typing import Protocol

from solvers.admissible.cone import Cone
from solvers.admissible.vertex import Vertex
from solvers.deadline import Deadline
from solvers.denoise.enumeration import Enumerations
from solvers.denoise.initial_search import initial_search
from solvers.denoise.loss import Loss
from solvers.effort import Effort
from solvers.method.incumbent import Incumbent
from solvers.method.interface import Goal, Repair
from solvers.method.joint import Joint
from solvers.repair.benders import Benders
from solvers.repair.cell_proof import CellProof, has_few_unknowns
from solvers.repair.columns import Columns
from solvers.repair.consistency import Consistency
from solvers.repair.heuristics import LineSearch, LocalSearch, Rebuild, beyond_bound
from solvers.repair.pooling import PooledRepair, Pools
from solvers.tuning import Tuning


class Move(Protocol):
    """A proof or a heuristic. They meet in the incumbent, and in the records' candidates."""

    def run(self, deadline: Deadline) -> None:
        """Do one round of work: offer assignments to the incumbent, or raise its bound."""


class SearchRepair:
    """(P1) for all experiments together: the consistent vertices of least total loss."""

    def __init__(self, joint: Joint, enumerations: Enumerations) -> None:
        tuning = self._tuning = enumerations.tuning
        consistency = Consistency(joint.space, joint.ties, joint.near)
        best = self.incumbent = Incumbent(joint, consistency.check)
        columns = Columns(best, enumerations)
        self._benders = Benders(best, consistency, columns, tuning, enumerations.effort)
        self._line_search: Move = LineSearch(best, tuning)
        self._local_search: Move = LocalSearch(best, consistency, tuning)
        self._rebuild: Move = Rebuild(best, consistency, tuning)
        self._cells: Move = CellProof(best, columns, self._line_search.run)
        self._line_search_due = tuning.cuts_a_round

    def run(self, deadline: Deadline, goal: Goal) -> None:
        tuning = self._tuning
        promising = (
            goal is Goal.PROOF and len(beyond_bound(self.incumbent)) <= tuning.few_beyond_bound
        )
        share = tuning.proof_first if promising else tuning.heuristics_first
        self.prove(deadline.within(share * deadline.left))
        if not self.incumbent.proved and not self._suits_cells():
            self.polish(deadline.within(max(share, 1 / 2) * deadline.left))
        self.prove(deadline)

    def prove(self, deadline: Deadline) -> None:
        best, benders = self.incumbent, self._benders
        while not best.proved and not deadline.passed:
            if self._suits_cells():
                self._cells.run(deadline)
                continue
            benders.run(deadline)
            due = benders.new_cuts >= self._line_search_due
            if due and not best.proved and not self._suits_cells():
                self._line_search_due = 3 * benders.new_cuts
                self._line_search.run(deadline)
        best.raise_bound(best.least)

    def polish(self, deadline: Deadline) -> None:
        self._local_search.run(deadline)
        contradictory = self._benders.new_cuts >= self._tuning.cuts_a_round
        for _ in range(self._tuning.rebuilds):
            if deadline.passed or not (contradictory or beyond_bound(self.incumbent)):
                return
            self._rebuild.run(deadline)

    def _suits_cells(self) -> bool:
        return (
            has_few_unknowns(self.incumbent, self._tuning)
            and self._benders.crowded
            and all(vertex.complete for vertex in self.incumbent.assignment.values())
        )


class Search:
    """The `Method` that works with vertices and their edges. It serves one learner."""

    denoises_within_prior = False

    def __init__(self, tuning: Tuning | None = None) -> None:
        self.effort = Effort()
        self._enumerations = Enumerations(tuning or Tuning(), self.effort)
        self._pools = Pools()

    def check(self, loss: Callable[[], Loss]) -> None:
        """It takes any experiment."""

    def denoise(self, key: int, joint: Joint, deadline: Deadline) -> None:
        initial_search(self._enumerations.of(key, joint.records[key]), joint.space, deadline)

    def intersect(
        self,
        cone: Cone,
        new: Mapping[int, Vertex],
        lazy: Mapping[int, Vertex],
        joint: Joint,
        deadline: Deadline,
    ) -> Cone | None:
        """Finding the new centre answers (FP) too."""
        return None if cone.flat else cone.narrowed(new, lazy, deadline.within(deadline.left / 3))

    def repair(self, joint: Joint) -> Repair:
        whole = SearchRepair(joint, self._enumerations)
        pools = self._pools.of(joint)
        return whole if pools is None else PooledRepair(whole.incumbent, pools, self._pooled)

    def _pooled(self, joint: Joint, deadline: Deadline) -> Repair:
        for key, record in joint.records.items():
            if not record.candidates:
                initial_search(self._enumerations.of(key, record), joint.space, deadline)
        return SearchRepair(joint, self._enumerations)

    def project(self, cone: Cone, vertices: Mapping[int, Vertex], deadline: Deadline) -> None:
        """The projection on the cone is its way."""

    def forget(self, keys: Iterable[int]) -> None:
        self._enumerations.forget(keys)
