"""The analytic centre of a cone: the point that keeps farthest from all facets at once."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from solvers.admissible.cone_program import normalised, relative_interior
from solvers.admissible.hessian import Factor, Hessian
from solvers.arrays import Floats, Sparse, compress
from solvers.tolerances import MARGIN, NEWTON_DONE

REWEIGHTINGS = 3  # further ones cost as much and hardly move the point


@dataclass(frozen=True)
class Center:
    """`point` maximises Σ weights log(rows θ) - ‖θ‖² / 2, and `factor` is Cholesky's of the
    Hessian there. For a cone without interior, all of it is in the coordinates of `basis`."""

    rows: Sparse
    point: Floats
    factorise: Callable[[], Floats]
    basis: Floats | None = None

    @cached_property
    def factor(self) -> Floats:
        """It is dense, and an update seldom needs it."""
        return self.factorise()

    @property
    def theta(self) -> Floats:
        return self.point if self.basis is None else self.basis @ self.point


def _newton(
    hessian: Hessian, weights: Floats, theta: Floats, steps: int
) -> tuple[Floats, Floats, Factor] | None:
    """Primal-dual steps, from a start that need not be inside the cone.

    Returns the point, and the rows' curvature there with its factor.
    """
    rows = hessian.rows
    values = rows @ theta
    floor = np.abs(values).mean() / 20 or 1
    slack = np.where(values > 0, values, floor - values)
    dual = weights / slack
    for _ in range(steps):
        curvature = dual / slack
        factor = hessian.factor(curvature)
        if factor is None:
            return None
        gap = rows @ theta - slack
        move = factor.solve(hessian.columns @ ((weights - dual * gap) / slack) - theta)
        slack_move = rows @ move + gap
        dual_move = (weights - dual * slack_move) / slack - dual
        slack_rate, dual_rate = slack_move / slack, dual_move / dual
        step = 1 / max(1, -slack_rate.min() / 0.95)
        theta, slack = theta + step * move, slack + step * slack_move
        dual = dual + dual_move / max(1, -dual_rate.min() / 0.95)
        if max(np.abs(slack_rate).max(), np.abs(dual_rate).max()) < NEWTON_DONE:
            return theta, curvature, factor
        if slack.min() < MARGIN / 100 * np.abs(theta).max():
            return None
    return None


def _cholesky(rows: Sparse, curvature: Floats) -> Floats:
    factor = Hessian(rows, eliminate=False).factor(curvature)
    return _by_qr(rows, curvature) if factor is None else factor.root


def _by_qr(rows: Sparse, curvature: Floats) -> Floats:
    """The factor without the Hessian, whose rounding is too coarse for a very thin cone."""
    scaled = np.vstack([rows.toarray() * np.sqrt(curvature)[:, None], np.eye(rows.shape[1])])
    return np.asarray(np.linalg.qr(scaled, mode="r")).T


def analytic_center(
    rows: Sparse, start: Floats, steps: int = 40, reweightings: int = REWEIGHTINGS
) -> Center | None:
    """None if Newton's method finds no interior, which it may also do in a very thin cone.

    A plain analytic centre is pushed about by redundant rows. Weighting each row by its leverage
    a few times takes most of their pull away, and moves the point toward the centre of mass.
    """
    k, p = rows.shape
    if not k:
        return Center(rows, np.zeros(p), partial(np.eye, p))
    hessian = Hessian(rows)
    weights = np.full(k, p / k)
    theta = start[hessian.order] * np.sqrt(p) / (np.linalg.norm(start) or 1)
    center = None
    for remaining in range(reweightings, -1, -1):
        solved = _newton(hessian, weights, theta, steps)
        if solved is None:
            break
        theta, curvature, factor = solved
        slack = hessian.rows @ theta
        if slack.min() <= MARGIN * np.abs(theta).max():
            break
        center = Center(rows, theta[np.argsort(hessian.order)], partial(_cholesky, rows, curvature))
        if remaining:
            leverages = weights * hessian.widths(factor).clip(0) / slack**2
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
        return replace(center, basis=basis)
    point = point * np.sqrt(len(point)) / np.linalg.norm(point)
    return Center(rows, point, partial(_by_qr, rows, (rows @ point) ** -2), basis)
