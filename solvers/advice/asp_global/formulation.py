"""(ASP) as one program over all inputs: formulation (15) of Gupta and Zhang.

With the sides a_k(u)·x >= b_k(u), the sampled cost c, and z_k = 1 for a side that is tight:

    max η = -y·d   over u in Π, an admissible y, ‖d‖∞ <= 1, x, λ >= 0 and binary z, subject to
    a_k(u)·x >= b_k(u),   c = Σ λ_k a_k(u),   Σ z_k >= n,
    z_k = 1:  a_k(u)·x = b_k(u) and a_k(u)·d >= 0,        z_k = 0:  λ_k = 0.

d is the paper's ν - ω. Its γ̄ and δ are left out, since maximising over d attains the distance.

As it stands this is a relaxation: z may leave out a tight side, and c may tie. With a *margin* on
the λ of marked sides and on the slack of the others, z is exactly the set of tight sides, and
(x, λ) is strictly complementary. Then x is the only optimum if these sides have rank n.

λ has no bound, and SCIP stalls on its products. So the search for a bound on η takes Fritz John's
form μ c = Σ λ_k a_k(u) with μ + Σ λ_k / n = 1 and μ >= 0, which has all the solutions above.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solvers.advice.asp_global.distance import Distance
from solvers.advice.asp_global.sides import Side, most_rank, ranges
from solvers.arrays import Bools, Floats
from solvers.backends.scip import BilinearProgram, Expression, Stop
from solvers.deadline import Deadline
from solvers.geometry.scaled import Scaled
from solvers.problem.inputs import InputSpace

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


class _Inequality(NamedTuple):
    z: Expression
    multiplier: Expression
    slack: Expression


class Formulation:
    """To be solved once, by `relaxed`, `greatest` or `firmest`. `region` lends its units."""

    def __init__(
        self, space: InputSpace, sides: list[Side], region: Scaled, distance: Distance
    ) -> None:
        self._scip, self._space, self._distance = BilinearProgram(), space, distance
        self._d = [self._scip.variable(-1, 1) for _ in range(region.n)]
        self._inequalities: dict[tuple[int, int], _Inequality] = {}  # by `Side.place`
        self._size, self._weight = region.size, self._scip.variable(0, 1)  # μ
        self._shares = self._add_inputs()
        self._add_optimality(sides, region.unit[: region.n])

    def _add_inputs(self) -> list[Expression]:
        """Π. Returns each input and indicator as a share of its range."""
        scip, space, (least, widths) = self._scip, self._space, ranges(self._space)
        shares = [scip.variable(0, 1) for _ in range(space.size)]
        picked: dict[tuple[int, float], Expression] = {}
        for k, share in enumerate(shares):
            if k in space.values:
                options = space.values[k]
                picks = [scip.binary() for _ in options]
                picked |= {(k, value): pick for value, pick in zip(options, picks, strict=True)}
                scip.row(scip.total(picks), 1, 1)
                scip.row(scip.total(picks, (options - least[k]) / (widths[k] or 1)) - share, 0, 0)
            elif space.integer[k]:
                steps = scip.variable(0, widths[k], integer=True)
                scip.row(scip.total([steps, share], [1, -widths[k]]), 0, 0)
        # A value that is out of range has no pick.
        shares += [picked.get(each, scip.total([])) for each in space.indicators]
        for row, lower, upper in zip(space.rows, space.row_lower, space.row_upper, strict=True):
            if size := np.abs(row * widths).max():
                ends = (np.array([lower, upper]) - row @ least) / size
                scip.row(scip.total(shares, row * widths / size), *ends)
        return shares

    def _add_optimality(self, sides: list[Side], unit: Floats) -> None:
        """x is optimal for c, z marks its sides, and d runs into none of them."""
        scip, n, stretch = self._scip, len(unit), self._distance.scale / unit
        x = [scip.variable(-math.inf) for _ in range(n)]
        cost = self._distance.cost / stretch
        balance = [scip.total([self._weight], [-each]) for each in cost / (np.abs(cost).max() or 1)]
        for side in sides:
            normal = list(map(self._coefficient, side.normal))
            slack = scip.total([a * each for a, each in zip(normal, x, strict=True)])
            slack -= scip.total([*self._shares, 1.0], side.level)
            size = (np.abs(side.normal).sum(axis=1) * stretch).max() or 1
            rate = scip.total([a * d for a, d in zip(normal, self._d, strict=True)], stretch / size)
            if side.equal:
                scip.row(slack, 0, 0)
                scip.row(rate, 0, 0)
                multiplier = scip.variable(-math.inf)
            else:
                z, multiplier, slack = scip.binary(), scip.variable(), scip.named(slack, 0)
                scip.at_most_zero_if(z, slack, being=True)
                scip.at_most_zero_if(z, -scip.named(rate, -n, n), being=True)
                scip.at_most_zero_if(z, multiplier, being=False)
                self._inequalities[side.place] = _Inequality(z, multiplier, slack)
            balance = [each + a * multiplier for each, a in zip(balance, normal, strict=True)]
        for each in balance:
            scip.row(each, 0, 0)
        scip.row(scip.total(self._marks), lower=n - most_rank(sides))

    @property
    def _marks(self) -> list[Expression]:
        return [each.z for each in self._inequalities.values()]

    def _coefficient(self, entry: Floats) -> Expression:
        """One variable for all its inputs, so that a product with it has a tight range."""
        scip, slopes = self._scip, entry[:-1]
        if not slopes.any():
            return scip.total([1.0], entry[-1:])
        ends = entry[-1] + np.array([slopes.clip(max=0).sum(), slopes.clip(min=0).sum()])
        return scip.named(scip.total([*self._shares, 1.0], entry), *ends)

    def keep_margins(self, dual: Expression, primal: Expression) -> None:
        for z, multiplier, slack in self._inequalities.values():
            self._scip.at_most_zero_if(z, dual - multiplier, being=True)
            self._scip.at_most_zero_if(z, primal - slack, being=False)

    def hold(self, marked: Bools) -> None:
        """Fix z, which leaves a far easier program."""
        for place, each in self._inequalities.items():
            self._scip.row(each.z, float(marked[place]), float(marked[place]))

    def exclude(self, marked: Bools) -> None:
        flips = [1 - each.z if marked[at] else each.z for at, each in self._inequalities.items()]
        self._scip.row(self._scip.total(flips), lower=1)

    def relaxed(self, least: float, stop: Stop) -> tuple[list[Point], float]:
        """Points with an η of at least `least`, the best first, and SCIP's bound."""
        multipliers = self._scip.total([each.multiplier for each in self._inequalities.values()])
        self._scip.row(self._weight + multipliers * (1 / len(self._d)), 1, 1)
        return self._solve(None, least, None, stop)

    def greatest(self, least: float, stop: Stop) -> tuple[list[Point], float]:
        """The same with μ = 1."""
        self._scip.row(self._weight, 1, 1)
        return self._solve(None, least, None, stop)

    def firmest(self, point: Point, least: float, deadline: Deadline) -> list[Point]:
        """With the same z and y, and an η of at least `least`: the widest margins."""
        scip = self._scip
        both, primal = scip.variable(0, WIDEST_MARGIN), scip.variable(0, WIDEST_MARGIN)
        scip.row(primal - both, lower=0)
        scip.row(self._weight, 1, 1)
        self.hold(point.marked)
        self.keep_margins(both, primal)
        # Slack often costs no η at all, and makes the vertex easier to tell from noisy data.
        objective = 100 * both + primal
        return self._solve(objective, least, point.theta, Stop(deadline, 0.2, STEP_NODES))[0]

    def _solve(
        self, objective: Expression | None, least: float, held: Floats | None, stop: Stop
    ) -> tuple[list[Point], float]:
        """The objective is η unless another is given."""
        space = self._space
        eta, theta = self._distance.add(self._scip, self._d, held)
        self._scip.row(eta, lower=least)
        parts = self._shares[: space.size], self._marks, theta, self._d, [eta]
        wanted = [each for part in parts for each in part]
        found = self._scip.maximize(eta if objective is None else objective, wanted, stop)
        ends, points = np.cumsum([len(part) for part in parts])[:-1], []
        for shares, z, y, d, (value,) in (np.split(point, ends) for point in found.points):
            marked = np.zeros((2, self._size), dtype=bool)
            for place, mark in zip(self._inequalities, z, strict=True):
                marked[place] = mark > 0.5
            inputs = space.low + shares * (space.high - space.low)
            points.append(Point(inputs, marked, y, d * self._distance.scale, float(value)))
        return points, found.bound
