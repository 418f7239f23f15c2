"""The intervals as they are reported, and the order that they establish."""

import numpy as np

from solvers.admissible import order
from solvers.admissible.cone import Cone
from solvers.admissible.cone_program import ConeProgram
from solvers.admissible.identification import Hidden
from solvers.admissible.ranges import cost_ranges, open_ranges, prior_inequalities
from solvers.arrays import Floats
from solvers.deadline import Deadline
from solvers.results import ConeReport
from solvers.varying.fiducial import fiducial_cones
from solvers.varying.propagation import Propagation

# Draws of all decisions' disturbances, over which the median is taken. Each takes two LPs a cost.
FEWEST_DRAWS, MOST_DRAWS, DRAWN_LPS = 5, 11, 200
MOST_LIMITED = 300  # costs; with more, not even one draw would be done in time
LIMITS_SHARE, ORDER_SHARE = 0.15, 0.05  # of the time, for those LPs and for those of the order


def interval_report(
    fit: Propagation,
    cost: Floats,
    costs: Floats,
    hidden: Hidden,
    deadline: Deadline,
    level: float,
    *,
    weak_scale: bool,
) -> ConeReport:
    """`costs` are draws of the estimate `cost`, one a row. Their quantiles are widened to the
    limits that the decisions set, which are open along what is `hidden`."""
    space, tails = fit.space, ((1 - level) / 2, (1 + level) / 2)
    lower, upper = np.quantile(costs, tails, axis=0)
    lower, upper = np.minimum(lower, cost), np.maximum(upper, cost)
    possible, everything = order.usually_below(costs, tails[1]), open_ranges(space, cost)
    limits, cone = _limits(fit, cost, deadline.within(LIMITS_SHARE * deadline.left))
    # What is hidden changes the 1-norm, and with it all costs that are scaled to that.
    affected = hidden.affected | (hidden.affected.any() and not space.anchored)
    limits = np.where(np.isnan(limits) & affected & bool(fit.decisions), everything, limits)
    loose = (limits[0] < lower) | (limits[1] > upper)
    if weak_scale:
        limits = np.where([lower < 0, upper > 0], everything, limits)
    lower, upper = space.pinned(np.fmin(lower, limits[0])), space.pinned(np.fmax(upper, limits[1]))
    loose[list(space.prior.known)] = False
    proving = deadline.within(ORDER_SHARE * deadline.left)
    proved = order.proved_below(cone.to_cost[:-1], ConeProgram(cone.rows), possible, proving)
    pairs, below = order.established(
        cost, possible, lambda i, j: not (loose[i] or loose[j]) or proved(i, j)
    )
    rows = prior_inequalities(space)
    return ConeReport(
        rows,
        np.zeros(rows.shape[0], dtype=np.intp),
        True,
        lower,
        upper,
        hidden.directions,
        "",
        level=level,
        order=pairs,
        most_useful=order.most_useful(costs, lower, upper, below) if fit.decisions else None,
    )


def _limits(fit: Propagation, cost: Floats, deadline: Deadline) -> tuple[Floats, Cone]:
    """The median of the ranges over fiducial cones, and one of those. NaN if time ran out.

    Where decisions press on a cost from both sides, they lie well within its interval.
    """
    space, found = fit.space, []
    if not fit.decisions or space.n > MOST_LIMITED:
        return np.full((2, space.n), np.nan), Cone.of_prior(space)
    count = min(max(DRAWN_LPS // (2 * space.n), FEWEST_DRAWS), MOST_DRAWS)
    for cone in fiducial_cones(fit, count, np.random.default_rng(0)):
        found.append(cost_ranges(cone, None, cost, deadline)[0])
        if deadline.passed:
            break
    # NaN sorts last, so that it wins only where most draws have it.
    return np.sort(found, axis=0)[(len(found) - 1) // 2], cone
