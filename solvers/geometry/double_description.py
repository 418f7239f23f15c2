"""The double description method: the extreme rays of a cone as it is cut by hyperplanes."""

import numpy as np

from solvers.arrays import Bools, Floats
from solvers.tolerances import ZERO


def crossings(rays: Floats, slack: Bools, heights: Floats, dimension: int) -> tuple[Floats, Bools]:
    """The new rays where a hyperplane cuts the two-dimensional faces of a pointed cone.

    `slack[r, k]` says that ray r is off the k-th defining hyperplane, and `heights` has each
    ray's distance above the new one. Returns the new rays and their `slack`.
    """
    above, below = np.flatnonzero(heights > 0), np.flatnonzero(heights < 0)
    on = (~slack).astype(np.float32)
    first, second = np.nonzero(on[above] @ on[below].T >= dimension - 2)
    first, second = above[first], below[second]
    # Two rays are adjacent when no third lies on every hyperplane that they share.
    shared = on[first] * on[second]
    adjacent = (shared @ (1 - on).T == 0).sum(axis=1) == 2
    first, second = first[adjacent], second[adjacent]
    new = heights[first, None] * rays[second] - heights[second, None] * rays[first]
    return new / np.abs(new).max(axis=1, keepdims=True), slack[first] | slack[second]


def extreme_rays(rows: Floats, most: int) -> Floats | None:
    """The extreme rays of {t >= 0 : rows t >= 0}, or None if there come to be over `most`."""
    dimension = rows.shape[1]
    rays, slack = np.eye(dimension), np.eye(dimension, dtype=bool)
    while len(rows) and len(rays):
        heights = rows @ rays.T
        heights[np.abs(heights) < ZERO] = 0
        above, below = (heights > 0).sum(axis=1), (heights < 0).sum(axis=1)
        if not below.any():
            break
        # The row that makes the fewest pairs goes first; one that cuts nothing never will.
        row = int(np.where(below > 0, above * below, np.inf).argmin())
        if above[row] * below[row] > 10 * most:
            return None
        height = heights[row]
        new, new_slack = crossings(rays, slack, height, dimension)
        kept = height >= 0
        rays = np.vstack([rays[kept], new])
        off = np.append(height[kept] > 0, np.zeros(len(new), dtype=bool))
        slack = np.column_stack([np.vstack([slack[kept], new_slack]), off])
        if len(rays) > most:
            return None
        below[row] = 0
        rows = rows[below > 0]
    return rays
