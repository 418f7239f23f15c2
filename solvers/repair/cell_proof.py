"""The proof for few unknowns: visit the cells of costs in order of their bound."""

import math
from collections.abc import Callable

from solvers.deadline import Deadline
from solvers.errors import SolverFailure
from solvers.method.incumbent import Incumbent
from solvers.repair.cell_search import CellSearch
from solvers.repair.columns import Columns
from solvers.repair.listing import Listing
from solvers.tuning import Tuning


def has_few_unknowns(incumbent: Incumbent, tuning: Tuning) -> bool:
    """A cell is an open cone, so that none holds a cost that needs a tie."""
    return not incumbent.ties.allowed and incumbent.space.p <= tuning.few_unknowns


class CellProof:
    """One `run` settles the most promising cell. `warm_up` improves the incumbent beforehand."""

    def __init__(
        self, incumbent: Incumbent, columns: Columns, warm_up: Callable[[Deadline], None]
    ) -> None:
        self._incumbent, self._columns, self._warm_up = incumbent, columns, warm_up
        self._cells: CellSearch | None = None
        self._promised: dict[int, float] = {}

    def run(self, deadline: Deadline) -> None:
        best = self._incumbent
        cells = self._cells = self._cells or self._start(deadline)
        reached, rays = cells.bound, best.hard.shape[0]
        theta = cells.next(best.loss - best.tolerance, deadline)
        if theta is None:
            best.raise_bound(min(cells.bound, best.loss))
            return
        best.raise_bound(reached)
        assignment = best.complete(theta, {}, deadline.at_least(math.inf))
        if assignment is None:
            if best.hard.shape[0] == rays:
                raise SolverFailure("a program is unbounded along no direction that was found")
            self._cells = None
            return
        # A cell that was promised a loss which no listed vertex delivers is not settled: the
        # search starts again with longer lists.
        for key, vertex in assignment.items():
            if vertex.loss > self._promised[key] + best.records[key].resolution:
                if not self._columns.extend(key, deadline):
                    self._columns.lengthen_time_limit()
                self._cells = None

    def _start(self, deadline: Deadline) -> CellSearch:
        self._warm_up(deadline)
        best = self._incumbent
        # With every vertex listed, the dearest needs no rows: one of them is always optimal.
        self._promised = {
            key: record.bound if record.bound < math.inf else record.candidates[-1].loss
            for key, record in best.records.items()
        }
        candidates = {key: record.candidates for key, record in best.records.items()}
        return CellSearch(Listing(best.space, candidates, self._promised), best.hard)
