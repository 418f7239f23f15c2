"""The method `kkt`: the baseline that the search is checked against.

It decides by multipliers and binaries where the search decides by edges and faces.
"""

import itertools
from collections.abc import Callable, Iterable, Mapping

import numpy as np

from solvers.admissible.boundedness import bounded_cost, unbounded
from solvers.admissible.cone import Cone
from solvers.admissible.vertex import Vertex
from solvers.arrays import Floats, null_space
from solvers.backends.cbc import MixedProgram
from solvers.baseline.big_m import (
    Block,
    Costs,
    always_tight,
    extent,
    inward_normals,
    scaled_objective,
)
from solvers.baseline.multipliers import StrictFeasibility, feasible, solve_p2
from solvers.deadline import Deadline
from solvers.denoise.loss import Loss
from solvers.denoise.record import Cut
from solvers.effort import Effort
from solvers.errors import InvalidProblem
from solvers.method.incumbent import Incumbent
from solvers.method.interface import Goal
from solvers.method.joint import Joint
from solvers.problem.forward import ForwardSolver
from solvers.tolerances import BIG_M_ACCURACY, MIP_GAP, SAME_COST, VANISHED


class KktRepair:
    """Improves and proves the incumbent with the big-M program, warm-started from it.

    The program is over closed cones. What `ties` and strict signs exclude is cut off in a loop.
    """

    def __init__(self, joint: Joint, effort: Effort, *, alone: bool = False) -> None:
        self._strict = StrictFeasibility(joint.space, joint.ties, alone=alone)
        self.incumbent = Incumbent(joint, self._strict.check)
        self._effort, self._alone = effort, alone

    def run(self, deadline: Deadline, goal: Goal) -> None:
        best = self.incumbent
        if best.proved:
            return
        program, records = MixedProgram(), best.records
        room = 1.01 * (best.loss - best.least)
        ends = {key: extent(record.loss, record.least + room) for key, record in records.items()}
        costs = Costs(program, best.space, None if self._alone else self._felt(ends))
        weight = 1 / float(np.median([np.median(record.loss.unit) for record in records.values()]))
        blocks = {
            k: Block(program, costs, record, ends[k], weight) for k, record in records.items()
        }
        while not best.proved and not deadline.passed:
            self._effort.rounds += 1
            solution = program.solve(deadline.left, self._warm_start(costs, blocks))
            if solution.x is None:
                return
            bound = solution.bound / weight
            if bound <= best.loss + BIG_M_ACCURACY * (1 + best.loss):
                best.raise_bound(bound - BIG_M_ACCURACY * (1 + bound))
            named = {key: block.vertex(solution.x) for key, block in blocks.items()}
            assignment = {key: vertex for key, vertex in named.items() if vertex is not None}
            exact = not sum(blocks[key].touch(vertex) for key, vertex in assignment.items())
            if len(assignment) < len(records):
                continue
            verdict = self._strict.check(assignment)
            if isinstance(verdict, Cut):
                self._effort.cuts += 1
                others = (blocks[key].blocking(sides) for key, sides in verdict.terms)
                program.row(itertools.chain(*others), lower=1)
                continue
            best.offer(assignment)
            if exact:
                loss = sum(vertex.loss for vertex in assignment.values())
                if solution.proved and loss <= best.loss + MIP_GAP * (1 + best.loss):
                    best.raise_bound(best.loss)
                return

    def _warm_start(self, costs: Costs, blocks: Mapping[int, Block]) -> dict[int, float]:
        best = self.incumbent
        parts = best.theta @ costs.axes
        start = {sign: 1.0 for sign, part in zip(costs.signs, parts, strict=True) if part > 0}
        for key, block in blocks.items():
            block.touch(best.assignment[key])
            start |= dict.fromkeys(block.among(best.assignment[key].tight), 1.0)
        return start

    def _felt(self, ends: Mapping[int, Floats]) -> Floats | None:
        """A basis of the costs without a part that neither the decisions nor the prior feel.

        Such a part has a norm and explains anything. None if there is no such part, or no other.
        """
        space, moves = self.incumbent.space, []
        for key, record in self.incumbent.records.items():
            region = record.loss.region
            hull = null_space(inward_normals(region, always_tight(region, ends[key])))
            moves.append(hull.T @ scaled_objective(space, region))
        hidden = null_space(np.vstack(moves))
        if hidden.shape[1] in (0, space.p) or np.abs(space.rows @ hidden).max(initial=0) > VANISHED:
            return None
        return null_space(hidden.T)


class Kkt:
    """The `Method` that solves the paper's own programs."""

    denoises_within_prior = True

    def __init__(self) -> None:
        self.effort = Effort()

    def check(self, loss: Callable[[], Loss]) -> None:
        """Every variable needs a big-M."""
        region = (own := loss()).region
        if not region.boxed:
            z = ForwardSolver(region).optimum(np.zeros(region.n))
            assert z is not None
            extent(own, 2 * float(own.values(region.decision(z)[None])[0]) + 1)

    def denoise(self, key: int, joint: Joint, seconds: float) -> None:
        record, space, theta = joint.records[key], joint.space, joint.near
        record.prepare()
        region = record.loss.region
        if not (region.boxed and theta.any()):
            theta = bounded_cost(space, {key: region}, joint.ties.allowed, np.random.default_rng(0))
        if record.optimum(space.objective(theta)) is None:
            raise unbounded(key)
        repair = KktRepair(Joint({key: record}, space, joint.ties, theta), self.effort, alone=True)
        best = repair.incumbent
        best.start({}, {})
        try:
            repair.run(Deadline(seconds), Goal.PROOF)
        except InvalidProblem as error:
            raise InvalidProblem(error.code, str(error), key) from error
        record.accepted = best.assignment[key]
        record.candidates, record.bound = [record.accepted], min(best.bound, best.loss)

    def intersect(
        self,
        cone: Cone,
        new: Mapping[int, Vertex],
        lazy: Mapping[int, Vertex],
        joint: Joint,
        deadline: Deadline,
    ) -> Cone | None:
        """The cone serves the estimate only: it has no say in (FP)."""
        vertices = {key: record.accepted for key, record in joint.records.items()}
        if not feasible(joint.space, vertices, deadline):
            return None
        if isinstance(StrictFeasibility(joint.space, joint.ties).check(vertices), Cut):
            return None
        return cone.narrowed(new, lazy, consistent=True)

    def repair(self, joint: Joint) -> KktRepair:
        return KktRepair(joint, self.effort)

    def project(
        self, cone: Cone, vertices: Mapping[int, Vertex], deadline: Deadline
    ) -> Floats | None:
        space = cone.space
        assert space.reference is not None
        cost = solve_p2(space, vertices, deadline) if vertices else None
        if cost is None:
            return None
        size = max(np.abs(space.reference).max(), np.abs(cost).max())
        cost = space.pinned(np.where(np.abs(cost) < SAME_COST * size, 0, cost))
        verified = (cone.rows @ space.coordinates(cost)).min(initial=0) >= -BIG_M_ACCURACY * size
        return cost if verified else None

    def forget(self, keys: Iterable[int]) -> None:
        """It keeps nothing between updates."""
