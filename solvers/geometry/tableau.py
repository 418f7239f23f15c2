"""Simplex tableaux for a basis that is chosen in part by the caller and in part greedily."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack

from solvers.arrays import Floats, Ints
from solvers.tolerances import PIVOT, ZERO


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
    for row in range(len(rest) if len(order) else 0):
        sizes = np.abs(rest[row:, order])
        usable = sizes.max(axis=0) > PIVOT
        first = int(usable.argmax())
        if not usable[first]:
            break
        pivot, column = row + int(sizes[:, first].argmax()), int(order[first])
        line = rest[pivot] / rest[pivot, column]
        rest[pivot] = rest[row]
        rest -= rest[:, column, None] * line
        rest[row] = line
        chosen.append(column)
    rest = rest[: len(chosen)]
    if chosen:
        top = top - top[:, chosen] @ rest
    top[np.abs(top) < ZERO] = 0
    rest[np.abs(rest) < ZERO] = 0
    return Tableau(top, rest, np.array(chosen, dtype=np.intp))
