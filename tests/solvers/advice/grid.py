"""η by brute force, for two or three variables. It shares no code with what it checks."""

import itertools

import numpy as np

from tests.solvers.oracle import inequalities


def corners(rows, sides):
    """The vertices of {x : rows x <= sides}, some of them several times."""
    subsets = np.array(list(itertools.combinations(range(len(rows)), rows.shape[1])))
    subsets = subsets[np.abs(np.linalg.det(rows[subsets])) > 1e-10]
    points = np.linalg.solve(rows[subsets], sides[subsets][..., None])[..., 0]
    return points[(points @ rows.T <= sides + 1e-9).all(axis=1)]


def cone_corners(rows):
    """Those of {x : rows x <= 0} within the unit box."""
    box = np.vstack([np.eye(rows.shape[1]), -np.eye(rows.shape[1])])
    return corners(np.vstack([rows, box]), np.append(np.zeros(len(rows)), np.ones(len(box))))


def directions(polyhedron, tastes):
    """The corners of those that leave the best vertex. None unless it is the only optimum."""
    rows, sides = inequalities(polyhedron)
    points = corners(rows, sides)
    if not len(points):
        return None
    tight = rows @ points[(points @ tastes).argmax()] >= sides - 1e-9
    found = cone_corners(rows[tight])
    moving = found[np.abs(found).max(axis=1) > 1e-9]
    return found if (moving @ tastes < -1e-9 * np.abs(tastes).max()).all() else None


def admissible(polyhedra, tastes):
    """The corners of the positive tastes that decide as these do."""
    rows = np.vstack([-np.eye(len(tastes)), *(directions(each, tastes) for each in polyhedra)])
    return cone_corners(np.unique(rows.round(13), axis=0))


def eta(polyhedron, sampled, admissible_corners):
    """It is bilinear, so greatest at a pair of corners. NaN without a single optimum."""
    found = directions(polyhedron, sampled)
    return np.nan if found is None else float((found @ admissible_corners.T).max())


def grid(space, points):
    """About so many points of the box, less those that break a restriction."""
    steps = round(points ** (1 / max(np.count_nonzero(~space.discrete[space.movable]), 1)))
    axes = [
        {space.rounded(np.full(space.size, value))[k] for value in np.linspace(low, high, steps)}
        for k, (low, high) in enumerate(zip(space.low, space.high, strict=True))
    ]
    return [point for point in map(np.array, itertools.product(*axes)) if space.contains(point)]
