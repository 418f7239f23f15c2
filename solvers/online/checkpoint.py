"""What the exact estimator stores."""

from collections.abc import Iterable, Mapping

import numpy as np

from solvers.admissible.cone import Cone
from solvers.admissible.cost_space import CostSpace
from solvers.arrays import csr, stack, take_rows
from solvers.denoise.record import Record
from solvers.denoise.stored import record_from, record_parts
from solvers.method.joint import Ties
from solvers.online.state import ConeStatus, State
from solvers.packing import pack, unpack
from solvers.problem.experiment import Experiment
from solvers.results import Checkpoint


def pack_record(record: Record) -> bytes:
    (fields, arrays), edges = record_parts(record), record.accepted.edges
    arrays |= {"data": edges.data, "indices": edges.indices, "indptr": edges.indptr}
    return pack(fields | {"complete": record.accepted.complete}, arrays)


def unpack_record(blob: bytes, experiment: Experiment, loss: str) -> Record:
    fields, arrays = unpack(blob)
    record = record_from((fields, arrays), experiment, loss)
    edges = csr(arrays["data"], arrays["indices"], arrays["indptr"], experiment.polyhedron.n)
    record.accepted.listed = edges, fields["complete"]
    return record


def save(state: State) -> Checkpoint:
    cone, ties, ledger = state.cone, state.ties, state.ledger
    rank = ties.span if ties.allowed else None
    fields = {"bound": state.bound, "proved": state.proved, "rank": rank}
    fields |= {"flat": cone.flat, "limit": cone.limit}
    arrays = {
        "scale": state.space.scale,
        "theta": cone.theta,
        "owners": cone.owners,
        "places": cone.places,
    }
    if state.closest is not None:
        arrays["closest"] = state.closest
    unsaved = {key: pack_record(state.records[key]) for key in sorted(ledger.unsaved)}
    ledger.unsaved.clear()
    return Checkpoint(pack(fields, arrays), unsaved)


def load(
    state: State,
    blob: bytes,
    records: Mapping[int, tuple[Experiment, bytes]],
    removed: Iterable[int],
) -> None:
    """Bring a state up to a checkpoint, without solving."""
    fields, arrays = unpack(blob)
    for key in removed:
        state.records.pop(key, None)
        state.ledger.drop(key)
    for key, (experiment, packed) in records.items():
        record = state.records[key] = unpack_record(packed, experiment, state.loss)
        state.ledger.enter(key, record)
        state.ledger.stamp(key, record)
    state.records = dict(sorted(state.records.items()))
    if (arrays["scale"] != state.space.scale).any():
        state.space = CostSpace(state.space.prior, state.space.sign, arrays["scale"])
    space, owners, places = state.space, arrays["owners"], arrays["places"]
    keys, inverse = np.unique(owners, return_inverse=True)
    blocks = [state.vertices[key].rows(space) if key else space.rows for key in keys.tolist()]
    starts = np.cumsum([0, *(block.shape[0] for block in blocks)])
    rows = take_rows(stack(blocks or [space.rows]), starts[inverse] + places)
    state.cone = Cone(space, rows, owners, places, arrays["theta"], fields["flat"], fields["limit"])
    state.cone_status, state.closest = ConeStatus.CURRENT, arrays.get("closest")
    state.bound, state.proved = fields["bound"], fields["proved"]
    state.ties = Ties(state.ties.allowed, fields["rank"] or 0)
