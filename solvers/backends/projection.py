"""The point of a polyhedron that is nearest to a given one: the only QP that is needed."""

import daqp
import numpy as np
from scipy.optimize import nnls

from solvers.arrays import Floats
from solvers.tolerances import COMPLEMENTARY, LP_FEASIBILITY, ROUNDING, SOLVER_INFINITY


def project(target: Floats, rows: Floats, sides: Floats) -> Floats | None:
    """argmin ‖x - target‖ subject to rows x >= sides, or None if there is no such x.

    The rows have length 1. An answer counts only if it meets the optimality conditions.
    """
    gaps = sides - rows @ target
    size = float(gaps.max(initial=0))
    if size <= 0:
        return target
    # Coordinates that share no row with another are only clipped, which keeps the QP small.
    used = rows != 0
    coupled = used[used.sum(axis=1) > 1].any(axis=0)
    row, column = np.nonzero(used & ~coupled)
    limits, rising = sides[row] / rows[row, column], rows[row, column] > 0
    lower, upper = np.full(len(target), -np.inf), np.full(len(target), np.inf)
    np.maximum.at(lower, column[rising], limits[rising])
    np.minimum.at(upper, column[~rising], limits[~rising])
    point, rest = target.clip(lower, upper), np.delete(np.arange(len(rows)), row)
    if (lower - point > 100 * LP_FEASIBILITY * (size + np.abs(point))).any():
        return None
    if (gaps[rest] > 0).any():
        step = _shortest(rows[np.ix_(rest, coupled)], gaps[rest] / size)
        if step is None:
            return None
        point[coupled] += size * step
    return point


def _shortest(rows: Floats, gaps: Floats) -> Floats | None:
    """argmin ‖step‖ subject to rows step >= gaps."""
    if not rows.size:
        return None
    for method in (_active_set, _least_squares):
        multipliers = method(rows, gaps)
        if multipliers is None:
            continue
        step = multipliers @ rows
        slack = rows @ step - gaps
        length = 1 + float(step @ step)
        if (
            slack.min() >= -100 * LP_FEASIBILITY * length**0.5
            and multipliers @ slack <= COMPLEMENTARY * length
        ):
            return np.asarray(step)
    return None


def _active_set(rows: Floats, gaps: Floats) -> Floats | None:
    k, n = rows.shape
    *_, flag, info = daqp.solve(
        np.eye(n),
        np.zeros(n),
        np.ascontiguousarray(rows),
        np.full(k, SOLVER_INFINITY),
        gaps,
        np.zeros(k, dtype=np.intc),
        primal_tol=LP_FEASIBILITY / 10,
        iter_limit=20 * (n + 50),
    )
    return np.maximum(-np.array(info["lam"]), 0) if flag == 1 else None


def _least_squares(rows: Floats, gaps: Floats) -> Floats | None:
    """Lawson and Hanson's reduction to NNLS: slower, but it does not cycle at an apex."""
    system = np.vstack([rows.T, gaps])
    goal = np.append(np.zeros(rows.shape[1]), 1.0)
    try:
        weights, _ = nnls(system, goal, maxiter=30 * sum(system.shape))
    except RuntimeError:
        return None
    rest = 1 - gaps @ weights
    return np.asarray(weights / rest) if rest > ROUNDING else None
