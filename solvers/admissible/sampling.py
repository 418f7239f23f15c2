"""Random admissible costs: a standard normal distribution, cut down to the cone."""

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import solve_triangular
from scipy.special import ndtr, ndtri

from solvers.admissible.center import Center
from solvers.arrays import Floats

CHAINS = 64  # moved together, so that numpy's overhead is shared
# Both keep quotients finite in single precision.
LEAST_ROOM, LEAST_RATE = 1e-9, 1e-30

Singles = NDArray[np.float32]


def sample(center: Center, draws: int, random: np.random.Generator) -> Floats:
    """`draws` points from each chain of coordinate hit-and-run, one θ a row.

    The coordinates are whitened by the Hessian at the centre, in which the cone is nearly round.
    """
    rows, origin = center.rows, center.point
    k, p = rows.shape
    if not k:
        points = random.normal(size=(draws * CHAINS, p))
        return points if center.basis is None else points @ center.basis.T
    axes = solve_triangular(center.factor, np.eye(p), lower=True)
    axes /= np.linalg.norm(axes, axis=1, keepdims=True)
    height = rows @ origin
    points = np.tile(origin, (CHAINS, 1))
    # Far rows rarely matter: they join the walk only once a chain has crossed them.
    watched = np.ones(k, dtype=bool)
    most = min(8 * p + 100, 2500)
    if k > most:
        probes = solve_triangular(center.factor.T, random.normal(size=(p, 32)))
        watched[np.argsort(-((rows @ probes) ** 2).sum(axis=1) / height**2)[most:]] = False
    warm_up, sweeps_between = (3, 1) if p > 12 else (12, 3)
    if p > 300:
        warm_up = 0
    kept = []
    for sweep in range(warm_up + draws * sweeps_between):
        near = rows[np.flatnonzero(watched)]
        rates = np.ascontiguousarray((near @ axes.T).T / height[watched], dtype=np.float32)
        room = np.ascontiguousarray((near @ points.T).T / height[watched], dtype=np.float32)
        _sweep(points, axes, rates, room.clip(min=LEAST_ROOM), random)
        worst = (rows @ points.T) / height[:, None]
        watched[worst.argmin(axis=0)] = True
        lowest = worst.min(axis=0)
        crossed = lowest <= 0
        points[crossed] = origin + (points[crossed] - origin) * (0.98 / (1 - lowest[crossed, None]))
        if sweep >= warm_up and (sweep - warm_up + 1) % sweeps_between == 0:
            kept.append(points.copy())
    points = np.vstack(kept)
    return points if center.basis is None else points @ center.basis.T


def _sweep(
    points: Floats, axes: Floats, rates: Singles, room: Singles, random: np.random.Generator
) -> None:
    """Move every chain once along every axis. `room` is each chain's slack in each row."""
    work = np.empty_like(room)
    chances = random.uniform(0.001, 0.999, size=(len(axes), CHAINS))
    for index in random.permutation(len(axes)):
        axis, rate = axes[index], rates[index]
        np.divide(rate, room, out=work)
        position = points @ axis
        low = position - 1 / np.maximum(work.max(axis=1).astype(float), LEAST_RATE)
        high = position - 1 / np.minimum(work.min(axis=1).astype(float), -LEAST_RATE)
        # The normal distribution function is precise in its lower tail only.
        mirror = np.where(position > 0, -1.0, 1.0)
        start = ndtr(mirror * low)
        target = mirror * ndtri(start + chances[index] * (ndtr(mirror * high) - start))
        step = np.where((target > low) & (target < high), target - position, 0)
        points += step[:, None] * axis
        np.multiply(step.astype(np.float32)[:, None], rate, out=work)
        room += work
        np.maximum(room, LEAST_ROOM, out=room)
