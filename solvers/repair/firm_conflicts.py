"""Among the conflicts that one experiment is in, one whose other parties are dear to move.

Any conflict gives a valid cut. But where each party has a cheap way out, the master's
relaxation takes a little of each, and with hundreds of such cuts CBC no longer finishes.
"""

from functools import partial

import numpy as np
from scipy import sparse

from solvers.admissible.cone_program import Farkas
from solvers.admissible.row_generation import LazyRows, with_last_column
from solvers.arrays import Bools, Floats, Ints, Sparse
from solvers.backends.highs import LinearProgram
from solvers.tolerances import CANCELLED, CLEARLY_INSIDE, MARGIN

REACH = 1e5  # a box for θ so wide that it does not bind, and the duals are a proof


class FirmConflicts:
    """max t subject to r·θ >= t for the experiment's rows, and r·θ >= -give for all others.

    Its dual is the Farkas combination that has the least weight on rows with much give. The LP
    stays warm between calls, and holds only rows that have been violated.
    """

    def __init__(self, p: int) -> None:
        self._p, self._lp = p, LinearProgram()
        self._reset()

    def _reset(self) -> None:
        size, none = self._p + 1, np.zeros(0)
        bounds = np.full(size, -REACH), np.full(size, REACH)
        cost = -np.eye(1, size, self._p)[0]
        self._lp.load(cost, sparse.csr_array((0, size)), (none, none), bounds)
        self._lazy = LazyRows(self._p + 10)
        # For each row of the LP: the cone's row, and whether it was loaded with the margin t.
        self._loaded, self._own = np.zeros(0, dtype=np.intp), np.zeros(0, dtype=bool)

    def _load(self, rows: Sparse, lower: Floats, indices: Ints, *, own: bool = False) -> None:
        block = with_last_column(rows, indices, np.full(len(indices), -float(own)))
        self._lp.add_rows(block, lower[indices], np.full(len(indices), np.inf))
        self._loaded = np.append(self._loaded, indices)
        self._own = np.append(self._own, np.full(len(indices), own))

    def find(
        self, rows: Sparse, enabled: Bools, give: Floats, own: Ints, known: Farkas
    ) -> Farkas | None:
        """`known` is a conflict that has some of the rows `own`. None if the answer is unsound."""
        if len(self._loaded) > 12 * self._p + 100:
            self._reset()
        others = enabled.copy()
        others[own] = False
        lower, stale = np.where(others, -give, -np.inf), len(self._loaded)
        sides = np.where(self._own, -np.inf, lower[self._loaded])
        self._lp.set_sides(np.arange(stale), sides, np.full(stale, np.inf))
        self._load(rows, np.zeros(len(lower)), own, own=True)
        load = partial(self._load, rows, lower)
        self._lazy.hold(np.setdiff1d(known.rows[others[known.rows]], self._lazy.held), load)
        solved = self._lazy.solve(
            lambda: self._lp.x[:-1] if self._lp.solve() == "optimal" else None,
            lambda theta: rows @ theta - lower + CLEARLY_INSIDE,
            load,
        )
        if solved is None:
            return None
        weights = self._lp.duals
        used = (weights > CANCELLED) & enabled[self._loaded]
        combined = np.bincount(self._loaded[used], weights[used], rows.shape[0])
        indices = np.flatnonzero(combined)
        if not len(indices):
            return None
        weights = combined[indices] / combined.sum()
        return Farkas(indices, weights) if np.abs(weights @ rows[indices]).sum() <= MARGIN else None
