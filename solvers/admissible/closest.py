"""(P2): the admissible cost that is nearest to the reference."""

import numpy as np
from scipy import sparse

from solvers.admissible.cone_program import Separator
from solvers.admissible.cost_space import CostSpace
from solvers.admissible.row_generation import LazyRows
from solvers.arrays import Floats, Sparse, row_norms, scale_rows, stack
from solvers.backends.projection import project
from solvers.deadline import Deadline
from solvers.errors import SolverFailure
from solvers.tolerances import CANCELLED, PROJECTED, SAME_COST

NEARLY_TIGHT = 0.01  # of the cost's size: about how far one experiment moves the answer


def closest_cost(
    space: CostSpace,
    rows: Sparse,
    near: Floats | None = None,
    separator: Separator | None = None,
    deadline: Deadline | None = None,
) -> Floats:
    """Project the reference on the closed cone. Rows join the QP only once they are violated.

    `near` is an earlier answer: the rows that were tight there probably are again. Raises
    `OutOfTime` if the `separator` still finds rows at the deadline.
    """
    reference, n = space.reference, space.n
    assert reference is not None
    equalities = sparse.csr_array(space.equalities[space.equalities[:, :n].any(axis=1)])
    matrix, sides = _over_costs(stack([equalities, -equalities, rows @ space.from_cost]), n)
    size = max(np.abs(reference).max(), np.abs(sides[: 2 * equalities.shape[0]]).max(initial=0))
    lazy = LazyRows(2 * n)

    def relaxation() -> Floats | None:
        nonlocal size
        held = np.sort(lazy.held)
        cost = project(reference, matrix[held].toarray(), sides[held])
        size = size if cost is None else max(size, np.abs(cost).max())
        return cost

    def tidy(cost: Floats) -> Floats:
        return space.pinned(np.where(np.abs(cost) < CANCELLED * size, 0, cost))

    def separate(cost: Floats) -> bool:
        nonlocal matrix, sides
        cost = tidy(cost)
        found = separator(space.coordinates(cost)) if separator and cost.any() else None
        if found is None:
            return False
        more, more_sides = _over_costs(found @ space.from_cost, n)
        if (more @ cost - more_sides).min() >= -SAME_COST * size:
            return False
        if deadline is not None:
            deadline.enforce()
        matrix, sides = stack([matrix, more]), np.append(sides, more_sides)
        return True

    lazy.hold(np.arange(2 * equalities.shape[0]))
    if near is not None:
        lazy.hold(lazy.lowest(matrix @ near - sides, NEARLY_TIGHT * np.abs(near).mean(), 2 * n))
    cost = lazy.solve(relaxation, lambda c: matrix @ c - sides + PROJECTED * size, None, separate)
    if cost is None:
        raise SolverFailure("the projection of the reference did not verify")
    return tidy(cost)


def _over_costs(rows: Sparse, n: int) -> tuple[Sparse, Floats]:
    """Rows over (c, τ) as matrix c >= sides, with τ = 1."""
    constants = rows @ np.eye(1, n + 1, n)[0]
    matrix = rows[:, :n]
    norms = row_norms(matrix)
    factors = np.divide(1, norms, out=np.zeros(len(norms)), where=norms > 0)
    return scale_rows(matrix, factors), -constants * factors
