"""The method `kkt`: the baseline that the search is checked against.

It decides by multipliers and binaries where the search decides by edges and faces.
"""

import itertools
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property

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
from solvers.denoise.record import NEAR_TIE, Cut, Record
from solvers.effort import Effort
from solvers.errors import InvalidProblem
from solvers.method.incumbent import Incumbent
from solvers.method.interface import Goal
from solvers.method.joint import Joint
from solvers.problem.forward import ForwardSolver
from solvers.tolerances import BIG_M_ACCURACY, MIP_GAP, SAME_COST, VANISHED

REWEIGH = 100  # once the loss has fallen this many times, CBC's gaps are too wide for it


class KktRepair:
    """Improves and proves the incumbent with the big-M program, warm-started from it.

    The program is over closed cones. What `ties` and strict signs exclude is cut off in a loop.
    """

    def __init__(self, joint: Joint, effort: Effort, *, alone: bool = False) -> None:
        self._strict = StrictFeasibility(joint.space, joint.ties, alone=alone)
        self.incumbent = Incumbent(joint, self._strict.check)
        self._effort, self._alone = effort, alone

    @cached_property
    def _formulation(self) -> tuple[MixedProgram, Costs, dict[int, Block], float]:
        """The program with its parts, and the factor on its objective. It keeps its cuts."""
        best = self.incumbent
        program, records = MixedProgram(), best.records
        room = 1.01 * (best.loss - best.least)
        ends = {key: extent(record.loss, record.least + room) for key, record in records.items()}
        costs = Costs(program, best.space, None if self._alone else self._changes(ends))
        weight = _weight(records.values(), best.loss / len(records))
        blocks = {
            k: Block(program, costs, record, ends[k], weight) for k, record in records.items()
        }
        return program, costs, blocks, weight

    def run(self, deadline: Deadline, goal: Goal) -> None:
        best = self.incumbent
        if best.proved:
            return
        (program, costs, blocks, weight), records = self._formulation, best.records
        while not best.proved and not deadline.passed:
            self._effort.rounds += 1
            solution = program.solve(deadline.left, self._warm_start(costs, blocks))
            if solution.x is None:
                return
            bound = solution.bound / weight
            if bound <= best.loss + BIG_M_ACCURACY * (1 / weight + best.loss):
                best.raise_bound(bound - BIG_M_ACCURACY * (1 / weight + bound))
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
            if _weight(records.values(), best.loss / len(records)) > REWEIGH * weight:
                del self._formulation
                self.run(deadline, goal)
                return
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

    def _changes(self, ends: Mapping[int, Floats]) -> Floats | None:
        """A basis of the costs without a part that neither the decisions nor the prior see.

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


def _weight(records: Iterable[Record], loss: float) -> float:
    """CBC's gaps are absolute, so neither a variable's unit nor this loss may weigh under 1."""
    unit = float(np.median([np.median(record.loss.unit) for record in records]))
    return 1 / max(min(unit, loss), BIG_M_ACCURACY * unit)


def _list_runner_up(record: Record, deadline: Deadline) -> None:
    """List the nearest other vertex, admissible or not, if it would raise a flag."""
    accepted, program = record.accepted, MixedProgram()
    ceiling = accepted.loss + NEAR_TIE * record.noise + record.resolution
    ends = extent(record.loss, 1.01 * ceiling + float(record.loss.unit.min()))
    weight = _weight([record], ceiling)
    block = Block(program, None, record, ends, weight)
    block.touch(accepted)
    program.row(block.among(~accepted.tight), lower=1)
    while not deadline.passed:
        solution = program.solve(deadline.left)
        if solution.x is None or solution.bound / weight > ceiling + BIG_M_ACCURACY * (1 + ceiling):
            return
        vertex = block.vertex(solution.x)
        if vertex is not None and not block.touch(vertex):
            return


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

    def denoise(self, key: int, joint: Joint, deadline: Deadline) -> None:
        record, space, theta = joint.records[key], joint.space, joint.near
        record.prepare()
        region = record.loss.region
        if not (region.boxed and theta.any()):
            theta = bounded_cost(space, {key: region}, joint.ties.allowed, np.random.default_rng(0))
        if record.optimum(space.objective(theta)) is None:
            raise unbounded(key)
        repair = KktRepair(Joint({key: record}, space, joint.ties, theta), self.effort, alone=True)
        best = repair.incumbent
        best.start({}, {}, deadline)
        try:
            repair.run(deadline.within(0.75 * deadline.left), Goal.PROOF)
            record.accepted = best.assignment[key]
            record.candidates, record.bound = [record.accepted], min(best.bound, best.loss)
            _list_runner_up(record, deadline)
        except InvalidProblem as error:
            raise InvalidProblem(error.code, str(error), key) from error
        record.resolution = max(record.resolution, record.loss.resolution_at(record.accepted.x))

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
        verdict = StrictFeasibility(joint.space, joint.ties).check(vertices)
        return None if isinstance(verdict, Cut) else cone.narrowed(new, lazy, deadline, verdict)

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
