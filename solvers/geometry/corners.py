"""All vertices of many small regions at once, by trying every basis."""

import itertools
import math

import numpy as np

from solvers.arrays import Bools, Floats, Ints
from solvers.geometry.scaled import ScaledStack
from solvers.tolerances import ACCUMULATED, LEEWAY, SINGULAR, TIGHT

MOST_BASES, MOST_SOLUTIONS = 500, 3000  # for one region; with more, a search is about as quick
AT_ONCE = 200_000  # coordinates of basic solutions, which then stay in the cache


def are_vertices(stack: ScaledStack, z: Floats) -> Bools:
    """`Scaled.is_vertex` for one point in each region."""
    inside = ~stack.tight(z).any(axis=2)
    rank = (np.linalg.svd(stack.system * inside, compute_uv=False) > SINGULAR).sum(axis=1)
    return np.asarray(stack.contains(z)[:, 0] & (rank == inside.sum(axis=(1, 2))))


def all_corners(stack: ScaledStack) -> tuple[Ints, Floats] | None:
    """The regions that the vertices belong to, and those as z. None if there are too many bases.

    A degenerate vertex comes once for each of its bases. The regions have the same sides finite.
    """
    finite, fixed = stack.regions[0].finite, stack.fixed.all(axis=(0, 1, 2))
    # Only equalities that depend on each other need a fixed coordinate in the basis.
    spanned = np.linalg.matrix_rank(stack.system[0] * ~fixed) == stack.m
    columns = np.flatnonzero(~fixed | ~spanned).tolist()
    if math.comb(len(columns), stack.m) > MOST_BASES:
        return None
    bases = np.array(list(itertools.combinations(columns, stack.m)))
    basic = (bases[:, :, None] == np.arange(stack.size)).any(axis=1)
    usable = (basic | finite.any(axis=0)).all(axis=1)
    bases, either = bases[usable], ~basic[usable] & finite.all(axis=0) & ~fixed
    if not 0 < np.exp2(either.sum(axis=1)).sum() <= MOST_SOLUTIONS:
        return None
    counts = 2 ** either.sum(axis=1)
    basis = np.repeat(np.arange(len(bases)), counts)
    # The bits of a solution's number within its basis say which coordinates are at the upper side.
    numbers = np.arange(len(basis)) - (counts.cumsum() - counts)[basis]
    bits = numbers[:, None] >> (either.cumsum(axis=1) - either)[basis] & 1
    upper = np.where(either[basis], bits > 0, ~finite[0])
    step, owners, points = max(AT_ONCE // upper.size, 1), [], []
    for start in range(0, len(stack.regions), step):
        part = stack.take(np.arange(start, min(start + step, len(stack.regions))))
        own, z = _feasible_solutions(part, bases, basis, upper)
        owners.append(start + own)
        points.append(z)
    return np.concatenate(owners), np.vstack(points)


def _feasible_solutions(
    stack: ScaledStack, bases: Ints, basis: Ints, upper: Bools
) -> tuple[Ints, Floats]:
    """Solution k has the basis `bases[basis[k]]`, and its other coordinates on sides."""
    system, (low, high) = stack.system, stack.sides[:, 0].transpose(1, 0, 2)
    blocks, basic = system[:, :, bases].transpose(0, 2, 1, 3), bases[basis]
    volume = np.linalg.norm(blocks, axis=2).prod(axis=2)
    regular = np.abs(np.linalg.det(blocks)) > ACCUMULATED * volume
    inverses = np.linalg.inv(np.where(regular[..., None, None], blocks, np.eye(stack.m)))
    z, places = np.where(upper, high[:, None], low[:, None]), np.arange(len(basis))[:, None]
    z[:, places, basic] = 0
    values = -np.einsum("kpij,kpj->kpi", inverses[:, basis], z @ system.mT)
    leeway = LEEWAY * (1 + np.abs(values))
    within = (values >= low[:, basic] - leeway) & (values <= high[:, basic] + leeway)
    z[:, places, basic] = values
    owners, which = np.nonzero(within.all(axis=2) & regular[:, basis])
    z, rows = z[owners, which, None], system[owners].mT
    solved = (np.abs(z @ rows) <= TIGHT * (1 + np.abs(z) @ np.abs(rows))).all(axis=(1, 2))
    sound = solved & stack.take(owners).contains(z)[:, 0]
    return owners[sound], z[sound, 0]
