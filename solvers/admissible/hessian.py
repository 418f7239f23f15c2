"""The Hessian of a cone's barrier, H = I + rowsᵀ diag(curvature) rows, and its factors.

Coordinates of which no two share a row, the *spokes*, have a diagonal block in H. They are
eliminated first, which leaves dense algebra for the others only, the *hubs*.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.linalg import lapack

from solvers.arrays import Bools, Floats, Sparse, row_of_entries

SPARSE_COST = 40  # of a multiplication in a sparse product, in dense ones
SPARSE_CALLS = 400_000  # dense multiplications in the time that scipy takes to begin any
FEW_SPOKES = 50  # eliminating fewer saves less than numpy's overhead for it


@dataclass(frozen=True)
class Factor:
    """H = [[D, D E], [Eᵀ D, L Lᵀ + Eᵀ D E]], with D `diagonal`, E `coupling` and L `root`."""

    diagonal: Floats
    coupling: Floats
    root: Floats

    def solve(self, vector: Floats) -> Floats:
        """H⁻¹ vector."""
        s = len(self.diagonal)
        if not s:
            return np.asarray(lapack.dpotrs(self.root, vector, lower=True)[0])
        hubs, _ = lapack.dpotrs(self.root, vector[s:] - vector[:s] @ self.coupling, lower=True)
        return np.append(vector[:s] / self.diagonal - self.coupling @ hubs, hubs)


def edge_directions_of(rows: Sparse) -> Bools:
    """The coordinates that are the rarest in each of their rows."""
    p = rows.shape[1]
    rarity = np.argsort(np.argsort(np.bincount(rows.indices, minlength=p), kind="stable"))
    ranks, owner = rarity[rows.indices], row_of_entries(rows)
    rarest = np.full(rows.shape[0], p)
    np.minimum.at(rarest, owner, ranks)
    spokes = np.ones(p, dtype=bool)
    spokes[rows.indices[ranks > rarest[owner]]] = False
    # LAPACK takes no empty matrix, so one hub is left.
    spokes[rarity.argmax()] = False
    return spokes


class Hessian:
    """Works with the coordinates in `order`, the spokes first: so do `rows` and the factors."""

    def __init__(self, rows: Sparse, *, eliminate: bool = True) -> None:
        k, p = rows.shape
        lengths = np.diff(rows.indptr).astype(np.intp)
        self.order, self._spokes = np.arange(p), 0
        self._pairs: Sparse | None = None
        if SPARSE_COST * (lengths**2).sum() + SPARSE_CALLS >= k * p**2:
            self.rows = np.asfortranarray(rows.toarray())
        else:
            if (
                eliminate
                and p > FEW_SPOKES
                and (spokes := edge_directions_of(rows)).sum() >= FEW_SPOKES
            ):
                self.order, self._spokes = np.argsort(~spokes, kind="stable"), int(spokes.sum())
                columns = np.argsort(self.order)[rows.indices]
                rows = sparse.csr_array((rows.data, columns, rows.indptr), shape=rows.shape)
            self.rows, self._pairs = rows, _pairs(rows, self._spokes)
            self._pairs_t = self._pairs.T
        self.columns = self.rows.T

    def factor(self, curvature: Floats) -> Factor | None:
        """None if rounding has left H indefinite."""
        s, p = self._spokes, len(self.order)
        if self._pairs is None:
            schur = (self.columns * curvature) @ self.rows
            diagonal, coupling = schur[0, :0], schur[:0]
        else:
            cells = self._pairs_t @ curvature
            diagonal, block = cells[:s] + 1, cells[s:].reshape(p, p - s)
            coupling, schur = block[:s] / diagonal[:, None], block[s:]
        if s:
            schur -= coupling.T @ block[:s]
        schur.flat[:: p - s + 1] += 1
        root, failed = lapack.dpotrf(schur.T, lower=True, overwrite_a=True)
        return None if failed else Factor(diagonal, coupling, root)

    def widths(self, factor: Factor) -> Floats:
        """rᵀ H⁻¹ r for each row r. No row has two spokes, so H⁻¹ is not needed between them."""
        root, _ = lapack.dtrtri(factor.root, lower=True)
        if self._pairs is None:
            return np.asarray(((self.rows @ root.T) ** 2).sum(axis=1))
        hubs = root.T @ root
        across = -factor.coupling @ hubs
        diagonal = 1 / factor.diagonal - (across * factor.coupling).sum(axis=1)
        # A cell above the diagonal stands for its mirror image too.
        hubs *= 2
        hubs.flat[:: len(hubs) + 1] /= 2
        return np.asarray(self._pairs @ np.concatenate([diagonal, 2 * across, hubs], axis=None))


def _pairs(rows: Sparse, spokes: int) -> Sparse:
    """Each row's products of two entries, by their cell in the upper triangle of H.

    The cells are the spokes' diagonal, and then the hubs' columns, row by row.
    """
    k, p = rows.shape
    owner = row_of_entries(rows)
    later = rows.indptr[1:][owner] - np.arange(len(owner))
    ends = np.append(0, np.cumsum(later))
    first = np.repeat(np.arange(len(owner)), later)
    second = first + np.arange(len(first)) - ends[first]
    a, b = rows.indices[first].astype(np.intp), rows.indices[second]
    i, j = np.minimum(a, b), np.maximum(a, b)
    cells = np.where(j < spokes, j, i * (p - spokes) + j)
    parts = rows.data[first] * rows.data[second], cells, ends[rows.indptr]
    return sparse.csr_array(parts, shape=(k, spokes + p * (p - spokes)))
