"""A heuristic for contradictory data: move the cost along lines, across facets, to less loss."""

import numpy as np

from solvers.arrays import Floats, Sparse
from solvers.deadline import Deadline
from solvers.repair.listing import Listing
from solvers.tolerances import TIED

NARROWEST = 1e-6  # a shorter stretch of a line is too thin a cone for (FP) to confirm


def walk(
    listing: Listing,
    hard: Sparse,
    theta: Floats,
    lines: int,
    random: np.random.Generator,
    deadline: Deadline,
) -> Floats:
    """The best θ met, staying where the `hard` rows are positive. Each line is searched exactly."""
    best, most = theta, -np.inf
    if not len(listing.gain):
        return best
    heat = float(np.median(listing.gain))
    for line in range(lines):
        if deadline.passed:
            break
        direction = random.normal(size=len(theta))
        if line % 2:
            direction *= random.permutation(len(theta)) < 1 + line % 3
        # Early on, a slightly worse stretch may win, which gets the walk out of local optima.
        noise = heat * max(0.0, 0.6 - line / lines)
        step, gain = _best_step(listing, hard, theta, direction, noise, random)
        theta = theta + step * direction
        theta /= np.abs(theta).max()
        if gain >= most:
            best, most = theta, gain
    return best


def _ends(values: Floats, rates: Floats) -> tuple[Floats, Floats]:
    """For each row, the steps between which it is positive."""
    with np.errstate(divide="ignore", invalid="ignore"):
        crossing = -values / rates
    never = (rates == 0) & (values <= 0)
    return np.where(rates > 0, crossing, np.where(never, np.inf, -np.inf)), np.where(
        rates < 0, crossing, np.inf
    )


def _best_step(
    listing: Listing,
    hard: Sparse,
    theta: Floats,
    direction: Floats,
    noise: float,
    random: np.random.Generator,
) -> tuple[float, float]:
    low, high = _ends(hard @ theta, hard @ direction)
    first, last = low.max(initial=-4.0), high.min(initial=4.0)
    if first >= last:
        return 0.0, -np.inf
    low, high = _ends(listing.rows @ theta, listing.rows @ direction)
    low = np.maximum.reduceat(low, listing.starts).clip(min=first)
    high = np.minimum.reduceat(high, listing.starts).clip(max=last)
    met = low < high
    steps = np.concatenate([[first], low[met], high[met], [last]])
    order = np.argsort(steps, kind="stable")
    steps = steps[order]
    gains = np.cumsum(np.concatenate([[0], listing.gain[met], -listing.gain[met], [0]])[order])[:-1]
    wide = np.flatnonzero(np.diff(steps) > NARROWEST)
    if not len(wide):
        return 0.0, -np.inf
    pick = wide[
        (gains[wide] + (noise + TIED * gains.max()) * random.gumbel(size=len(wide))).argmax()
    ]
    share = random.uniform(0.25, 0.75)
    return float(steps[pick] + share * (steps[pick + 1] - steps[pick])), float(gains[pick])
