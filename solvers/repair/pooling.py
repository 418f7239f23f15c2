"""Experiments with equal polyhedra, as one.

Where no ties are allowed, and the prior forces none, one cost gives them all the same vertex. A
loss is a sum over observations, so pooling theirs is exact. Unpooled, every pair of their
vertices would need a cut of its own.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from solvers.admissible.cost_space import CostSpace
from solvers.admissible.vertex import Vertex
from solvers.arrays import null_space
from solvers.deadline import Deadline
from solvers.denoise.record import Record
from solvers.geometry.scaled import Scaled
from solvers.method.incumbent import Incumbent
from solvers.method.interface import Goal, Repair
from solvers.method.joint import Joint
from solvers.problem.experiment import Experiment
from solvers.tolerances import TINY


@dataclass(frozen=True)
class Pooled:
    """Each pool goes by the id of its first member."""

    joint: Joint
    members: Mapping[int, Sequence[int]]


class Pools:
    """Keeps the pooled records, with their candidates, for as long as their members stay."""

    def __init__(self) -> None:
        self._records: dict[tuple[Record, ...], Record] = {}

    def of(self, joint: Joint) -> Pooled | None:
        """None if there is nothing to pool."""
        if joint.ties.allowed:
            return None
        groups: dict[bytes, list[int]] = {}
        for key, record in joint.records.items():
            groups.setdefault(record.experiment.polyhedron.digest, []).append(key)
        if len(groups) == len(joint.records):
            return None
        members, records = dict[int, list[int]](), dict[int, Record]()
        known, self._records = self._records, {}
        for keys in groups.values():
            own = tuple(joint.records[key] for key in keys)
            if len(keys) == 1 or _may_tie(own[0].polyhedron.scaled, joint.space):
                records |= dict(zip(keys, own, strict=True))
                members |= {key: [key] for key in keys}
                continue
            pool = self._records[own] = known.get(own) or _pooled(own)
            pool.cuts = own[0].cuts  # A cut is about polyhedra, so it holds for both.
            records[keys[0]], members[keys[0]] = pool, keys
        if not self._records:
            return None
        return Pooled(replace(joint, records=dict(sorted(records.items()))), members)


def _may_tie(region: Scaled, space: CostSpace) -> bool:
    """Whether decisions can differ along a direction that changes no cost in the prior."""
    if not region.criteria and not space.equalities[:, :-1].any():
        return False
    costs = region.criteria.cost(space.objective(np.eye(space.p))) * region.unit[: region.n]
    costs /= np.abs(costs).max(axis=1, keepdims=True).clip(min=TINY)
    rows = np.vstack([costs, region.equalities])
    return len(rows) < region.n or bool(null_space(rows).size)


def _pooled(records: Sequence[Record]) -> Record:
    observations = np.vstack([record.experiment.observations for record in records])
    return Record(Experiment(records[0].experiment.polyhedron, observations), records[0].loss_name)


class PooledRepair:
    """Solves the pooled problem, and hands its vertices and its bound to the members."""

    def __init__(
        self, incumbent: Incumbent, pooled: Pooled, repair_of: Callable[[Joint, Deadline], Repair]
    ) -> None:
        self.incumbent, self._pooled, self._repair_of = incumbent, pooled, repair_of
        self._repair: Repair | None = None

    def run(self, deadline: Deadline, goal: Goal) -> None:
        best, members = self.incumbent, self._pooled.members
        if best.proved:
            return
        repair = self._repair = self._repair or self._repair_of(self._pooled.joint, deadline)
        inner, endless = repair.incumbent, Deadline(math.inf)
        start = {key: _same(best.assignment[key], record) for key, record in inner.records.items()}
        inner.offer(start, endless, best.theta)
        inner.start({}, {}, deadline)
        repair.run(deadline, goal)
        assignment = {
            member: _same(vertex, best.records[member])
            for key, vertex in inner.assignment.items()
            for member in members[key]
        }
        best.offer(dict(sorted(assignment.items())), endless, inner.theta)
        matched = best.loss <= inner.loss + best.tolerance + inner.tolerance
        best.raise_bound(best.loss if inner.proved and matched else min(inner.bound, best.loss))


def _same(vertex: Vertex, record: Record) -> Vertex:
    """This vertex as a candidate of a record with an equal polyhedron."""
    twin = record.candidate(vertex.polyhedron.scaled.lift(vertex.x))
    twin.listed = twin.listed or vertex.listed
    return twin
