"""The records that `initial_search` would give, for many small programs at once."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from solvers.admissible.vertex import Vertex
from solvers.arrays import Floats, Ints, rows_to_bits
from solvers.denoise.loss import LOSSES
from solvers.denoise.record import Record
from solvers.geometry.corners import all_corners, are_vertices
from solvers.geometry.scaled import ScaledStack
from solvers.problem.experiment import Experiment
from solvers.problem.stacks import stacks_of
from solvers.tolerances import DUST

MOST_LISTED = 16  # basic solutions. No repair asks for more, and noise seldom leaves more open.


def stacked_records(experiments: Sequence[Experiment], loss: str) -> dict[int, Record]:
    """By place. Those with a tie for the nearest vertex, or too many vertices, are left out."""
    found = {}
    for places, stack in stacks_of(experiments):
        records = [Record(experiments[place], loss) for place in places]
        seen = np.array([each.experiment.observations for each in records])
        z = stack.lift(seen)
        observed = are_vertices(stack, z)
        for record, distance in zip(records, _infeasibilities(stack, z), strict=True):
            record.experiment.infeasibility = distance
        at, off = np.flatnonzero(observed), np.flatnonzero(~observed)
        for k in _filled(records, stack, seen, at, z[at]):
            found[places[k]] = record = records[k]
            record.bound = record.accepted.loss
        if len(off) and (corners := all_corners(stack.take(off))) is not None:
            done = _filled(records, stack, seen, off[corners[0]], corners[1][:, None])
            found |= {places[k]: records[k] for k in done}
    return found


def _infeasibilities(stack: ScaledStack, z: Floats) -> list[float]:
    """`Experiment.infeasibility` for one point in each region."""
    units, beyond = stack.unit[:, :, : stack.n], (-stack.slack(z)).max(axis=2)[:, 0].clip(min=0)
    normals = np.linalg.norm(stack.matrix / units, axis=2)
    lengths = np.hstack([units[:, 0], 1 / np.where(normals > 0, normals, np.inf)])
    return list(np.linalg.norm(beyond * lengths, axis=1).tolist())


def _filled(
    records: list[Record], stack: ScaledStack, seen: Floats, owners: Ints, z: Floats
) -> Iterator[int]:
    """Give the `owners` the nearest of these vertices, as if they had no others."""
    if not len(owners):
        return
    loss = LOSSES[records[0].loss_name](seen[0], stack.regions[0])
    units, counts = stack.unit[:, 0, : stack.n], np.bincount(owners)
    order = np.lexsort((loss.norm(z[:, 0, : stack.n] * units[owners] - seen[owners, 0]), owners))
    order = order[np.arange(len(order)) - (counts.cumsum() - counts)[owners[order]] < MOST_LISTED]
    owners, z = owners[order], z[order]
    regions, samples = stack.take(owners), seen[owners, 0]
    keys, points = rows_to_bits(regions.tight(z)), regions.decision(regions.snap(z))[:, 0]
    losses = loss.norm(points - samples).tolist()
    starts = np.flatnonzero(np.diff(owners, prepend=-1))
    measures = loss.of_others(samples[starts], (points - samples)[starts], units[owners[starts]])
    spans = np.array([owners[starts], starts, [*starts[1:], len(owners)]]).T.tolist()
    for (owner, start, end), resolution, noise in zip(spans, *measures, strict=True):
        record, distinct = records[owner], dict[int, Vertex]()
        for k in range(start, end):
            if keys[k] not in distinct:
                distinct[keys[k]] = Vertex(record.polyhedron, points[k], keys[k], losses[k])
        record.candidates = record.accepted, *others = list(distinct.values())
        record.bound = losses[end - 1] if counts[owner] > MOST_LISTED else math.inf
        record.resolution, record.noise_scale = resolution + DUST * losses[start], noise
        if (others[0].loss if others else record.bound) > losses[start] + record.resolution:
            yield owner
