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
from solvers.tuning import Tuning


def stacked_records(experiments: Sequence[Experiment], loss: str) -> dict[int, Record]:
    """By place. Those with a tie for the nearest vertex, or too many vertices, are left out."""
    found = {}
    for places, stack in stacks_of(experiments):
        records = [Record(experiments[place], loss) for place in places]
        seen = np.array([each.experiment.observations for each in records])
        z = stack.lift(seen)
        observed = are_vertices(stack, z)
        at, off = np.flatnonzero(observed), np.flatnonzero(~observed)
        found |= {places[k]: records[k] for k in _filled(records, stack, seen, at, z[at], None)}
        if len(off) and (corners := all_corners(stack.take(off))) is not None:
            owners, points = off[corners[0]], corners[1][:, None]
            done = _filled(records, stack, seen, owners, points, Tuning().first_listed)
            found |= {places[k]: records[k] for k in done}
    return found


def _filled(
    records: list[Record],
    stack: ScaledStack,
    seen: Floats,
    owners: Ints,
    z: Floats,
    most: int | None,
) -> Iterator[int]:
    """Give the `owners` these vertices: all that they have, or without `most` the observed one."""
    if not len(owners):
        return
    first, regions = records[0], stack.take(owners)
    loss = LOSSES[first.loss_name](first.experiment.observations, stack.regions[0])
    keys, points = rows_to_bits(regions.tight(z)), regions.decision(regions.snap(z))[:, 0]
    samples = seen[owners, 0]
    losses = loss.norm(points - samples)
    order = np.lexsort((losses, owners))
    starts = np.flatnonzero(np.diff(owners[order], prepend=-1))
    best, ends = order[starts], [*starts[1:].tolist(), len(order)]
    resolutions, noises = loss.of_others(
        samples[best], (points - samples)[best], regions.unit[best, 0, : stack.n]
    )
    values, ranked = losses.tolist(), order.tolist()
    spans = owners[best].tolist(), starts.tolist(), ends, resolutions.tolist(), noises.tolist()
    for owner, start, end, resolution, noise in zip(*spans, strict=True):
        record, distinct = records[owner], dict[int, int]()
        for k in ranked[start:end]:
            distinct.setdefault(keys[k], k)
        listed = list(distinct.values())
        record.bound = least = values[listed[0]]
        record.resolution, record.noise_scale = resolution + DUST * least, noise
        if most is not None:
            record.bound = values[listed[most]] if len(listed) > most else math.inf
        if len(listed) > 1 and values[listed[1]] <= least + record.resolution:
            continue
        listed = [k for k in listed if values[k] <= record.bound + resolution]
        record.candidates = [
            Vertex(record.polyhedron, x, keys[k], values[k])
            for k, x in zip(listed, points[listed], strict=True)
        ]
        record.accepted = record.candidates[0]
        yield owner
