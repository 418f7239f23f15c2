"""The analytic centre of a cone: the point that keeps farthest from all facets at once."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.linalg import lapack

from solvers.admissible.cone_program import normalised, relative_interior
from solvers.arrays import Floats, Sparse, compress, row_of_entries
from solvers.tolerances import MARGIN, NEWTON_DONE

REWEIGHTINGS = 3  # further ones cost as much and hardly move the point


@dataclass(frozen=True)
class Center:
    """`point` maximises Σ weights log(rows θ) - ‖θ‖² / 2, and `factor` is Cholesky's of the
    Hessian there. For a cone without interior, all of it is in the coordinates of `basis`."""

    rows: Sparse
    point: Floats
    factor: Floats
    basis: Floats | None = None

    @property
    def theta(self) -> Floats:
        return self.point if self.basis is None else self.basis @ self.point


class _Barrier:
    """Products of the form rowsᵀ diag(w) rows, in whichever way suits the rows' density."""

    def __init__(self, rows: Sparse) -> None:
        self.k, self.p = rows.shape
        lengths = np.diff(rows.indptr).astype(np.intp)
        self._pairs: Sparse | None = None
        if 40 * (lengths**2).sum() < self.k * self.p**2:
            owner = row_of_entries(rows)
            first = np.repeat(np.arange(len(owner)), lengths[owner])
            starts = np.cumsum(lengths[owner]) - lengths[owner]
            second = np.arange(len(first)) - starts[first] + rows.indptr[owner[first]]
            cells = rows.indices[first].astype(np.intp) * self.p + rows.indices[second]
            parts = rows.data[first] * rows.data[second], cells, np.append(0, np.cumsum(lengths**2))
            self._pairs = sparse.csr_array(parts, shape=(self.k, self.p**2))
            self._pairs_t = self._pairs.T
            self.rows, self.columns = rows, rows.T
        else:
            self.rows = rows.toarray()
            self.columns = self.rows.T

    def factor(self, curvature: Floats) -> Floats | None:
        if self._pairs is None:
            scaled = self.rows * np.sqrt(curvature)[:, None]
            hessian = scaled.T @ scaled
        else:
            hessian = (self._pairs_t @ curvature).reshape(self.p, self.p)
        hessian.flat[:: self.p + 1] += 1
        factor, failed = lapack.dpotrf(hessian.T, lower=True, overwrite_a=True)
        return None if failed else np.asarray(factor)

    def widths(self, factor: Floats) -> Floats:
        """rᵀ H⁻¹ r for each row r."""
        root, _ = lapack.dtrtri(factor, lower=True)
        if self._pairs is None:
            return np.asarray(((self.rows @ root.T) ** 2).sum(axis=1))
        return np.asarray(self._pairs @ (root.T @ root).ravel())

    def solve(self, weights: Floats, theta: Floats, steps: int) -> tuple[Floats, Floats] | None:
        """Primal-dual Newton steps, from a start that need not be inside the cone."""
        values = self.rows @ theta
        floor = np.abs(values).mean() / 20 or 1
        slack = np.where(values > 0, values, floor - values)
        dual = weights / slack
        for _ in range(steps):
            factor = self.factor(dual / slack)
            if factor is None:
                return None
            gap = self.rows @ theta - slack
            pull = self.columns @ ((weights - dual * gap) / slack) - theta
            move, _ = lapack.dpotrs(factor, pull, lower=True)
            slack_move = self.rows @ move + gap
            dual_move = (weights - dual * slack_move) / slack - dual
            slack_rate, dual_rate = slack_move / slack, dual_move / dual
            step = 1 / max(1, -slack_rate.min() / 0.95)
            theta, slack = theta + step * move, slack + step * slack_move
            dual = dual + dual_move / max(1, -dual_rate.min() / 0.95)
            if max(np.abs(slack_rate).max(), np.abs(dual_rate).max()) < NEWTON_DONE:
                return theta, factor
            if slack.min() < MARGIN / 100 * np.abs(theta).max():
                return None
        return None


def analytic_center(
    rows: Sparse, start: Floats, steps: int = 40, reweightings: int = REWEIGHTINGS
) -> Center | None:
    """None if Newton's method finds no interior, which it may also do in a very thin cone.

    A plain analytic centre is pushed about by redundant rows. Weighting each row by its leverage
    a few times takes most of their pull away, and moves the point toward the centre of mass.
    """
    k, p = rows.shape
    if not k:
        return Center(rows, np.zeros(p), np.eye(p))
    barrier = _Barrier(rows)
    weights = np.full(k, p / k)
    theta = start * np.sqrt(p) / (np.linalg.norm(start) or 1)
    center = None
    for remaining in range(reweightings, -1, -1):
        solved = barrier.solve(weights, theta, steps)
        if solved is None:
            break
        theta, factor = solved
        slack = barrier.rows @ theta
        if slack.min() <= MARGIN * np.abs(theta).max():
            break
        center = Center(rows, theta, factor)
        if remaining:
            leverages = weights * barrier.widths(factor).clip(0) / slack**2
            # Half a step: a whole one overshoots, and the point swings from side to side.
            weights = np.sqrt(weights * (0.99 * leverages / leverages.sum() + 0.01 / k))
            weights *= p / weights.sum()
    return center


def relative_center(rows: Sparse) -> Center:
    """The centre within the cone's own span. Slower than `analytic_center`, but it never fails."""
    basis, point, positive = relative_interior(rows)
    if basis is not None:
        rows, _ = normalised(compress(rows[np.flatnonzero(positive)] @ basis))
        point = point @ basis
    center = analytic_center(rows, point, steps=200)
    if center is not None:
        return Center(rows, center.point, center.factor, basis)
    point = point * np.sqrt(len(point)) / np.linalg.norm(point)
    scaled = np.vstack([rows.toarray() / (rows @ point)[:, None], np.eye(len(point))])
    return Center(rows, point, np.asarray(np.linalg.qr(scaled, mode="r")).T, basis)
