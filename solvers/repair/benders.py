"""The proof by logic-based Benders decomposition: the master chooses, and (FP) cuts."""

import contextlib
import math
import time

from solvers.admissible.vertex import Vertex
from solvers.deadline import Deadline
from solvers.denoise.record import Cut
from solvers.effort import Effort
from solvers.errors import OutOfTime
from solvers.method.incumbent import Incumbent
from solvers.repair.cell_proof import has_few_unknowns
from solvers.repair.columns import Columns
from solvers.repair.consistency import Consistency
from solvers.repair.master import Choice, Master, price
from solvers.tuning import Tuning


class Benders:
    """One `run` is one round: solve the master for a bound, then separate cuts from its choice."""

    def __init__(
        self,
        incumbent: Incumbent,
        consistency: Consistency,
        columns: Columns,
        tuning: Tuning,
        effort: Effort,
    ) -> None:
        self._incumbent, self._consistency, self._columns = incumbent, consistency, columns
        self._tuning, self._effort = tuning, effort
        self.master = Master(incumbent.records)
        self.new_cuts = self._rounds = 0

    @property
    def crowded(self) -> bool:
        """Whether the master has so many cuts that it is what takes the time."""
        return len(self.master.cuts) >= self._tuning.many_conflicts

    def run(self, deadline: Deadline) -> None:
        best, started = self._incumbent, time.monotonic()
        limit = deadline.within(4 * self._columns.patience)
        choice, bound = self.master.solve(best.assignment, limit)
        spent = time.monotonic() - started
        best.raise_bound(bound)
        self._effort.rounds += 1
        if best.proved:
            return
        with contextlib.suppress(OutOfTime):
            self._separate(choice, deadline)
        self._rounds += 1
        if self.crowded and not best.proved:
            self._columns.list_ahead(self.master.involved, deadline.within(4 * spent))

    def _separate(self, choice: Choice, deadline: Deadline) -> None:
        """Cut the choice off, mend it greedily, and repeat: one round collects many cuts."""
        best, tuning = self._incumbent, self._tuning
        mending = _Mending(choice, best, self.master, self._columns, deadline)
        if mending.price >= best.loss - best.tolerance:  # The master ran out of time.
            self._columns.lengthen_time_limit()
        for key in [key for key, option in choice.items() if option is None]:
            mending.move_one_of([key])
        # Where cells can be searched, cuts are needed only until it is clear that they are many.
        few = has_few_unknowns(best, tuning)
        for _ in range(tuning.many_conflicts if few else tuning.cuts_a_round * (1 + self._rounds)):
            assignment = mending.assignment
            verdict = self._consistency.check(assignment, deadline)
            if not isinstance(verdict, Cut):
                best.complete(verdict, assignment, deadline)
                break
            if len(self.master.cuts) >= tuning.firm_from:
                verdict = self._consistency.firmer(verdict, self._lead)
            self.master.add(verdict)
            self.new_cuts += 1
            self._effort.cuts += 1
            if deadline.passed:
                break
            mending.move_one_of([key for key, _ in verdict.terms])
        if mending.stalled:
            self._columns.lengthen_time_limit()

    def _lead(self, key: int, vertex: Vertex) -> float:
        record = self._incumbent.records[key]
        return record.lead if vertex is record.candidates[0] else 0.0


class _Mending:
    """A choice of the master that is moved away from each cut that it violates.

    An experiment that is too dear to move sits out, so that further conflicts show. `price` is
    a guide to the loss, and no bound. `stalled` are those for which `Columns.extend` failed.
    """

    def __init__(
        self,
        choice: Choice,
        incumbent: Incumbent,
        master: Master,
        columns: Columns,
        deadline: Deadline,
    ) -> None:
        self._choice, self._incumbent, self._master = dict(choice), incumbent, master
        self._columns, self._deadline = columns, deadline
        self.price = math.fsum(price(incumbent.records[k], option) for k, option in choice.items())
        self.stalled: set[int] = set()

    @property
    def assignment(self) -> dict[int, Vertex]:
        return {key: vertex for key, vertex in self._choice.items() if vertex is not None}

    def move_one_of(self, keys: list[int]) -> None:
        """Move the one that costs least to move, listing more of its vertices if need be."""
        best, choice, records = self._incumbent, self._choice, self._incumbent.records
        paid = {key: price(records[key], choice[key]) for key in keys}
        moves = {key: self._master.cheapest(key, choice) for key in keys}
        while True:
            key = min(keys, key=lambda k: price(records[k], moves[k]) - paid[k])
            moved = self.price + price(records[key], moves[key]) - paid[key]
            if moved >= best.loss - best.tolerance:
                choice[key] = None
                return
            if moves[key] is not None or key in self.stalled:
                choice[key], self.price = moves[key], moved
                return
            if not self._columns.extend(key, self._deadline):
                self.stalled.add(key)
            moves[key] = self._master.cheapest(key, choice)
