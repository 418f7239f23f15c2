"""How far each coefficient can vary within the admissible set."""

import itertools
from collections.abc import Mapping

import numpy as np
from scipy import sparse

from solvers.admissible.cone import Cone, separator
from solvers.admissible.cone_program import ConeProgram, Separator
from solvers.admissible.cost_space import CostSpace
from solvers.admissible.vertex import Vertex
from solvers.arrays import Bools, Floats, Ints, Sparse, compress, scale_rows, stack
from solvers.deadline import Deadline
from solvers.results import ConeReport
from solvers.tolerances import LP_FEASIBILITY, MARGIN, SAME_COST, TINY

WIDEST = 1e7  # box for θ at τ = 1: wider, and HiGHS loses the digits of an ordinary range
MOST_PROGRAMS = 2000  # for trying every pattern of the signs that are open


def report(
    cone: Cone, vertices: Mapping[int, Vertex], cost: Floats, hidden: Floats, deadline: Deadline
) -> ConeReport:
    separate = separator(cone.space, vertices)
    ranges, exact = cost_ranges(cone, separate, cost, deadline)
    # The estimate is admissible, so only rounding can leave it outside.
    near = np.abs(ranges - cost) <= SAME_COST * np.abs(cost).max()
    ranges = np.where(near, [np.minimum(ranges[0], cost), np.maximum(ranges[1], cost)], ranges)
    rows, owners = _inequalities(cone, vertices)
    return ConeReport(rows, owners, separate is None, ranges[0], ranges[1], hidden, "", exact)


def cost_ranges(
    cone: Cone, separate: Separator | None, cost: Floats, deadline: Deadline
) -> tuple[Floats, bool]:
    """Both ends of each, at the scale of this cost, and whether they are attained.

    An end is NaN if time ran out. The cone may have further coordinates after those of θ.
    """
    if cone.space.anchored:
        ranges, exact = _anchored(cone, separate, deadline), True
    else:
        ranges, exact = _on_sphere(cone, separate, deadline)
        ranges *= float(np.abs(cost).sum()) or 1.0
    ranges = np.array([cone.space.pinned(end) for end in ranges])
    return ranges, exact and not np.isnan(ranges).any()


def open_ranges(space: CostSpace, cost: Floats) -> Floats:
    """What the signs and the known costs alone say, at the scale of this cost."""
    far = np.inf if space.anchored else float(f"{np.abs(cost).sum():.12g}")
    signs = space.prior.signs(space.n)
    ends = np.where(signs > 0, 0, -far), np.where(signs < 0, 0, far)
    return np.array([space.pinned(end) for end in ends])


def prior_inequalities(space: CostSpace) -> Sparse:
    """Those without a constant."""
    above = space.prior.homogeneous(space.n)[1]
    return compress(above[above[:, -1] == 0, :-1])


def _inequalities(cone: Cone, vertices: Mapping[int, Vertex]) -> tuple[Sparse, Ints]:
    space = cone.space
    blocks = [prior_inequalities(space)]
    owners = [0] * blocks[0].shape[0]
    for key in np.unique(cone.owners[cone.owners > 0]).tolist():
        edges = vertices[key].effects_of(space, cone.places[cone.owners == key])
        blocks.append(scale_rows(edges, space.sign / abs(edges).max(axis=1).toarray()))
        owners += [key] * edges.shape[0]
    return stack(blocks), np.array(owners, dtype=np.intp)


def _extremes(program: ConeProgram, rows: Floats, wanted: Bools, deadline: Deadline) -> Floats:
    """The least and the greatest value of each row; NaN where not wanted or not reached."""
    ends = np.full((2, len(rows)), np.nan)
    for end, sign in enumerate((1, -1)):
        for j in np.flatnonzero(wanted[end]):
            if deadline.passed:
                return ends
            theta = program.minimize(sign * rows[j])
            if theta is None:
                return np.array([np.full(len(rows), np.inf), np.full(len(rows), -np.inf)])
            ends[end, j] = rows[j] @ theta
    return ends


def _section(
    cone: Cone,
    row: Floats,
    level: float,
    reach: float,
    separate: Separator | None,
    rows: Sparse | None = None,
) -> ConeProgram:
    size = np.abs(row).max()
    side = np.array([level / size])
    program = ConeProgram(
        cone.rows if rows is None else rows,
        reach=reach,
        extra=(row[None] / size, side, side),
        separator=separate,
    )
    program.seed(cone.theta)
    return program


def _anchored(cone: Cone, separate: Separator | None, deadline: Deadline) -> Floats:
    maps = cone.to_cost
    costs, tau = maps[:-1], maps[-1]
    size = np.abs(tau).max()
    everything = np.ones((2, len(costs)), dtype=bool)
    # A coefficient has no limit if it can move along a direction of the cone that keeps τ at 0.
    drift = _extremes(_section(cone, tau, 0, 1, separate), costs, everything, deadline)
    endless = np.abs(drift) > MARGIN * np.abs(costs).max(axis=1)
    ends = _extremes(_section(cone, tau, size, WIDEST, separate), costs / size, ~endless, deadline)
    return np.where(endless, [[-np.inf], [np.inf]], ends)


def _on_sphere(cone: Cone, separate: Separator | None, deadline: Deadline) -> tuple[Floats, bool]:
    """Ranges over the admissible costs of 1-norm 1, which is a flat section within each orthant."""
    costs = cone.to_cost[:-1]
    n, lengths = len(costs), np.abs(costs).max(axis=1)
    everything = np.ones((2, n), dtype=bool)
    reach = 2 * float(cone.space.scale.max())
    signs = np.sign(costs[:, : cone.space.p] @ cone.space.signs) * ((costs != 0).sum(axis=1) == 1)
    program = ConeProgram(cone.rows, separator=separate)
    program.seed(cone.theta)
    span = _extremes(program, costs, everything & (signs == 0), deadline) / np.maximum(
        lengths, TINY
    )
    either = (signs == 0) & ~(span[0] > -LP_FEASIBILITY) & ~(span[1] < LP_FEASIBILITY)
    signs = np.where(signs != 0, signs, np.where(span[0] > -LP_FEASIBILITY, 1, -1))
    if 2 * n << int(either.sum()) > max(MOST_PROGRAMS, 2 * n):
        return _in_ball(cone, costs, signs, either, separate, deadline), False
    found = []
    for pattern in itertools.product((1, -1), repeat=int(either.sum())):
        signs[either] = pattern
        orthant = compress(signs[either, None] * costs[either] / lengths[either, None])
        section = _section(cone, signs @ costs, 1, reach, separate, stack([cone.rows, orthant]))
        found.append(_extremes(section, costs, everything, deadline))
    return np.array([np.min(found, axis=0)[0], np.max(found, axis=0)[1]]), True


def _in_ball(
    cone: Cone,
    costs: Floats,
    signs: Floats,
    either: Bools,
    separate: Separator | None,
    deadline: Deadline,
) -> Floats:
    """With too many signs open, the ranges over 1-norm at most 1: the outer ends stay exact."""
    p, k = len(cone.theta), int(either.sum())

    def padded(rows: Sparse) -> Sparse:
        return sparse.csr_array(
            (rows.data, rows.indices, rows.indptr), shape=(rows.shape[0], p + k)
        )

    def separate_padded(point: Floats) -> Sparse | None:
        found = separate(point[:p]) if separate else None
        return None if found is None else padded(found)

    # k further variables hold the absolute values of the open coefficients.
    norm = np.append(np.where(either, 0, signs) @ costs, np.ones(k))
    matrix = np.block([[costs[either], np.eye(k)], [-costs[either], np.eye(k)], [-norm]])
    lower = np.append(np.zeros(2 * k), -1)
    program = ConeProgram(
        padded(cone.rows),
        reach=2 * max(float(cone.space.scale.max()), 1),
        extra=(matrix, lower, np.full(len(lower), np.inf)),
        separator=separate_padded,
    )
    outer = either | np.array([signs < 0, signs > 0])
    ends = _extremes(program, np.column_stack([costs, np.zeros((len(costs), k))]), outer, deadline)
    return np.where(outer, ends, 0)
