"""The derived state as stored: a version byte, then zlib of a JSON header and raw arrays."""

import json
import zlib
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from solvers.admissible.cone import Cone
from solvers.admissible.cost_space import CostSpace
from solvers.admissible.vertex import Vertex
from solvers.arrays import stack
from solvers.denoise.record import Cut, Record
from solvers.errors import SolverFailure
from solvers.method.joint import Ties
from solvers.online.state import Standing, State
from solvers.problem.experiment import Experiment
from solvers.results import Checkpoint

FORMAT = 1


def pack(fields: dict[str, Any], arrays: dict[str, NDArray[Any]]) -> bytes:
    stored = {
        name: array.astype("<f8" if array.dtype.kind == "f" else "<i8")
        for name, array in arrays.items()
    }
    layout = {name: [array.dtype.str, array.shape] for name, array in stored.items()}
    header = json.dumps([fields, layout]).encode()
    body = b"".join([header, b"\n", *(array.tobytes() for array in stored.values())])
    return bytes([FORMAT]) + zlib.compress(body, 1)


def unpack(blob: bytes) -> tuple[dict[str, Any], dict[str, NDArray[Any]]]:
    if blob[0] != FORMAT:
        raise SolverFailure(f"the stored state has format {blob[0]}; this release reads {FORMAT}")
    header, _, body = zlib.decompress(blob[1:]).partition(b"\n")
    fields, layout = json.loads(header)
    arrays, offset = {}, 0
    for name, (kind, shape) in layout.items():
        arrays[name] = np.frombuffer(body, kind, int(np.prod(shape)), offset).reshape(shape).copy()
        offset += arrays[name].nbytes
    return fields, arrays


def pack_record(record: Record) -> bytes:
    edges = record.accepted.edges
    fields = {
        "keys": [hex(vertex.key) for vertex in record.candidates],
        "losses": [vertex.loss for vertex in record.candidates],
        "accepted": record.candidates.index(record.accepted),
        "complete": record.accepted.complete,
        "numbers": [record.bound, record.noise, record.resolution],
        "flags": record.flags,
        "cuts": [[(key, hex(sides)) for key, sides in cut.terms] for cut in record.cuts],
    }
    arrays = {
        "x": np.array([vertex.x for vertex in record.candidates]),
        "data": edges.data,
        "indices": edges.indices,
        "indptr": edges.indptr,
    }
    return pack(fields, arrays)


def unpack_record(blob: bytes, experiment: Experiment, loss: str) -> Record:
    fields, arrays = unpack(blob)
    record, polyhedron = Record(experiment, loss), experiment.polyhedron
    record.candidates = [
        Vertex(polyhedron, x, int(key, 16), value)
        for x, key, value in zip(arrays["x"], fields["keys"], fields["losses"], strict=True)
    ]
    record.accepted = record.candidates[fields["accepted"]]
    parts = arrays["data"], arrays["indices"], arrays["indptr"]
    edges = sparse.csr_array(parts, shape=(len(parts[2]) - 1, polyhedron.n))
    record.accepted.listed = edges, fields["complete"]
    record.bound, record.noise, record.resolution = fields["numbers"]
    record.overruled, record.near_tie, record.poor_fit = fields["flags"]
    record.cuts = [
        Cut(tuple((key, int(sides, 16)) for key, sides in cut)) for cut in fields["cuts"]
    ]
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
    rows = stack([space.rows[:0], *blocks])[starts[inverse] + places]
    state.cone = Cone(space, rows, owners, places, arrays["theta"], fields["flat"], fields["limit"])
    state.standing, state.closest = Standing.CURRENT, arrays.get("closest")
    state.bound, state.proved = fields["bound"], fields["proved"]
    state.ties = Ties(state.ties.allowed, fields["rank"] or 0)
