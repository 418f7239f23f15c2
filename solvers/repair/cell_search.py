"""The joint (P1) with few unknowns: branch and bound over the cells that the facets cut out.

Many contradictions make for a great many conflicts, but in a few dimensions the costs
themselves can be searched. A cell is an open cone, so ties are forbidden by construction.
"""

import heapq
import itertools
from dataclasses import dataclass

import numpy as np

from solvers.arrays import Bools, Floats, Ints, Sparse
from solvers.deadline import Deadline
from solvers.geometry.double_description import crossings
from solvers.repair.listing import Listing
from solvers.tolerances import ZERO

MOST_STORED = 20_000_000  # row indices in waiting cells; past this the search goes depth first


@dataclass(frozen=True, slots=True)
class _Cell:
    rays: Floats
    slack: Bools
    open: Ints  # rows that cut through the cell, of candidates that may still be optimal in it
    gain: float  # of the candidates that are optimal throughout
    branch: int  # the row to split on; -1 if the loss is the same throughout


class CellSearch:
    """Yields cells in order of a lower bound on their loss. `bound` holds for all that remain."""

    def __init__(self, listing: Listing, hard: Sparse) -> None:
        self._listing, self._rows = listing, listing.rows.toarray()
        self._heap: list[tuple[float, int, _Cell]] = []
        self._stack: list[tuple[float, int, _Cell]] = []
        self._count, self._stored = itertools.count(0, -1), 0
        p, everything = hard.shape[1], np.arange(len(self._rows))
        for signs in itertools.product((1.0, -1.0), repeat=p):
            cell: tuple[Floats, Bools] | None = np.diag(signs), np.eye(p, dtype=bool)
            for row in hard.toarray():
                cell = cell and _halves(*cell, row)[0]
            if cell is not None:
                self._push(self._heap, *cell, everything, 0.0, np.inf)
        heapq.heapify(self._heap)

    @property
    def bound(self) -> float:
        return min((entry[0] for entry in self._heap[:1] + self._stack), default=np.inf)

    def next(self, ceiling: float, deadline: Deadline) -> Floats | None:
        """A θ whose listed loss is below `ceiling`; None if there is none or time is up."""
        while self.bound < ceiling and not deadline.passed:
            bound, _, cell = self._stack.pop() if self._stack else heapq.heappop(self._heap)
            self._stored -= len(cell.open) + 100
            if bound >= ceiling:
                continue
            if cell.branch < 0:
                return np.asarray(cell.rays.mean(axis=0))
            children: list[tuple[float, int, _Cell]] = []
            for half in _halves(cell.rays, cell.slack, self._rows[cell.branch]):
                if half is not None:
                    self._push(children, *half, cell.open, cell.gain, ceiling)
            if self._stored > MOST_STORED:
                self._stack += sorted(children, reverse=True)
            else:
                for child in children:
                    heapq.heappush(self._heap, child)
        return None

    def _push(
        self,
        waiting: list[tuple[float, int, _Cell]],
        rays: Floats,
        slack: Bools,
        rows: Ints,
        gain: float,
        ceiling: float,
    ) -> None:
        listing, hope, branch = self._listing, 0.0, -1
        if len(rows):
            heights = rays @ self._rows[rows].T
            top, bottom = heights.max(axis=0), heights.min(axis=0)
            owner = listing.candidate[rows]
            new = _firsts(owner)
            starts, group = np.flatnonzero(new), np.cumsum(new) - 1
            alive = np.minimum.reduceat(top, starts) > ZERO
            sure = alive & (np.minimum.reduceat(bottom, starts) >= -ZERO)
            gains, experiments = listing.gain[owner[starts]], listing.experiment[owner[starts]]
            # Vertices that the prior ties can be optimal together: only the best one counts.
            leading = np.flatnonzero(alive)
            leading = leading[_firsts(experiments[leading])]
            done = leading[sure[leading]]
            gain += float(gains[done].sum())
            hope = float(gains[leading].sum() - gains[done].sum())
            new_experiment = _firsts(experiments)
            finished = np.zeros(int(new_experiment.sum()), dtype=bool)
            experiment = np.cumsum(new_experiment) - 1
            finished[experiment[done]] = True
            alive &= ~finished[experiment]
            # A candidate that is sure but not leading keeps one row, to stay in the books.
            keep = alive[group] & ((bottom < -ZERO) | (sure[group] & new))
            if keep.any():
                depth = np.where(keep, np.minimum(top, -bottom), -np.inf)
                branch = int(rows[depth.argmax()])
            rows = rows[keep]
        bound = listing.base - gain - hope
        if bound < ceiling:
            self._stored += len(rows) + 100
            waiting.append((bound, next(self._count), _Cell(rays, slack, rows, gain, branch)))


def _firsts(labels: Ints) -> Bools:
    new = np.ones(len(labels), dtype=bool)
    np.not_equal(labels[1:], labels[:-1], out=new[1:])
    return new


def _halves(rays: Floats, slack: Bools, row: Floats) -> list[tuple[Floats, Bools] | None]:
    """The parts of a cell above and below a hyperplane; None for one without interior."""
    heights = rays @ row
    heights[np.abs(heights) <= ZERO] = 0
    if heights.min() >= 0:
        return [(rays, slack), None]
    if heights.max() <= 0:
        return [None, (rays, slack)]
    new, new_slack = crossings(rays, slack, heights, rays.shape[1])
    rays = np.concatenate([rays, new / np.sqrt((new * new).sum(axis=1, keepdims=True))])
    heights = np.concatenate([heights, np.zeros(len(new))])
    slack = np.concatenate([np.concatenate([slack, new_slack]), heights[:, None] != 0], axis=1)
    return [(rays[side], slack[side]) for side in (heights >= 0, heights <= 0)]
