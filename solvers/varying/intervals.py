"""Draws for intervals. The normal fit predicts well, but leaves out doubts that these must show."""

import copy
from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.special import ndtr, ndtri

from solvers.admissible.sampling import CHAINS
from solvers.arrays import Floats, Sparse, compress, stack
from solvers.tolerances import ROUNDING, TINY
from solvers.varying.batch import MOST_DECISIONS
from solvers.varying.gaussian import Natural
from solvers.varying.posterior import GaussianPosterior
from solvers.varying.propagation import Propagation
from solvers.varying.settings import PRIORS
from solvers.varying.truncation import times

# From each chain. With the fewest, an end errs by about 2% of the interval's width.
FEWEST_DRAWS, MOST_DRAWS, DRAWN_COSTS = 16, 64, 256
AT_ONCE = 64  # rows, whose slacks in all chains then stay in the cache
GIBBS_SWEEPS = 2  # the second lets a cost follow those that bound it
MOST_CONSTRAINTS = 10_000  # rows; the tightest decide, and each takes memory in every chain
MOST_SLACKS = 2_000_000  # rows times draws, beyond which the draws are as few as they may be


def interval_draws(fit: Propagation, random: np.random.Generator) -> Floats:
    """One θ a row."""
    space, posterior = fit.space, GaussianPosterior.of(fit)
    if space.anchored and space.reference is None and fit.decisions:
        # The prior would draw the known costs toward 0, and so stretch every ratio to them.
        with_vague_weights, prior = copy.copy(fit.gaussian), fit.gaussian.prior
        with_vague_weights.prior = Natural(
            prior.precision / PRIORS.widening, prior.shift / PRIORS.widening
        )
        with_vague_weights.solve()
        posterior = replace(posterior, gaussian=with_vague_weights)
    draws = min(max(DRAWN_COSTS // space.p, FEWEST_DRAWS), MOST_DRAWS)
    rows, noise = constraint_rows(fit)
    draws = max(min(draws, MOST_SLACKS // (CHAINS * len(noise) + 1)), FEWEST_DRAWS)
    points = with_tails(fit, rows, noise, posterior.samples(draws, random), random)
    points += random.normal(size=(len(points), 1)) * fit.balance_sensitivity()
    if fit.decisions and fit.frame.spreads is None:
        # A cost that keeps its sign varies lopsidedly, in a way that is not known. Its mean and
        # its median then differ by about half the squared variation, and so may the fit from
        # either. With criteria, `variation` is no measure of that: it counts the variables' too.
        skew = min(fit.variation**2 / 2, PRIORS.most_skew) * np.abs(space.signs)
        points *= np.exp(skew * random.normal(size=points.shape))
    return posterior.within_prior(points)


def with_tails(
    fit: Propagation, rows: Sparse, noise: Floats, points: Floats, random: np.random.Generator
) -> Floats:
    """A Gibbs step from these draws, with the disturbances held still (16).

    A good that is always bought has a cost with a floor and no ceiling. A normal distribution that
    heeds the floor a hundred times over is far too narrow above it. This step lets such a cost
    range up to its prior, and hardly moves the others.
    """
    rows = rows @ compress(fit.frame.basis)
    prior, points = fit.gaussian.prior, points.T.copy()
    # Each chain has its own prior: the fitted one rests on few costs, and on none in its tails.
    spread = random.lognormal(0, PRIORS.spread_error, points.shape[1])
    levels = PRIORS.level_error * random.normal(size=points.shape[1])
    slack = _slacks(rows @ points, noise, random)
    columns = sparse.csc_array(stack([rows, fit.gaussian.rows]))
    slack = np.vstack([slack, fit.gaussian.rows @ points]).clip(min=0)
    for j in np.concatenate([random.permutation(len(points)) for _ in range(GIBBS_SWEEPS)]):
        span = slice(*columns.indptr[j : j + 2])
        met, rates = columns.indices[span], columns.data[span]
        parts = [slice(k, k + AT_ONCE) for k in range(0, len(met), AT_ONCE)]
        low, high = np.full(points.shape[1], -np.inf), np.full(points.shape[1], np.inf)
        for part in parts:
            reach = slack[met[part]] / -rates[part, None]
            low = np.maximum(low, reach[rates[part] > 0].max(axis=0, initial=-np.inf))
            high = np.minimum(high, reach[rates[part] < 0].min(axis=0, initial=np.inf))
        precision = prior.precision[j, j]
        shift = spread * (prior.shift[j] + levels * fit.space.signs[j] / fit.space.sizes[j])
        pull = (shift - prior.precision[j] @ points) / precision
        step = between(pull, spread * precision**-0.5, low, high, random)
        points[j] += step
        for part in parts:
            slack[met[part]] = (slack[met[part]] + rates[part, None] * step).clip(min=0)
    return np.asarray(points.T)


def _slacks(heights: Floats, noise: Floats, random: np.random.Generator) -> Floats:
    """Each row's heights become positive draws around them, in place."""
    for start in range(0, len(heights), AT_ONCE):
        part = slice(start, start + AT_ONCE)
        heights[part] = between(heights[part], noise[part, None], 0, np.inf, random)
    return heights


def constraint_rows(fit: Propagation) -> tuple[Sparse, Floats]:
    """The directions of all decisions but blunders over the scaled costs, with their deviations."""
    frame, size = fit.frame, fit.space.n
    blocks, variances = [sparse.csr_array((0, size))], [np.zeros(0)]
    counted = [each for each in fit.decisions.values() if each.size and not each.outlier]
    if counted and frame.are_narrow(counted):
        for start in range(0, len(counted), MOST_DECISIONS):
            stacked = frame.stacked_rows(some := counted[start : start + MOST_DECISIONS])
            support = np.tile(np.arange(stacked.shape[2]), (len(some), 1))
            each = frame.variances(fit.disturbance, support, frame.pricing(some)).sum(axis=0)
            real = stacked.any(axis=2)
            blocks.append(compress(stacked[real][:, :size]))
            variances.append(times(stacked**2, each)[real])
    else:
        for decision in counted:
            support, dense = frame.rows(decision)
            local = compress(dense[:, support < size])
            parts = local.data, support[local.indices], local.indptr
            blocks.append(sparse.csr_array(parts, shape=(decision.size, size)))
            variances.append(dense**2 @ frame.deviations(fit.disturbance, decision)[support] ** 2)
    rows, noise = stack(blocks), np.sqrt(np.concatenate(variances))
    tightest = np.argsort(rows @ (frame.basis @ fit.gaussian.mean) / noise)[:MOST_CONSTRAINTS]
    return rows[tightest], noise[tightest]


def between(
    mean: Floats,
    deviation: Floats | float,
    low: Floats | float,
    high: Floats | float,
    random: np.random.Generator,
) -> Floats:
    """Normal draws within these limits."""
    # The distribution function is precise in its lower tail only.
    mirror = np.where(low > mean, -1.0, 1.0)
    first = ndtr(mirror * (low - mean) / deviation)
    last = ndtr(mirror * (high - mean) / deviation) if np.isfinite(high).any() else mirror > 0
    chances = (first + random.random(mean.shape) * (last - first)).clip(TINY, 1 - ROUNDING)
    return np.asarray(np.clip(mean + mirror * deviation * ndtri(chances), low, high))
