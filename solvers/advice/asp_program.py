"""(ASP) as one program over all inputs: formulation (15) of Gupta and Zhang.

With the sides a_k(u)·x >= b_k(u), the sampled cost c, and z_k = 1 for a side that is tight:

    max η = -y·d   over u in Π, an admissible y, ‖d‖∞ <= 1, x, λ >= 0 and binary z, subject to
    a_k(u)·x >= b_k(u),   c = Σ λ_k a_k(u),   Σ z_k >= n,
    z_k = 1:  a_k(u)·x = b_k(u) and a_k(u)·d >= 0,        z_k = 0:  λ_k = 0.

d is the paper's ν - ω. Its γ̄ and δ are left out, since maximising over d attains the distance.

As it stands this is a relaxation: z may leave out a tight side, and c may tie. With a *margin* on
the λ of marked sides and on the slack of the others, z is exactly the set of tight sides, and
(x, λ) is strictly complementary. Then x is the only optimum if these sides have rank n.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solvers.admissible.cone_program import ConeProgram
from solvers.admissible.cost_space import CostSpace
from solvers.advice.feasible_inputs import side_slopes
from solvers.arrays import Bools, Floats
from solvers.backends.scip import BilinearProgram, Expression, Stop
from solvers.deadline import Deadline
from solvers.errors import SolverFailure
from solvers.geometry.scaled import Scaled
from solvers.problem.inputs import InputSpace
from solvers.problem.program import Program
from solvers.tolerances import BILINEAR_ACCURACY, LEEWAY, TINY

MOST_CONE_ROWS = 1000  # the nearest to c; leaving out others keeps the bound valid
WIDEST_MARGIN = 0.1  # in scaled units: more would make no vertex easier to tell apart
STEP_NODES = 10  # of a step off a tie, which needs a good point and no proof


@dataclass(frozen=True, eq=False)
class Point:
    """A solution: `marked` is z, and `direction` is d in the user's units."""

    inputs: Floats
    marked: Bools
    theta: Floats
    direction: Floats
    eta: float


class _Side(NamedTuple):
    z: Expression
    multiplier: Expression
    slack: Expression


class Admissible:
    """The costs y = `to_y` θ with `rows` θ >= 0 and ‖θ‖∞ <= 1, and how far they stray from c.

    Products are relaxed over their factors' ranges, and that of y reaches to 0. So y is written
    as α c + w, where w is 0 in c's largest entry and shrinks with the cone.
    """

    def __init__(self, space: CostSpace, cone: ConeProgram, cost: Floats) -> None:
        self.scale, self.cost = space.scale, cost * space.scale
        self.cost /= np.abs(self.cost).max() or 1
        self.to_y = space.objective(np.eye(space.p)).T * space.scale[:, None]
        largest = np.abs(self.cost).argmax()
        self.to_alpha = self.to_y[largest] * self.cost[largest]
        if self.to_alpha @ _lowest(cone, self.to_alpha) < -LEEWAY:
            self.to_alpha = np.zeros(space.p)
        self.to_w = self.to_y - np.outer(self.cost, self.to_alpha)
        ends = [[row @ _lowest(cone, sign * row) for sign in (1, -1)] for row in self.to_w]
        self.w_ranges = np.array(ends) + np.array([-LEEWAY, LEEWAY])
        rows = cone.rows.toarray()
        self.rows = rows[np.argsort(rows @ self.to_y.T @ self.cost)[:MOST_CONE_ROWS]]

    @property
    def ceiling(self) -> float:
        """A bound on η that needs no search: α c is in the new cone, so η <= ‖w‖₁."""
        return float(min(np.abs(self.w_ranges).max(axis=1).sum(), np.abs(self.to_y).sum()))


def _lowest(cone: ConeProgram, row: Floats) -> Floats:
    if (theta := cone.minimize(row)) is None:
        raise SolverFailure("HiGHS found no point in a cone")
    return theta


class AspProgram:
    """To be solved once, by `greatest` or `firmest`. `region` lends its units and its origin."""

    def __init__(
        self, program: Program, space: InputSpace, region: Scaled, admissible: Admissible
    ) -> None:
        self._scip, self._space, self._admissible = BilinearProgram(), space, admissible
        self._d = [self._scip.variable(-1, 1) for _ in range(region.n)]
        self._theta = [self._scip.variable(-1, 1) for _ in admissible.to_alpha]
        self._sides: dict[tuple[int, int], _Side] = {}  # by place in a set of sides
        self._size = region.size
        self._least = np.append(space.low, np.zeros(len(space.indicators)))
        self._widths = np.append(space.high - space.low, np.ones(len(space.indicators)))
        self._features = self._add_inputs()
        self._add_optimality(program, region)
        self._eta = self._add_distance()

    def _add_inputs(self) -> list[Expression]:
        """Π. Returns the inputs and their indicators."""
        scip, space = self._scip, self._space
        features: list[Expression] = []
        picked: dict[tuple[int, float], Expression] = {}
        for k, (low, high) in enumerate(zip(space.low.tolist(), space.high.tolist(), strict=True)):
            share = scip.variable(0, 1)
            features.append(scip.total([1.0, share], [low, high - low]))
            if k in space.values:
                options = space.values[k]
                picks = [scip.binary() for _ in options]
                picked |= {(k, value): pick for value, pick in zip(options, picks, strict=True)}
                scip.row(scip.total(picks), 1, 1)
                scip.row(scip.total(picks, (options - low) / (high - low or 1)) - share, 0, 0)
            elif space.integer[k]:
                scip.row(scip.variable(0, high - low, integer=True) - (high - low) * share, 0, 0)
        features += [picked.get(each, scip.total([])) for each in space.indicators]
        for row, lower, upper in zip(space.rows, space.row_lower, space.row_upper, strict=True):
            if size := np.abs(row * self._widths).max():
                scip.row(scip.total(features, row / size), lower / size, upper / size)
        return features

    def _add_optimality(self, program: Program, region: Scaled) -> None:
        """x is optimal for c, z marks its sides, and d runs into none of them."""
        scip, n, scale = self._scip, region.n, self._admissible.scale
        unit, features = region.unit[:n], [*self._features, 1.0]
        normals, sides = _affine(program)
        x = [scip.variable(-math.inf) for _ in range(n)]
        decision = [scip.total([1.0, x[j]], [region.origin[j], unit[j]]) for j in range(n)]
        reach = np.ones(len(features))
        reach[: self._space.size] = np.maximum(np.abs(self._space.low), np.abs(self._space.high))
        cost = self._admissible.cost / scale * unit
        balance = [scip.total([1.0], [-each]) for each in cost / (np.abs(cost).max() or 1)]
        finite = np.isfinite(sides[:, :, -1])
        fixed = finite[0] & (sides[0] == sides[1]).all(axis=1)
        for k in np.flatnonzero(finite.any(axis=0)).tolist():
            normal = list(map(self._coefficient, normals[k]))
            activity = scip.total([a * value for a, value in zip(normal, decision, strict=True)])
            size = max((np.abs(normals[k]) @ reach * scale).max(), TINY)
            rate = scip.total([a * d for a, d in zip(normal, self._d, strict=True)], scale / size)
            rate = scip.named(rate, *((0, 0) if fixed[k] else (-n, n)))
            for end in [0] if fixed[k] else np.flatnonzero(finite[:, k]).tolist():
                sign = 1 - 2 * end
                slack = (activity - scip.total(features, sides[end, k])) * (sign / region.unit[k])
                if fixed[k]:
                    scip.row(slack, 0, 0)
                    multiplier = scip.variable(-math.inf)
                else:
                    side = self._sides[end, k] = self._side(scip.named(slack, 0), sign * rate)
                    multiplier = side.multiplier
                for j in range(n):
                    balance[j] += normal[j] * multiplier * float(sign * unit[j] / region.unit[k])
        for each in balance:
            scip.row(each, 0, 0)
        varying = normals[:, :, :-1].any(axis=(1, 2))
        constant = (normals[:, :, -1] * unit / region.unit[:, None])[fixed & ~varying]
        rank = (np.linalg.matrix_rank(constant) if len(constant) else 0) + (fixed & varying).sum()
        if n > rank:
            scip.row(scip.total([side.z for side in self._sides.values()]), lower=n - rank)

    def _coefficient(self, entry: Floats) -> Expression:
        """One variable for all its inputs, so that a product with it has a tight range."""
        value = self._scip.total([*self._features, 1.0], entry)
        if not (size := float(np.abs(entry[:-1]) @ self._widths)):
            return self._scip.total([1.0], [entry @ np.append(self._least, 1)])
        middle = float(entry @ np.append(self._least + self._widths / 2, 1))
        unit = abs(middle) + size / 2
        ends = (middle - size / 2) / unit, (middle + size / 2) / unit
        return self._scip.named(value * (1 / unit), *ends) * unit

    def _side(self, slack: Expression, rate: Expression) -> _Side:
        """`rate` is how fast d leaves it."""
        scip = self._scip
        z, multiplier = scip.binary(), scip.variable()
        scip.at_most_zero_if(z, slack, being=True)
        scip.at_most_zero_if(z, -rate, being=True)
        scip.at_most_zero_if(z, multiplier, being=False)
        return _Side(z, multiplier, slack)

    def _add_distance(self) -> Expression:
        """η = -w·d - α c·d. That c·d >= 0 follows from the rest, but not in its relaxation."""
        scip, costs, theta = self._scip, self._admissible, self._theta
        for row in costs.rows:
            scip.row(scip.total(theta, row), lower=0)
        rise = scip.named(scip.total(self._d, costs.cost), 0)
        products = [scip.named(scip.total(theta, costs.to_alpha), 0) * rise]
        for row, ends, d in zip(costs.to_w, costs.w_ranges, self._d, strict=True):
            products.append(scip.named(scip.total(theta, row), *ends) * d)
        eta = scip.variable(0, costs.ceiling)
        scip.row(eta + scip.total(products), upper=0)
        # The same again, which relaxes better while the cone is wide.
        products = [scip.total(theta, row) * d for row, d in zip(costs.to_y, self._d, strict=True)]
        scip.row(eta + scip.total(products), upper=0)
        return eta

    def _add_margins(self, dual: Expression, primal: Expression) -> None:
        for z, multiplier, slack in self._sides.values():
            self._scip.at_most_zero_if(z, dual - multiplier, being=True)
            self._scip.at_most_zero_if(z, primal - slack, being=False)

    def exclude(self, marked: Bools) -> None:
        flips = [1 - side.z if marked[place] else side.z for place, side in self._sides.items()]
        self._scip.row(self._scip.total(flips), lower=1)

    def hold(self, marked: Bools) -> None:
        """Fix z, which leaves a far easier program."""
        for place, side in self._sides.items():
            self._scip.row(side.z, float(marked[place]), float(marked[place]))

    def keep_margin(self, margin: float) -> None:
        self._add_margins(margin, margin)

    def greatest(self, least: float, stop: Stop) -> tuple[list[Point], float]:
        """Points with an η of at least `least`, the best first, and SCIP's bound."""
        self._scip.row(self._eta, lower=least)
        return self._solve(self._eta, stop)

    def firmest(self, point: Point, least: float, deadline: Deadline) -> list[Point]:
        """With the same z and y, and an η of at least `least`: the widest margins."""
        scip = self._scip
        scip.row(self._eta, lower=least)
        self.hold(point.marked)
        for variable, value in zip(self._theta, point.theta, strict=True):
            scip.row(variable, value - BILINEAR_ACCURACY, value + BILINEAR_ACCURACY)
        both, primal = scip.variable(0, WIDEST_MARGIN), scip.variable(0, WIDEST_MARGIN)
        scip.row(primal - both, lower=0)
        self._add_margins(both, primal)
        # Slack often costs no η at all, and makes the vertex easier to tell from noisy data.
        return self._solve(100 * both + primal, Stop(deadline, 0.2, STEP_NODES))[0]

    def _solve(self, objective: Expression, stop: Stop) -> tuple[list[Point], float]:
        marks = [side.z for side in self._sides.values()]
        parts = self._features[: self._space.size], marks, self._theta, self._d, [self._eta]
        wanted = [each for part in parts for each in part]
        found = self._scip.maximize(objective, wanted, stop)
        ends, scale = np.cumsum([len(part) for part in parts])[:-1], self._admissible.scale
        points = []
        for u, z, theta, d, eta in (np.split(point, ends) for point in found.points):
            marked = np.zeros((2, self._size), dtype=bool)
            for place, value in zip(self._sides, z, strict=True):
                marked[place] = value > 0.5
            points.append(Point(u, marked, theta, d * scale, float(eta[0])))
        return points, found.bound


def _affine(program: Program) -> tuple[Floats, Floats]:
    """The normals and the two sides of the variables and then the rows.

    The last axis has the factor of each input and indicator, and then the constant.
    """
    base, width = program.base, program.inputs.width
    normals = np.zeros((base.n + len(base.A), base.n, width + 1))
    normals[:, :, -1] = np.vstack([np.eye(base.n), base.A])
    for term in program.terms:
        if term.part == "A":
            normals[base.n + term.row, term.column, term.input] += term.factor
    sides = [
        np.column_stack([side_slopes(program, name, np.arange(width)).toarray(), constant])
        for name, constant in zip(("lower", "upper"), base.sides, strict=True)
    ]
    return normals, np.array(sides)
