"""Tighter bounds and coefficients that keep all whole decisions.

Savelsbergh, "Preprocessing and probing techniques for mixed integer programming problems", 1994.
"""

import numpy as np

from solvers.arrays import Bools, Floats
from solvers.tolerances import TIGHT

TIGHTENINGS = 4


def _one_sided(matrix: Floats, sides: Floats) -> tuple[Floats, Floats]:
    rows, limits = np.vstack([matrix, -matrix]), np.append(sides[1], -sides[0])
    return rows[np.isfinite(limits)], limits[np.isfinite(limits)]


def implied_bounds(matrix: Floats, sides: Floats, box: Floats, whole: Bools) -> Floats:
    """The bounds that the rows imply, each row alone."""
    rows, limits = _one_sided(matrix, sides)

    def rounded(lower: Floats, upper: Floats, leeway: float) -> Floats:
        return np.where(whole, [np.ceil(lower - leeway), np.floor(upper + leeway)], [lower, upper])

    box = rounded(box[0], box[1], TIGHT)
    for _ in range(TIGHTENINGS):
        least = rows * np.where(rows > 0, box[0], np.where(rows < 0, box[1], 0))
        endless = np.isinf(least)
        least[endless] = 0
        room = limits[:, None] - least.sum(axis=1, keepdims=True) + least
        room += TIGHT * (np.abs(limits) + np.abs(least).sum(axis=1))[:, None]
        known = endless.sum(axis=1, keepdims=True) == endless
        reach = room / np.where(rows != 0, rows, 1)
        lower = np.where(known & (rows < 0), reach, -np.inf).max(axis=0, initial=-np.inf)
        upper = np.where(known & (rows > 0), reach, np.inf).min(axis=0, initial=np.inf)
        new = rounded(np.maximum(box[0], lower), np.minimum(box[1], upper), 0)
        if (new == box).all() or (new[0] > new[1]).any():
            return new
        box = new
    return box


def with_small_m(matrix: Floats, sides: Floats, box: Floats, big: Bools) -> tuple[Floats, Floats]:
    """The matrix and the sides, with each `big` entry as small as this box lets it be.

    In a row a x <= b that the box can exceed by g at most, one step of an integer variable need
    ease it by no more than g. Twice that leaves the row slack wherever it was.
    """
    matrix, sides = matrix.copy(), sides.copy()
    for i in np.flatnonzero(big.any(axis=1) & (np.isfinite(sides).sum(axis=0) == 1)):
        end = int(np.isfinite(sides[1, i]))
        sign = 2 * end - 1
        row, limit = sign * matrix[i], sign * sides[end, i]
        worst = np.where(row > 0, box[1], np.where(row < 0, box[0], 0))
        if not np.isfinite(worst).all():
            continue
        # The big terms are summed apart, since they cancel the limit and would swamp the others.
        limit -= row[big[i]] @ worst[big[i]]
        excess = row[~big[i]] @ worst[~big[i]] - limit
        most = max(2 * excess, np.abs(row[row != 0]).min())
        row = np.where(big[i], row.clip(-most, most), row)
        matrix[i], sides[end, i] = sign * row, sign * (limit + row[big[i]] @ worst[big[i]])
    return matrix, sides
