"""The intervals as they are reported, and the order that they establish."""

from dataclasses import replace

import numpy as np

from solvers.admissible import order
from solvers.admissible.cone import Cone
from solvers.admissible.cone_program import ConeProgram, normalised
from solvers.admissible.ranges import anchored_ranges, prior_inequalities, scale_in_words
from solvers.arrays import Floats, compress, stack
from solvers.deadline import Deadline
from solvers.results import ConeReport
from solvers.varying.frame import CriteriaFrame
from solvers.varying.intervals import between, walls
from solvers.varying.posterior import GaussianPosterior
from solvers.varying.propagation import Propagation

LEVEL = 0.9
# Draws of all decisions' disturbances, over which the median is taken. Each takes two LPs a cost.
FEWEST_DRAWS, MOST_DRAWS, DRAWN_LPS = 5, 25, 400
LIMIT_SECONDS = 3  # for the LPs on them


def interval_report(
    fit: Propagation, cost: Floats, costs: Floats, hidden: Floats, deadline: Deadline
) -> ConeReport:
    """`costs` are draws of the estimate `cost`, one a row.

    The normal prior takes all costs to be alike. Where nothing else bounds one, such as a start-up
    that is always avoided, its quantile would pass that assumption off as a finding.
    """
    space, tails = fit.space, ((1 - LEVEL) / 2, (1 + LEVEL) / 2)
    lower, upper = np.quantile(costs, tails, axis=0)
    lower, upper = np.minimum(lower, cost), np.maximum(upper, cost)
    hopeful, proved = order.usually_below(costs, tails[1]), None
    loose = np.zeros(space.n, dtype=bool)
    if space.anchored and fit.decisions:
        limits, cone = _data_limits(fit, np.random.default_rng(0), deadline.within(LIMIT_SECONDS))
        loose = (limits[0] < 2 * lower - cost) | (limits[1] > 2 * upper - cost)
        lower, upper = (
            space.pinned(np.fmin(lower, limits[0])),
            space.pinned(np.fmax(upper, limits[1])),
        )
        proved = order.proved_below(space, ConeProgram(cone.rows), hopeful, deadline.within(1))
    if isinstance(fit.frame, CriteriaFrame):
        open_, signs = np.asarray(hidden.any(axis=0)), space.prior.signs(space.n)
        far = np.inf if space.anchored else np.abs(cost).sum()
        lower = np.where(open_, np.where(signs > 0, 0, -far), lower)
        upper = np.where(open_, np.where(signs < 0, 0, far), upper)
        hopeful &= ~(open_ | open_[:, None])
    pairs, below = order.established(
        cost, hopeful, lambda i, j: proved is None or not loose[[i, j]].any() or proved(i, j)
    )
    rows = prior_inequalities(space)
    return ConeReport(
        rows,
        np.zeros(rows.shape[0], dtype=np.intp),
        True,
        lower,
        upper,
        hidden,
        scale_in_words(space, cost),
        level=LEVEL,
        order=pairs,
        most_useful=order.most_useful(costs, lower, upper, below) if fit.decisions else None,
    )


def _data_limits(
    fit: Propagation, random: np.random.Generator, deadline: Deadline
) -> tuple[Floats, Cone]:
    """The ranges of the costs that explain every decision, were the disturbances known.

    Where decisions press on a cost from both sides, they lie well within its interval. An end is
    NaN if time ran out. With them comes one of the cones that they are the ranges of.
    """
    space, (rows, noise), found = fit.space, walls(fit), []
    tau = space.to_cost[[space.n]].toarray()[0]
    prior = Cone.of_prior(space)
    draws = min(max(DRAWN_LPS // (2 * space.n), FEWEST_DRAWS), MOST_DRAWS)
    for theta in GaussianPosterior.of(fit).samples(1, random)[: 2 * draws : 2]:
        heights = rows @ theta
        shifts = between(heights, noise, 0, np.inf, random) - heights
        moved = rows + compress(shifts[:, None]) @ compress(tau[None] / (tau @ theta))
        cone = replace(prior, rows=stack([space.rows, normalised(moved)[0]]), theta=theta)
        found.append(anchored_ranges(cone, None, deadline))
        if deadline.passed:
            break
    # NaN sorts last, so that it wins only where most draws have it.
    return np.sort(found, axis=0)[(len(found) - 1) // 2], cone
