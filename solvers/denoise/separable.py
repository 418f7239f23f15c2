"""Convex functions of the form Σ f_j(y_j), on which the vertex search computes its bounds."""

from typing import Protocol

import numpy as np

from solvers.arrays import Floats
from solvers.tolerances import ACCUMULATED, FAR


class Separable(Protocol):
    """Each method acts on all coordinates at once. `linear` adds linear_j * y_j to f_j."""

    def at(self, y: Floats) -> Floats: ...

    def lowest(self, linear: Floats) -> Floats:
        """A minimiser, or ±FAR if there is none."""

    def sublevel(self, linear: Floats, level: Floats) -> Floats:
        """The two ends of {y : f(y) + linear * y <= level}."""

    def knots(self) -> Floats:
        """Ascending points, one column a coordinate, between which f is linear or nearly so."""

    def slopes(self) -> Floats:
        """The slope of f before, between and after the knots."""


def _interval(slopes: Floats, room: Floats) -> Floats:
    """The ends of {y : slopes * y <= room for all rows}."""
    with np.errstate(divide="ignore", invalid="ignore"):
        ends = room / slopes
    low = np.where(slopes < -ACCUMULATED, ends, -FAR).max(axis=0)
    return np.array([low, np.where(slopes > ACCUMULATED, ends, FAR).min(axis=0)])


class Absolute:
    """f_j(y) = Σ_s weights_sj |y - points_sj|."""

    def __init__(self, points: Floats, weights: Floats) -> None:
        order = np.argsort(points, axis=0)
        self._points = np.take_along_axis(points, order, axis=0)
        self._weights = np.take_along_axis(weights, order, axis=0)
        start = np.zeros((1, points.shape[1]))
        passed = np.vstack([start, np.cumsum(self._weights, axis=0)])
        moment = np.vstack([start, np.cumsum(self._weights * self._points, axis=0)])
        self._slopes, self._intercepts = 2 * passed - passed[-1], moment[-1] - 2 * moment
        self._corners = np.vstack([start - FAR, self._points, start + FAR])

    def at(self, y: Floats) -> Floats:
        return np.asarray((np.abs(y[..., None, :] - self._points) * self._weights).sum(axis=-2))

    def lowest(self, linear: Floats) -> Floats:
        falling = (self._slopes < -linear).sum(axis=0)
        # With a flat first piece, the first point is a minimiser too.
        falling = np.maximum(falling, self._slopes[0] <= -linear)
        return np.asarray(self._corners[falling, np.arange(len(linear))])

    def sublevel(self, linear: Floats, level: Floats) -> Floats:
        return _interval(self._slopes + linear, level - self._intercepts)

    def knots(self) -> Floats:
        return self._points

    def slopes(self) -> Floats:
        return np.asarray(self._slopes)


class Quadratic:
    """f_j(y) = weights_j (y - centre_j)². Knots are laid out for values up to `reach`."""

    _GRID = np.sinh(np.linspace(-3, 3, 21))[:, None] / np.sinh(3)

    def __init__(self, centre: Floats, weights: Floats, reach: float) -> None:
        self._centre, self._weights = centre, weights
        self._curved = weights > 0
        self._safe = np.where(self._curved, weights, 1)
        self._radius = np.sqrt(max(reach, 0) / self._safe)

    def at(self, y: Floats) -> Floats:
        return self._weights * (y - self._centre) ** 2

    def lowest(self, linear: Floats) -> Floats:
        return np.where(
            self._curved, self._centre - linear / (2 * self._safe), -np.sign(linear) * FAR
        )

    def sublevel(self, linear: Floats, level: Floats) -> Floats:
        middle = self._centre - linear / (2 * self._safe)
        half = np.sqrt(np.maximum(level - self.at(middle) - linear * middle, 0) / self._safe)
        straight = _interval(linear[None], level[None])
        return np.where(self._curved, [middle - half, middle + half], straight)

    def knots(self) -> Floats:
        return np.asarray(self._centre + self._GRID * self._radius)

    def slopes(self) -> Floats:
        padded = np.vstack([self._GRID[:1], self._GRID, self._GRID[-1:]])
        return np.asarray((padded[1:] + padded[:-1]) * self._radius * self._weights)
