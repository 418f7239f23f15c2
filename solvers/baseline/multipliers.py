"""(FP) and (P2) as the paper writes them: the cost is a combination of the tight rows' normals."""

from collections.abc import Mapping

import numpy as np
from scipy import sparse

from solvers.admissible.cone_program import jitter
from solvers.admissible.cost_space import CostSpace
from solvers.admissible.vertex import Vertex
from solvers.arrays import Bools, Floats, Sparse, null_space, to_bits
from solvers.backends.cbc import MixedProgram
from solvers.backends.highs import LinearProgram
from solvers.baseline.big_m import Costs, inward_normals, scaled_objective
from solvers.deadline import Deadline
from solvers.denoise.record import Cut, integer_cut
from solvers.errors import SolverFailure
from solvers.method.joint import Ties
from solvers.problem.forward import ForwardSolver
from solvers.tolerances import IMPLIED_EQUALITY, MARGIN, SAME_COST, VANISHED


def feasible(space: CostSpace, vertices: Mapping[int, Vertex], deadline: Deadline) -> bool:
    """(FP) with its multipliers γ. False only if CBC proves that the closed cones share no cost."""
    program = MixedProgram()
    costs = Costs(program, space)
    for vertex in vertices.values():
        costs.stationarity(vertex.polyhedron.scaled, vertex.tight)
    solution = program.solve(deadline.left)
    return solution.x is not None or not solution.proved


class StrictFeasibility:
    """What the paper's (FP) leaves out: the rule on ties, and strict signs.

    A vertex is the only optimum where all of its multipliers γ can be positive. So one LP after
    another finds the multipliers, and the prior's rows, that are zero for every admissible cost.
    A vertex that is `alone` may leave all decisions tied: other experiments can tell them apart.
    """

    def __init__(self, space: CostSpace, ties: Ties, *, alone: bool = False) -> None:
        self._space, self._ties, self._alone = space, ties, alone
        self._random = np.random.default_rng(0)

    def check(
        self,
        assignment: Mapping[int, Vertex],
        deadline: Deadline | None = None,
        witness: Floats | None = None,
    ) -> Floats | Cut:
        """It takes a few LPs whatever the deadline, and trusts no witness."""
        space, vertices = self._space, list(assignment.values())
        objectives = [scaled_objective(space, v.polyhedron.scaled) for v in vertices]
        normals = [inward_normals(v.polyhedron.scaled, v.tight) for v in vertices]
        # The prior is one more block, with its slacks for multipliers.
        left = sparse.vstack([space.rows, *map(sparse.csr_array, objectives)], format="csr")
        blocks = [np.eye(space.rows.shape[0]), *(each.T for each in normals)]
        right = sparse.block_diag(list(map(sparse.csr_array, blocks)), format="csr")
        ends = np.cumsum([block.shape[1] for block in blocks])[:-1]
        positive = np.ones(right.shape[1], dtype=bool)
        while True:
            theta, margin, duals = _widest(left, right, positive)
            if margin > MARGIN:
                break
            zero = positive & (duals @ right > IMPLIED_EQUALITY)
            if not zero.any():
                raise SolverFailure("the test for consistency gave an answer that does not verify")
            first, positive = positive.all(), positive & ~zero
            in_prior, *in_vertices = np.split(positive, ends)
            if not self._tolerable(in_prior, in_vertices, objectives, normals):
                pairs = zip(assignment.items(), in_vertices, strict=True)
                clash = {key: vertex for (key, vertex), own in pairs if not own.all()}
                if not first:  # The proof then rests on earlier LPs too.
                    return integer_cut(clash)
                parts = duals[space.rows.shape[0] :].reshape(len(vertices), -1)
                return self._farkas_cut(clash, dict(zip(assignment, parts, strict=True)))
        if positive.all():
            return jitter(theta, MARGIN, self._random) if vertices else self._within_prior()
        if (
            self._ties.span
            and not self._alone
            and not any(self._is_changed_by(v, theta) for v in vertices)
        ):
            return integer_cut(assignment)
        return theta

    def _farkas_cut(self, clash: Mapping[int, Vertex], duals: Mapping[int, Floats]) -> Cut:
        """Each experiment's duals are a feasible direction, and no cost worsens all of them."""
        terms = []
        for key, vertex in sorted(clash.items()):
            region, step, sides = vertex.polyhedron.scaled, duals[key], ~vertex.tight
            identifiable = np.abs(step @ scaled_objective(self._space, region)).max()
            if identifiable > IMPLIED_EQUALITY * np.abs(step).max():
                sides &= region.blocking(step * region.unit[: region.n])
            terms.append((key, to_bits(sides)))
        return Cut(tuple(terms))

    def _within_prior(self) -> Floats:
        inside = self._space.inside
        return jitter(inside, (self._space.rows @ inside).min(initial=1), self._random)

    def _tolerable(
        self,
        in_prior: Bools,
        in_vertices: list[Bools],
        objectives: list[Floats],
        normals: list[Floats],
    ) -> bool:
        """Whether the rules permit that only these can be positive."""
        if self._ties.allowed:
            return bool(in_prior[self._space.strict].all())
        # A face is optimal. That is no fault if the prior ties it under every cost.
        return bool(in_prior.all()) and all(
            np.abs(objective.T @ null_space(rows[own])).max(initial=0) <= VANISHED
            for own, objective, rows in zip(in_vertices, objectives, normals, strict=True)
            if not own.all()
        )

    def _is_changed_by(self, vertex: Vertex, theta: Floats) -> bool:
        """Whether any decision is worse than this vertex."""
        region = vertex.polyhedron.scaled
        cost = region.criteria.cost(self._space.objective(theta))
        if np.abs(theta).max() <= MARGIN:
            return False
        worst = ForwardSolver(region).optimum(-cost)
        size = np.abs(cost * region.unit[: region.n]).max()
        return worst is None or bool(cost @ (region.decision(worst) - vertex.x) > SAME_COST * size)


def _widest(left: Sparse, right: Sparse, positive: Bools) -> tuple[Floats, float, Floats]:
    """max t subject to left θ = right γ, with γ >= t where `positive` and γ = 0 elsewhere.

    Returns θ, t and the duals. If t is 0, a γ that they price is zero in every solution.
    """
    (m, p), k = left.shape, right.shape[1]
    margin = sparse.csr_array((right @ positive.astype(float))[:, None])
    matrix = sparse.hstack([left, -right, -margin], format="csr")
    lower = np.concatenate([-np.ones(p), np.zeros(k + 1)])
    upper = np.concatenate([np.ones(p), np.where(positive, np.inf, 0), [1.0]])
    cost = -np.eye(1, p + k + 1, p + k)[0]
    program = LinearProgram().load(cost, matrix, (np.zeros(m), np.zeros(m)), (lower, upper))
    x = program.optimum()
    return x[:p], float(x[-1]), program.duals


def solve_p2(space: CostSpace, vertices: Mapping[int, Vertex], deadline: Deadline) -> Floats | None:
    """(P2) with its multipliers γ, on HiGHS, as CBC solves no QP. None if it does not finish."""
    assert space.reference is not None
    n = space.n
    equal, above, _ = space.prior.homogeneous(n)
    generators, maps = [], []
    for vertex in vertices.values():
        region = vertex.polyhedron.scaled
        inward = inward_normals(region, vertex.tight) / region.unit[: region.n]
        maps.append(region.criteria.by_variable if region.criteria else sparse.eye_array(n))
        generators.append(sparse.csr_array(-space.sign * inward.T))
    costs = sparse.vstack(maps)
    prior = np.vstack([equal, above])
    matrix = sparse.block_array(
        [[costs, sparse.block_diag(generators)], [sparse.csr_array(prior[:, :n]), None]],
        format="csr",
    )
    lower = np.append(np.zeros(costs.shape[0]), -prior[:, n])
    upper = np.where(np.arange(len(lower)) < len(lower) - len(above), lower, np.inf)
    size = matrix.shape[1]
    bounds = np.where(np.arange(size) < n, -np.inf, 0), np.full(size, np.inf)
    program = LinearProgram().load(np.zeros(size), matrix, (lower, upper), bounds)
    return program.nearest(space.reference, max(deadline.left, 1))
