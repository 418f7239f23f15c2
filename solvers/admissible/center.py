"""The analytic centre of a cone: the point that keeps farthest from all facets at once."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import islice

import numpy as np

from solvers.admissible.cone_program import normalised, relative_interior
from solvers.admissible.hessian import Hessian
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


def _centers(hessian: Hessian, theta: Floats, steps: int) -> Iterator[tuple[Floats, Floats]]:
    """The centre under equal weights, and then after each reweighting, with the rows' curvature.

    Primal-dual steps lead there, from a start that need not be inside the cone. It ends when one
    takes more than `steps`, or finds no interior.
    """
    rows, (k, p) = hessian.rows, hessian.rows.shape
    weights, values = np.full(k, p / k), rows @ theta
    floor = np.abs(values).mean() / 20 or 1
    slack = np.where(values > 0, values, floor - values)
    dual, arrived, left = weights / slack, False, steps
    while left:
        curvature, heights = dual / slack, rows @ theta
        if arrived:
            if heights.min() <= MARGIN * np.abs(theta).max():
                return
            yield theta, curvature
        if (factor := hessian.factor(curvature)) is None:
            return
        if arrived:
            leverages = curvature * hessian.widths(factor).clip(0)
            # Half a step: a whole one overshoots, and the point swings from side to side.
            weights = np.sqrt(weights * (0.99 * leverages / leverages.sum() + 0.01 / k))
            weights, left = weights * p / weights.sum(), steps
        gap = heights - slack
        move = factor.solve(hessian.columns @ ((weights - dual * gap) / slack) - theta)
        slack_move = rows @ move + gap
        dual_move = (weights - dual * slack_move) / slack - dual
        slack_rate, dual_rate = slack_move / slack, dual_move / dual
        slack_fall, dual_fall = -float(slack_rate.min()), -float(dual_rate.min())
        step = 1 / max(1, slack_fall / 0.95)
        theta, slack = theta + step * move, slack + step * slack_move
        dual, left = dual + dual_move / max(1, dual_fall / 0.95), left - 1
        arrived = max(slack_fall, dual_fall) < NEWTON_DONE
        arrived = arrived and max(slack_rate.max(), dual_rate.max()) < NEWTON_DONE
        if step < 1 and slack.min() < MARGIN / 100 * np.abs(theta).max():
            return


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
    theta = start[hessian.order] * np.sqrt(p) / (np.linalg.norm(start) or 1)
    if not (found := list(islice(_centers(hessian, theta, steps), reweightings + 1))):
        return None
    theta, curvature = found[-1]
    return Center(rows, theta[np.argsort(hessian.order)], partial(_cholesky, rows, curvature))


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
