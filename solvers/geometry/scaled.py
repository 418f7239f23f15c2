"""A polyhedron in the form that the algorithms use, scaled so that tolerances mean something."""

from functools import cached_property

import numpy as np

from solvers.arrays import Bools, Floats, null_space
from solvers.tolerances import CANCELLED, ROUNDING, TIGHT, ZERO


class Scaled:
    """{z : W z = 0, sides[0] <= z <= sides[1]} with z = (x, A x) / unit and W = [matrix, -I].

    Variables and rows are treated alike: each is a coordinate of z with a lower and an upper
    *side*. A set of sides is a 2 x size array of flags. Units are powers of two, so scaling
    rounds nothing.
    """

    def __init__(
        self, rows: Floats, lower: Floats, upper: Floats, unit: Floats | None = None
    ) -> None:
        self.m, self.n = rows.shape
        self.size = self.m + self.n
        sides = np.array([lower, upper])
        self.unit = _units(rows, sides) if unit is None else unit
        self.matrix = rows * self.unit[: self.n] / self.unit[self.n :, None]
        self.sides = sides / self.unit
        self.finite = np.isfinite(self.sides)
        self.tolerance = TIGHT * (1 + np.where(self.finite, np.abs(self.sides), 0))
        self.fixed = self.sides[1] - self.sides[0] <= self.tolerance[0]

    @cached_property
    def system(self) -> Floats:
        """W."""
        return np.hstack([self.matrix, -np.eye(self.m)])

    @cached_property
    def pointed(self) -> bool:
        limited = self.finite[0] | self.finite[1]
        free = ~limited[: self.n]
        return not free.any() or not null_space(self.matrix[limited[self.n :]][:, free]).size

    @property
    def boxed(self) -> bool:
        return bool(self.finite[:, : self.n].all())

    def extend(self, y: Floats) -> Floats:
        """z from its first n coordinates, for one point or a row of points."""
        return np.concatenate([y, y @ self.matrix.T], axis=-1)

    def lift(self, x: Floats) -> Floats:
        return self.extend(x / self.unit[: self.n])

    def decision(self, z: Floats) -> Floats:
        """x in the user's units."""
        return z[..., : self.n] * self.unit[: self.n] + 0.0

    def slack(self, z: Floats) -> Floats:
        return np.stack([z - self.sides[0], self.sides[1] - z], axis=-2)

    def _allowance(self, z: Floats) -> Floats:
        # Rounding in the largest coordinate reaches the others.
        return np.asarray(self.tolerance + ROUNDING * np.abs(z).max(axis=-1)[..., None, None])

    def tight(self, z: Floats) -> Bools:
        return np.asarray((self.slack(z) <= self._allowance(z)) | self.fixed)

    def contains(self, z: Floats, leeway: float = 1.0) -> Bools:
        return np.asarray((self.slack(z) >= -leeway * self._allowance(z)).all(axis=(-2, -1)))

    def is_vertex(self, z: Floats) -> bool:
        """Whether it is feasible, and the coordinates off their sides are independent."""
        inside = self.system[:, ~self.tight(z).any(axis=0)]
        return bool(self.contains(z)) and not (inside.shape[1] and null_space(inside).size)

    def snap(self, z: Floats) -> Floats:
        """Put what is tight exactly on its side."""
        tight = self.tight(z)
        z = np.where(tight[..., 1, :], self.sides[1], z)
        return np.where(tight[..., 0, :], self.sides[0], z)

    def blocking(self, direction: Floats) -> Bools:
        """The sides that a direction in x runs into: it is feasible where none of them is tight."""
        step = self.lift(direction)
        least = ZERO * np.abs(step).max()
        return np.asarray(np.array([step < -least, step > least]) & self.finite)

    def refutes(self, weights: Floats, box: Floats) -> bool:
        """Whether this combination of the rows proves that the box holds no point."""
        if len(weights) != self.m or not weights.any():
            return False
        row = weights @ self.system / np.abs(weights).max()
        used = np.abs(row) > CANCELLED
        ends = np.sort(box[:, used] * row[used], axis=0).sum(axis=1)
        return bool(ends[0] > TIGHT or ends[1] < -TIGHT)


def _units(rows: Floats, sides: Floats) -> Floats:
    """Geometric scaling of the matrix, at a level that brings a typical side near 1."""
    m, n = rows.shape
    sizes = np.where(np.isfinite(sides), np.abs(sides), 0).max(axis=0)
    known = sizes > 0
    logs = np.log2(np.where(known, sizes, 1))
    used = rows != 0
    entries = np.log2(np.abs(np.where(used, rows, 1)))
    pattern = used.astype(float)
    in_row, in_column = pattern.sum(axis=1), pattern.sum(axis=0)
    row_sums, column_sums = entries.sum(axis=1), entries.sum(axis=0)
    column, row = np.zeros(n), np.zeros(m)
    for _ in range(4):
        row = (row_sums + pattern @ column) / np.maximum(in_row, 1)
        column = (row @ pattern - column_sums) / np.maximum(in_column, 1)
    unit = np.append(column, row)
    linked = np.append(in_column, in_row) > 0
    is_row = np.arange(n + m) >= n
    # The smaller level wins: a side may be a stand-in for infinity, and tolerances grow with z.
    groups = (known & linked & is_row, known & linked & ~is_row)
    levels = [
        np.sort((logs - unit)[group])[(group.sum() - 1) // 2] for group in groups if group.any()
    ]
    unit += min(levels, default=0)
    unit = np.where(linked, unit, np.minimum(logs, 10))
    narrow = known & np.isfinite(sides).all(axis=0) & ~is_row
    return np.asarray(np.exp2(np.round(np.where(narrow, np.minimum(unit, logs), unit))))
