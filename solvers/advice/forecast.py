"""Decisions under the estimate, and how far the other admissible costs agree with them."""

import numpy as np

from solvers.arrays import Floats
from solvers.deadline import Deadline
from solvers.errors import InvalidProblem
from solvers.geometry.edges import list_edges
from solvers.geometry.scaled import Scaled
from solvers.problem.forward import ForwardSolver
from solvers.problem.polyhedron import Polyhedron
from solvers.problem.program import Program
from solvers.results import Prediction
from solvers.tolerances import TIED

TRIED = 100  # random inputs behind an estimate of the prediction error


def predict(polyhedron: Polyhedron, cost: Floats, sampled: Floats) -> Prediction:
    """`cost` and the `sampled` ones, one a row, are to be minimised."""
    forward = ForwardSolver(polyhedron.scaled)
    z = forward.optimum(cost)
    if z is None:
        polyhedron.check_feasible()
        raise InvalidProblem(
            "unbounded",
            "the program is unbounded under the estimate at these inputs; add experiments "
            "like this one, or signs to the prior",
        )
    return Prediction(forward.region.decision(z), agreement(forward, z, sampled))


def expected_error(
    program: Program, probe: Scaled, points: list[Floats], cost: Floats, sampled: Floats
) -> float:
    """The mean share of the sampled costs that decide otherwise, over the feasible inputs."""
    forward, deadline, errors = ForwardSolver(probe), Deadline(5), list[float]()
    for point in points:
        forward.switch(program.scaled_at(point, probe.unit))
        z = forward.optimum(cost) if forward.region.pointed else None
        if z is not None:
            errors.append(1 - agreement(forward, z, sampled))
        if len(errors) >= TRIED or (errors and deadline.passed):
            break
    return float(np.mean(errors)) if errors else 1.0


def agreement(forward: ForwardSolver, z: Floats, costs: Floats) -> float:
    """The share of these costs, all to be minimised, for which the vertex z is optimal."""
    region = forward.region
    edges, complete = list_edges(region, region.tight(z))
    objectives = costs * region.unit[: region.n]
    agrees = (objectives @ edges.T >= -TIED * np.abs(objectives).max(axis=1, keepdims=True)).all(
        axis=1
    )
    if complete:
        return float(agrees.mean())
    x, agrees = region.decision(z), agrees[:64]
    for k in np.flatnonzero(agrees):
        other = forward.optimum(costs[k])
        agrees[k] = other is not None and (
            costs[k] @ (x - region.decision(other)) <= TIED * (np.abs(costs[k]) @ np.abs(x))
        )
    return float(agrees.mean())
