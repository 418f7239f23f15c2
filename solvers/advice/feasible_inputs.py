"""Inputs for a program that is feasible only at special ones, such as whole numbers.

The inputs u in its sides become variables beside x, and move as little as they can from a draw d:

    min Σ |u - d| / width   subject to   l + L u <= (x, A x) <= h + H u,   u in Π.
"""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from solvers.arrays import Floats, Ints, Sparse
from solvers.backends.cbc import LEAST_SECONDS
from solvers.backends.highs import LinearProgram
from solvers.deadline import Deadline
from solvers.problem.inputs import InputSpace
from solvers.problem.program import Program
from solvers.tolerances import SAME_POINT

MOST_MISSES = 30  # draws in a row that lead to nothing new
NODES = 200  # of a search: any feasible inputs will do, and nearer ones only spread better


def feasible_draws(
    program: Program, space: InputSpace, count: int, random: np.random.Generator, *, seconds: float
) -> Iterator[Floats]:
    """Up to `count` different ones. They are a solver's answers, for the caller to verify."""
    deadline, found, misses = Deadline(seconds), set[bytes](), 0
    while len(found) < count and misses < MOST_MISSES and not deadline.passed:
        drawn = space.draw(random)
        point = _nearest(program, space, drawn, deadline)
        if point is None:  # A coefficient cannot be solved for, but may have to be whole too.
            whole = np.where(space.rounded(drawn.round()) == drawn.round(), drawn.round(), drawn)
            point = _nearest(program, space, whole, deadline)
        if point is None or point.tobytes() in found:
            misses += 1
        else:
            found.add(point.tobytes())
            misses = 0
            yield point


def _nearest(
    program: Program, space: InputSpace, drawn: Floats, deadline: Deadline
) -> Floats | None:
    held = {*space.values, *(term.input for term in program.terms if term.part == "A")}
    free = np.array([k for k in space.movable.tolist() if k not in held], dtype=np.intp)
    start = drawn.copy()
    start[free] = 0
    p, k = program.at(start), len(free)
    (lower, upper), own = p.sides, sparse.eye_array(k)
    rows = sparse.vstack([sparse.eye_array(p.n), sparse.csr_array(p.A)])
    endless, rest = np.full(len(lower), np.inf), space.rows @ space.features(start)
    # The columns are x, u, and how far u is above and below the draw.
    matrix = sparse.block_array(
        [
            [rows, -side_slopes(program, "lower", free), None, None],
            [rows, -side_slopes(program, "upper", free), None, None],
            [None, sparse.csr_array(space.rows[:, free]), None, None],
            [None, own, -own, own],
        ],
        format="csr",
    )
    sides = (
        np.concatenate([lower, -endless, space.row_lower - rest, drawn[free]]),
        np.concatenate([endless, upper, space.row_upper - rest, drawn[free]]),
    )
    bounds = (
        np.concatenate([-endless[: p.n], space.low[free], np.zeros(2 * k)]),
        np.concatenate([endless[: p.n], space.high[free], np.full(2 * k, np.inf)]),
    )
    cost = np.append(np.zeros(p.n + k), np.tile(1 / (space.high - space.low)[free], 2))
    integer = np.isin(np.arange(len(cost)), [*p.integer, *p.n + space.integer[free].nonzero()[0]])
    joint = LinearProgram().load(cost, matrix, sides, bounds)
    verdict = joint.solve_mixed(integer, max(deadline.left, LEAST_SECONDS), nodes=NODES, lean=True)
    if verdict not in ("optimal", "feasible"):
        return None
    values = np.array([float(f"{value:.13g}") for value in joint.x[p.n : p.n + k]])
    start[free] = np.where(np.abs(values - values.round()) <= SAME_POINT, values.round(), values)
    point = space.rounded(start) + 0.0
    return point if space.contains(point) else None


def side_slopes(program: Program, side: str, inputs: Ints) -> Sparse:
    """L or H: how these inputs move one side of the variables, and then of the rows."""
    m, n = program.base.A.shape
    slopes = sparse.lil_array((n + m, program.inputs.width))
    for term in program.terms:
        if term.part in (side, f"row_{side}"):
            slopes[term.column if term.part == side else n + term.row, term.input] += term.factor
    return slopes.tocsr()[:, inputs]
