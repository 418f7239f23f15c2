"""The objective of (ASP): η = -y·d for an admissible cost y, in forms that relax well."""

import numpy as np

from solvers.admissible.cone_program import ConeProgram
from solvers.admissible.cost_space import CostSpace
from solvers.arrays import Floats
from solvers.backends.scip import BilinearProgram, Expression
from solvers.errors import SolverFailure
from solvers.geometry.double_description import extreme_rays
from solvers.tolerances import LEEWAY

MOST_CONE_ROWS = 1000  # the nearest to c; leaving out others keeps the bound valid
MOST_CORNERS = 24  # past which a copy of d for each costs more than the products do


class Distance:
    """y = `to_y` θ for θ in the cone with ‖θ‖∞ <= 1. `cost` is the sampled c, scaled as y is.

    Every d that leaves c's vertex has c·d >= 0. That follows from the other rows, but not in
    their relaxation, so it is stated. It bites once y is written as α c + w, where α >= 0 and
    w is 0 in c's largest entry: w shrinks with the cone, and y does not.
    """

    def __init__(self, space: CostSpace, cone: ConeProgram, cost: Floats) -> None:
        self.scale, self.cost = space.scale, cost * space.scale
        self.cost /= np.abs(self.cost).max() or 1
        self._to_y = space.objective(np.eye(space.p)).T * space.scale[:, None]
        largest = np.abs(self.cost).argmax()
        self._to_alpha = self._to_y[largest] * self.cost[largest]
        if self._to_alpha @ _lowest(cone, self._to_alpha) < -LEEWAY:
            self._to_alpha = np.zeros(space.p)
        self._to_w = self._to_y - np.outer(self.cost, self._to_alpha)
        ends = [[row @ _lowest(cone, sign * row) for sign in (1, -1)] for row in self._to_w]
        self._w_ranges = np.array(ends) + np.array([-LEEWAY, LEEWAY])
        rows = cone.rows.toarray()
        self._rows = rows[np.argsort(rows @ self._to_y.T @ self.cost)[:MOST_CONE_ROWS]]
        self._corners = _corners(self._rows)

    @property
    def ceiling(self) -> float:
        """A bound on η that needs no search: α c is in the new cone, so η <= ‖w‖₁."""
        return float(min(np.abs(self._w_ranges).max(axis=1).sum(), np.abs(self._to_y).sum()))

    def add(
        self, scip: BilinearProgram, d: list[Expression], theta: Floats | None
    ) -> tuple[Expression, list[Expression]]:
        """η and θ within this program. A given `theta` is held."""
        eta = scip.variable(0, self.ceiling)
        if theta is not None or self._corners is not None:
            scip.prefer_branching()
        if theta is not None:
            scip.row(eta + scip.total(d, self._to_y @ theta), upper=0)
            return eta, [scip.total([1.0], [value]) for value in theta]
        if self._corners is not None:
            return eta, self._by_corners(scip, d, eta, self._corners)
        return eta, self._by_products(scip, d, eta)

    def _by_corners(
        self, scip: BilinearProgram, d: list[Expression], eta: Expression, corners: Floats
    ) -> list[Expression]:
        """η is greatest at a corner. Each has a copy of d that is 0 unless it is picked (Balas)."""
        picks = [scip.binary() for _ in corners]
        copies = [[scip.variable(-1, 1) for _ in d] for _ in corners]
        scip.row(scip.total(picks), 1, 1)
        for pick, copy in zip(picks, copies, strict=True):
            scip.row(scip.total(copy, self.cost), lower=0)
            for entry in copy:
                scip.row(pick - entry, lower=0)
                scip.row(pick + entry, lower=0)
        for entry, parts in zip(d, zip(*copies, strict=True), strict=True):
            scip.row(scip.total(parts) - entry, 0, 0)
        entries = [entry for copy in copies for entry in copy]
        scip.row(eta + scip.total(entries, (corners @ self._to_y.T).ravel()), upper=0)
        return [scip.total(picks, column) for column in corners.T]

    def _by_products(
        self, scip: BilinearProgram, d: list[Expression], eta: Expression
    ) -> list[Expression]:
        theta = [scip.variable(-1, 1) for _ in self._to_alpha]
        for row in self._rows:
            scip.row(scip.total(theta, row), lower=0)
        alpha = scip.named(scip.total(theta, self._to_alpha), 0)
        products = [alpha * scip.named(scip.total(d, self.cost), 0)]
        for row, ends, entry in zip(self._to_w, self._w_ranges, d, strict=True):
            products.append(scip.named(scip.total(theta, row), *ends) * entry)
        scip.row(eta + scip.total(products), upper=0)
        # The same as y·d, which relaxes better while the cone is wide.
        products = [scip.total(theta, row) * each for row, each in zip(self._to_y, d, strict=True)]
        scip.row(eta + scip.total(products), upper=0)
        return theta


def _lowest(cone: ConeProgram, row: Floats) -> Floats:
    if (theta := cone.minimize(row)) is None:
        raise SolverFailure("HiGHS found no point in a cone")
    return theta


def _corners(rows: Floats) -> Floats | None:
    """Those of the cone within the unit box, if they are few. A ray (t, s) stands for t/s - 1."""
    p = rows.shape[1]
    box = np.column_stack([-np.eye(p), np.full(p, 2.0)])
    cone = np.column_stack([rows, -rows.sum(axis=1)])
    rays = extreme_rays(np.vstack([box, cone]), 10 * MOST_CORNERS)
    if rays is None or not 0 < len(rays) <= MOST_CORNERS:
        return None
    return np.asarray((rays[:, :p] / rays[:, p:] - 1).round(12))
