"""The checks that a polyhedron passes before anything is learned from it."""

from collections.abc import Sequence

import numpy as np

from solvers.admissible.boundedness import always_bounded, bounded_cost, unbounded
from solvers.admissible.cone_program import jitter
from solvers.admissible.cost_space import CostSpace
from solvers.arrays import Bools
from solvers.errors import InvalidProblem
from solvers.geometry.stacked import Tableaux
from solvers.problem.experiment import Experiment
from solvers.problem.polyhedron import Polyhedron
from solvers.problem.stacks import stacks_of
from solvers.problem.variation import Draws
from solvers.tolerances import ACCUMULATED, CLEARLY_INSIDE, TINY


def check_polyhedron(space: CostSpace, polyhedron: Polyhedron, *, ties: bool) -> None:
    """It must have a vertex, and some cost within the prior must have an optimum in it."""
    polyhedron.check_feasible()
    polyhedron.check_pointed()
    if not polyhedron.boxed and not always_bounded(space, region := polyhedron.scaled):
        try:
            bounded_cost(space.suited_to(region), {0: region}, ties, np.random.default_rng(0))
        except InvalidProblem:
            raise unbounded(None) from None


def surely_pass(space: CostSpace, experiments: Sequence[Experiment]) -> Bools:
    """Those whose polyhedra are cheaply seen to pass. Of the others it says nothing.

    A list of all whole decisions shows it. So does a vertex that is the only optimum of a cost
    within the prior, or any vertex if the variables are bounded.
    """
    passed, listed = np.zeros(len(experiments), dtype=bool), dict[int, bool]()
    for place, polyhedron in enumerate(each.polyhedron for each in experiments):
        if len(polyhedron.integer) and (original := polyhedron.original) is not polyhedron:
            if id(original) not in listed:
                points = original.whole_points()
                listed[id(original)] = points is not None and len(points) > 0
            passed[place] = listed[id(original)]
    for places, stack in stacks_of(experiments):
        n, sides, margin = stack.n, stack.sides[:, 0], (space.rows @ space.inside).min(initial=1)
        weights = space.objective(jitter(space.inside, margin, np.random.default_rng(0)))
        costs = Draws(weights[None]).on_each([each.criteria for each in stack.regions])
        costs = np.pad(costs * stack.unit[..., :n], ((0, 0), (0, 0), (0, stack.m)))
        costs /= np.abs(costs).max(axis=2, keepdims=True).clip(min=TINY)
        at = Tableaux.of(stack.matrix, sides[:, 0], sides[:, 1])
        optimal = at.minimise(costs[:, 0], feasible=False) & at.verified(stack.matrix)
        only = (at.rises(costs) > CLEARLY_INSIDE).all(axis=(1, 2))
        boxed = np.isfinite(sides[:, :, :n]).all(axis=(1, 2))
        # The tolerances of `check_feasible` must have the last word on a close case.
        inside = (sides[:, 0] <= at.z + ACCUMULATED) & (at.z - ACCUMULATED <= sides[:, 1])
        passed[places] = optimal & inside.all(axis=1) & (only | boxed)
    return passed
