"""Linear programs over one polyhedron, its faces and its cones."""

import numpy as np
from scipy import sparse

from solvers.arrays import Bools, Floats, compress, null_space, stack
from solvers.backends.highs import LinearProgram
from solvers.errors import SolverFailure
from solvers.geometry.scaled import Scaled
from solvers.tolerances import ACCUMULATED, ZERO


class Simplex:
    """Finds optimal vertices of a polyhedron, each solve starting from the last."""

    def __init__(self, region: Scaled) -> None:
        self._lp = LinearProgram()
        self.switch(region, warm=False)

    def switch(self, region: Scaled, *, warm: bool = True) -> None:
        """Go on with another polyhedron of the same shape."""
        self.region, self._box = region, region.sides
        n, (lower, upper) = region.n, region.sides
        sides, bounds = (lower[n:], upper[n:]), (lower[:n], upper[:n])
        self._lp.load(np.zeros(n), region.shared.compressed, sides, bounds, warm=warm)

    def _restrict(self, box: Floats) -> None:
        if box is not self._box:
            n = self.region.n
            self._lp.set_bounds(box[0, :n], box[1, :n])
            self._lp.set_sides(np.arange(self.region.m), box[0, n:], box[1, n:])
            self._box = box

    def _solve(self, objective: Floats, box: Floats) -> Floats | None:
        region = self.region
        if (box[0] > box[1] + region.tolerance[0]).any():
            return None
        self._restrict(box)
        self._lp.set_cost(objective / (np.abs(objective).max() or 1))
        for afresh in (False, True):
            try:
                status = self._lp.solve(afresh=afresh)
            except SolverFailure:
                if self._provably_empty(box):
                    return None
                raise
            if status == "optimal":
                z = region.extend(self._lp.x)
                leeway = 100 * region.tolerance + ACCUMULATED * np.abs(z).max()
                if (z >= box[0] - leeway[0]).all() and (z <= box[1] + leeway[1]).all():
                    return z
            elif afresh or status == "unbounded" or region.refutes(self._lp.farkas_ray, box):
                return None
        raise SolverFailure("HiGHS returned a point outside the polyhedron")

    def _provably_empty(self, box: Floats) -> bool:
        """For where HiGHS gives no verdict: the least violation of the rows always exists."""
        region, n, m = self.region, self.region.n, self.region.m
        matrix = compress(np.hstack([region.matrix, np.eye(m), -np.eye(m)]))
        bounds = (
            np.append(box[0, :n], np.zeros(2 * m)),
            np.append(box[1, :n], np.full(2 * m, np.inf)),
        )
        cost = np.append(np.zeros(n), np.ones(2 * m))
        elastic = LinearProgram().load(cost, matrix, (box[0, n:], box[1, n:]), bounds)
        return elastic.solve() == "optimal" and region.refutes(elastic.duals, box)

    def feasible(self) -> bool:
        return self._solve(np.zeros(self.region.n), self.region.sides) is not None

    def extent(self, box: Floats) -> Floats:
        """The least and the greatest value of each coordinate within the box."""
        normals = np.vstack([np.eye(self.region.n), self.region.matrix])
        ends = np.empty_like(box)
        for end, sign in enumerate((1, -1)):
            for k, normal in enumerate(normals):
                z = self._solve(sign * normal, box)
                ends[end, k] = -sign * np.inf if z is None else z[k]
        return ends

    def vertex(self, objective: Floats, face: Floats) -> Floats | None:
        """An optimal vertex for a scaled objective, on the face with these sides, if any."""
        region = self.region
        z = self._solve(objective, face)
        if z is None:
            return None
        if not region.finite[:, : region.n].any(axis=0).all():
            z = self._corner(z)
        return region.snap(z)

    def _corner(self, z: Floats) -> Floats:
        """The simplex method may leave a free variable at 0: slide on until a vertex is met."""
        region = self.region
        normals = np.vstack([np.eye(region.n), region.matrix])
        for _ in range(region.n + 1):
            tight = region.tight(z).any(axis=0)
            lines = null_space(normals[tight])
            if not lines.size:
                return z
            step = np.where(tight, 0, normals @ lines[:, 0])
            with np.errstate(divide="ignore", invalid="ignore"):
                lengths = np.where(np.abs(step) > ZERO, (region.sides - z) / step, np.inf).ravel()
            z = z + lengths[np.abs(lengths).argmin()] * step
        raise SolverFailure("no vertex was reached")

    def steepest(self, cost: Floats, closed: Bools, reach: Floats) -> Floats:
        """The direction in x, within ±reach and into none of the `closed` sides, of least cost."""
        region = self.region
        unit = region.unit[: region.n]
        limit = np.append(reach / unit, np.full(region.m, np.inf))
        z = self._solve(cost * unit, np.where(closed, 0.0, [-limit, limit]))
        if z is None:
            raise SolverFailure("HiGHS found no optimum of a program that has one")
        return region.step(z)


def tangent_slice(region: Scaled, tight: Bools) -> LinearProgram:
    """The directions that leave a vertex, scaled to a total slack of 1. Its corners are edges."""
    n = region.n
    lower, upper = np.where(tight, 0.0, [[-np.inf], [np.inf]])
    opening = tight[0].astype(float) - tight[1]
    total = compress((opening[:n] + opening[n:] @ region.matrix)[None])
    matrix = stack([region.shared.compressed, total])
    sides = np.append(lower[n:], 1.0), np.append(upper[n:], 1.0)
    return LinearProgram().load(np.zeros(n), matrix, sides, (lower[:n], upper[:n]))


def always_tight(region: Scaled, tight: Bools) -> Bools:
    """The coordinates that are the same all over a polyhedron, given the tight sides of a point.

    They are those with t = 0 where Σ t is greatest, for 0 <= t <= 1 and a direction that leaves
    each tight side by at least its t.
    """
    n, held = region.n, np.flatnonzero(tight.any(axis=0))
    normals = sparse.vstack([sparse.eye_array(n), region.shared.compressed], format="csr")[held]
    fixed, k = region.fixed[held], len(held)
    if fixed.all():
        return np.asarray(region.fixed)
    inward = sparse.diags_array(np.where(tight[0, held], 1.0, -1.0))
    matrix = sparse.hstack([inward @ normals, -sparse.eye_array(k)], format="csr")
    bounds = np.append(np.full(n, -np.inf), np.zeros(k)), np.append(np.full(n, np.inf), ~fixed)
    sides = np.zeros(k), np.where(fixed, 0, np.inf)
    leaving = LinearProgram().load(np.append(np.zeros(n), -np.ones(k)), matrix, sides, bounds)
    found = np.array(region.fixed)
    found[held] = leaving.optimum()[n:] < 1 / 2
    return found
