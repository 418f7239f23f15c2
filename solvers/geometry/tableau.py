"""Simplex tableaux for a basis that is chosen in part by the caller and in part greedily."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack

from solvers.arrays import Floats, Ints, compress
from solvers.tolerances import PIVOT, ZERO

WINDOW = 4096  # entries that are searched for a pivot at once
SPARSE = 0.2  # of the entries: if a pivot changes fewer, picking them out is quicker
MANY_REQUIRED = 100  # columns, from which it pays to keep the slacks out of the factorisation


@dataclass(frozen=True)
class Tableau:
    """The system W z = 0 solved for some of its coordinates.

    `required` has one row for each column that had to be basic, with that column alone among
    them. `optional` has one for each column in `chosen`, and zeros under the required ones.
    """

    required: Floats
    optional: Floats
    chosen: Ints


def tableau(system: Floats, required: Ints, order: Ints) -> Tableau | None:
    """Complete the `required` columns to a basis from `order`, first come first taken.

    None if the required columns are dependent.
    """
    if len(required) < MANY_REQUIRED:
        return _eliminated(system, required, order)
    # A column with one entry, such as a slack, takes that row and leaves the others as they are.
    used = (system != 0)[:, required]
    single = used.sum(axis=0) == 1
    rows = used[:, single].argmax(axis=0)
    pivots = system[rows, required[single]]
    if len(set(rows.tolist())) < len(rows) or (np.abs(pivots) < ZERO).any():
        return None
    inner = _eliminated(np.delete(system, rows, axis=0), required[~single], order)
    if inner is None:
        return None
    own = system[rows] / pivots[:, None]
    basic = np.append(required[~single], inner.chosen)
    own -= compress(own[:, basic]) @ np.vstack([inner.required, inner.optional])
    own[np.abs(own) < ZERO] = 0
    top = np.empty((len(required), system.shape[1]))
    top[single], top[~single] = own, inner.required
    return Tableau(top, inner.optional, inner.chosen)


def _eliminated(system: Floats, required: Ints, order: Ints) -> Tableau | None:
    m, k = len(system), len(required)
    if k > m:
        return None
    top, rest = system[:0], system.copy()
    if k:
        factors, swaps, _ = lapack.dgetrf(system[:, required])
        if np.abs(factors.diagonal()).min() < ZERO:
            return None
        rows = list(range(m))
        for i, j in enumerate(swaps.tolist()):
            rows[i], rows[j] = rows[j], rows[i]
        top, _ = lapack.dgetrs(factors[:k], np.arange(k, dtype=np.int32), system[rows[:k]])
        rest = system[rows[k:]]
        rest -= rest[:, required] @ top
    chosen: list[int] = []
    # A column without a pivot gains none later, so each is passed only once.
    while len(order) and (row := len(chosen)) < len(rest):
        width = 1 + WINDOW // len(rest)
        sizes = np.abs(rest[row:, order[:width]])
        usable = sizes.max(axis=0) > PIVOT
        first = int(usable.argmax())
        if not usable[first]:
            order = order[width:]
            continue
        pivot, column = row + int(sizes[:, first].argmax()), int(order[first])
        line = rest[pivot] / rest[pivot, column]
        rest[pivot] = rest[row]
        _subtract(rest, column, line)
        rest[row] = line
        chosen.append(column)
        order = order[first + 1 :]
    rest = rest[: len(chosen)]
    if chosen:
        top = top - top[:, chosen] @ rest
    top[np.abs(top) < ZERO] = 0
    rest[np.abs(rest) < ZERO] = 0
    return Tableau(top, rest, np.array(chosen, dtype=np.intp))


def _subtract(rows: Floats, column: int, line: Floats) -> None:
    """Clear a column with multiples of the pivot's line. In a large tableau most entries stay."""
    if rows.size > WINDOW:
        touched, changed = rows[:, column].nonzero()[0], line.nonzero()[0]
        if len(touched) * len(changed) < SPARSE * rows.size:
            rows[touched[:, None], changed] -= rows[touched, column, None] * line[changed]
            return
    rows -= rows[:, column, None] * line
