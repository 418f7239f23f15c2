"""The forward problem. Whatever wants the optimum of a cost asks here."""

import math

import numpy as np
from numpy.typing import ArrayLike

from solvers.arrays import Floats, checked
from solvers.deadline import Deadline
from solvers.errors import InvalidProblem
from solvers.geometry.scaled import Scaled
from solvers.geometry.simplex import Simplex
from solvers.problem.integer import IntegerSolver
from solvers.problem.polyhedron import Polyhedron, orientation
from solvers.tolerances import ROUNDING, TIED, ZERO


class ForwardSolver:
    """Minimises costs, in the user's units, over one region. Each solve starts from the last."""

    def __init__(self, region: Scaled) -> None:
        self.simplex = Simplex(region)

    @property
    def region(self) -> Scaled:
        return self.simplex.region

    def switch(self, region: Scaled) -> None:
        """Go on with another region, from the last basis if it has the same shape."""
        self.simplex.switch(region, warm=(region.m, region.n) == (self.region.m, self.region.n))

    def optimum(self, cost: Floats) -> Floats | None:
        """An optimal vertex as z; None if the program is infeasible or unbounded."""
        region = self.region
        return self.simplex.vertex(cost * region.unit[: region.n], region.sides)

    def weighted_optimum(self, weights: Floats) -> Floats | None:
        return self.optimum(self.region.criteria.cost(weights))

    def ray(self, cost: Floats) -> Floats | None:
        """A direction in x along which the cost falls for ever, if there is one."""
        unit = self.region.unit[: self.region.n]
        direction = self.simplex.steepest(cost, self.region.finite, unit)
        return direction if cost @ direction < -ZERO * np.abs(cost * unit).max() else None


def solve(polyhedron: Polyhedron, cost: ArrayLike, sense: str = "min") -> Floats:
    """A vertex, or a whole decision, that is optimal for `cost`, or for these weights."""
    weights = checked("cost", cost, (polyhedron.weights,))
    weights = orientation(sense) * np.append(weights, [1.0] * polyhedron.criteria.offset)
    polyhedron.check_pointed()
    x = decide(polyhedron, weights, Deadline(math.inf))
    if x is None:
        check_feasible(polyhedron)
        raise InvalidProblem("unbounded", "the program is unbounded under this cost")
    return x


def decide(polyhedron: Polyhedron, weights: Floats, deadline: Deadline) -> Floats | None:
    """The decision of least cost. Only an integer program heeds the deadline."""
    cost, region = polyhedron.criteria.cost(weights), polyhedron.scaled
    if len(polyhedron.integer):
        found = IntegerSolver(polyhedron).optimum(cost, deadline)
        return None if found is None else found.x
    z = ForwardSolver(region).optimum(cost)
    return None if z is None else region.decision(z)


def check_feasible(polyhedron: Polyhedron) -> None:
    (IntegerSolver(polyhedron) if len(polyhedron.integer) else polyhedron).check_feasible()


def is_as_good(cost: Floats, decision: Floats, optimum: Floats) -> bool:
    step = decision - optimum
    rounding = ROUNDING * (np.abs(cost) @ np.abs(decision))
    return bool(cost @ step <= TIED * (np.abs(cost) @ np.abs(step)) + 100 * rounding)
