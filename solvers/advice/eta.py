"""η: how far an admissible cost can lie from the cone that a new experiment would add.

η = max over y in the admissible set with ‖y‖∞ <= 1 of the 1-norm distance from y to the cone of
the predicted vertex. By duality that distance is the most that a direction d leaving the vertex,
with ‖d‖∞ <= 1, improves y.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from solvers.admissible.cone_program import ConeProgram
from solvers.admissible.cost_space import CostSpace
from solvers.arrays import Bools, Floats, Sparse, compress
from solvers.backends.cbc import MixedProgram
from solvers.backends.highs import LinearProgram
from solvers.errors import InvalidProblem
from solvers.geometry.simplex import Simplex
from solvers.tolerances import NEGLIGIBLE_ETA, PROGRESS, TIGHT

MOST_EXACT = 15  # variables; past that, CBC does not finish formulation (16)

# For a cost, the direction from one vertex, of scaled size 1 at most, along which it falls most.
Steepest = Callable[[Floats], Floats]


def at_vertex(space: CostSpace, simplex: Simplex, tight: Bools) -> Steepest:
    return partial(simplex.steepest, closed=tight, reach=space.scale)


def along_edges(space: CostSpace, effects: Floats) -> Steepest:
    """Among the sums of these edges. With criteria it is their effect that has a norm."""
    rows, k = compress((effects / space.scale).T), len(effects)
    sides = -np.ones(space.n), np.ones(space.n)
    program = LinearProgram().load(np.zeros(k), rows, sides, (np.zeros(k), np.full(k, np.inf)))

    def steepest(cost: Floats) -> Floats:
        if not k:
            return np.zeros(space.n)
        program.set_cost(effects @ cost)
        return np.asarray(program.optimum() @ effects)

    return steepest


def distance(space: CostSpace, steepest: Steepest, theta: Floats) -> tuple[float, Floats]:
    """The distance for one θ, and the direction that shows it."""
    cost = space.objective(theta / (np.abs(theta).max() or 1))
    direction = steepest(cost)
    value = -float(cost @ direction)
    return value if value > NEGLIGIBLE_ETA else 0.0, direction


def against(space: CostSpace, direction: Floats) -> Floats:
    """The objective over θ that is least where the direction improves the cost most."""
    return np.asarray(space.sign * (np.append(direction, 0) @ space.to_cost))


def climb(
    space: CostSpace,
    costs: ConeProgram,
    steepest: Steepest,
    direction: Floats,
    rounds: int,
) -> float:
    """A lower bound on η: the best y for d, then the best d for y, and so on."""
    best = 0.0
    for _ in range(rounds):
        theta = costs.minimize(against(space, direction))
        if theta is None:
            break
        value, direction = distance(space, steepest, theta)
        if value <= best * (1 + PROGRESS):
            break
        best = value
    return best


def exact(space: CostSpace, rows: Sparse, simplex: Simplex, tight: Bools, seconds: float) -> float:
    """The paper's formulation (16) for a fixed candidate: the inner LP by its KKT conditions."""
    region, n = simplex.region, space.n
    if n > MOST_EXACT:
        raise InvalidProblem(
            "unsupported", f"the exact η is for models of up to {MOST_EXACT} variables, not {n}"
        )
    to_y = space.objective(np.eye(space.p)).T * space.scale[:, None]
    largest = float(np.abs(to_y).sum())
    normals = np.vstack([np.eye(n), region.matrix]) / region.unit[:n] * space.scale
    inward = np.array([normals, -normals])[tight]
    inward = inward[inward.any(axis=1)]
    inward /= np.abs(inward).max(axis=1, keepdims=True)

    program = MixedProgram()
    theta = [program.variable(-1, 1) for _ in range(space.p)]
    for row in rows.toarray():
        program.row(theta, row, lower=0)
    d = [program.variable(-1, 1) for _ in range(n)]
    gamma = [program.variable() for _ in inward]
    for weight, normal in zip(gamma, inward, strict=True):
        program.row(d, normal, lower=0)
        widest = float(
            normal @ (simplex.steepest(-normal / space.scale, tight, space.scale) / space.scale)
        )
        if widest > TIGHT:
            # γ_k (a_k·d) <= ȳ·d <= ‖ȳ‖₁ <= 2 ‖y‖₁ for every feasible d, the widest too.
            z = program.binary()
            program.row([weight, z], [1, -2 * largest / widest], upper=0)
            program.row([*d, z], [*normal, widest], upper=widest)
    for j in range(n):
        residuals = [program.variable(cost=-1), program.variable(cost=-1)]
        program.row([*theta, *gamma, *residuals], [*to_y[j], *-inward[:, j], -1, 1], 0, 0)
        for residual, sign in zip(residuals, (1, -1), strict=True):
            z = program.binary()
            program.row([residual, z], [1, -largest], upper=0)
            program.row([d[j], z], [sign, 2], upper=1)
    solution = program.solve(seconds)
    if solution.x is None or not solution.proved:
        raise InvalidProblem(
            "unsupported", "the exact η was not proved in time; use fewer candidates or the fast η"
        )
    return (
        distance(space, at_vertex(space, simplex, tight), solution.x[theta])[0]
        if solution.bound < -NEGLIGIBLE_ETA
        else 0.0
    )
