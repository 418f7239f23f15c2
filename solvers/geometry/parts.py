"""A step between two decisions as a sum of independent ones."""

import numpy as np
from scipy.sparse.csgraph import connected_components

from solvers.arrays import Bools, Floats, compress
from solvers.geometry.scaled import Scaled
from solvers.tolerances import SAME_POINT


def independent_parts(region: Scaled, tight: Bools, step: Floats) -> Floats:
    """A feasible direction as a sum of others that share no tight row, such as two detours."""
    size = np.abs(step / region.unit[: region.n])
    moved = np.flatnonzero(size > SAME_POINT * max(1.0, size.max()))
    links = (region.matrix[:, moved][tight[:, region.n :].any(axis=0)] != 0).astype(float)
    count, labels = (
        connected_components(compress(links.T @ links), directed=False)
        if len(moved)
        else (0, moved)
    )
    parts = np.zeros((count, region.n))
    parts[labels, moved] = step[moved]
    return parts
