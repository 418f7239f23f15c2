"""The checks that a polyhedron passes before anything is learned from it."""

import numpy as np

from solvers.admissible.boundedness import always_bounded, bounded_cost, unbounded
from solvers.admissible.cost_space import CostSpace
from solvers.errors import InvalidProblem
from solvers.problem.polyhedron import Polyhedron


def check_polyhedron(space: CostSpace, polyhedron: Polyhedron, *, ties: bool) -> None:
    """It must have a vertex, and some cost within the prior must have an optimum in it."""
    polyhedron.check_feasible()
    polyhedron.check_pointed()
    if not polyhedron.boxed and not always_bounded(space, region := polyhedron.scaled):
        try:
            bounded_cost(space.suited_to(region), {0: region}, ties, np.random.default_rng(0))
        except InvalidProblem:
            raise unbounded(None) from None
