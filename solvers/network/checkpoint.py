"""A logit's fit as it is stored: its state, and each trip's rows of the Hessian."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field

import numpy as np
from scipy import sparse

from solvers.arrays import Floats, Ints, Sparse
from solvers.network.fitting import Point
from solvers.network.intervals import Findings
from solvers.network.usage import Usage
from solvers.packing import pack, unpack


@dataclass(frozen=True, eq=False)
class State:
    """`changes` counts the trips that came or went since all were last fitted together."""

    point: Point
    usage: Usage
    inner: bool = False
    settled: bool = True
    changes: int = 0
    effect_share: float = 1.0
    shifts: Floats = field(default_factory=lambda: np.zeros(2))
    findings: Findings = field(default_factory=Findings)


def pack_state(state: State) -> bytes:
    fields = {
        name: getattr(state, name) for name in ("inner", "settled", "changes", "effect_share")
    }
    masks = {name: mask.astype(np.intp) for name, mask in vars(state.usage).items()}
    return pack(
        fields | asdict(state.findings), vars(state.point) | masks | {"shifts": state.shifts}
    )


def unpack_state(blob: bytes, most: int = 0) -> State:
    fields, arrays = unpack(blob, most)
    variation = None if fields["variation"] is None else float(fields["variation"])
    rejected, weak = tuple(map(int, fields["rejected"])), bool(fields["weak"])
    found = Findings(rejected, weak, variation, bool(fields["uninformative"]))
    usage = Usage(arrays["taken"] != 0, arrays["shunned"] != 0)
    point = Point(arrays["values"], arrays["deviations"], arrays["multipliers"])
    flags = bool(fields["inner"]), bool(fields["settled"])
    calibration = float(fields["effect_share"]), arrays["shifts"]
    return State(point, usage, *flags, int(fields["changes"]), *calibration, found)


def pack_rows(rows: Sparse, owners: Ints, keys: Iterable[int]) -> dict[int, bytes]:
    """The `owners` rise."""
    blobs = {}
    for key in keys:
        first, last = np.searchsorted(owners, [key, key + 1])
        pointers = rows.indptr[first : last + 1]
        own = slice(pointers[0], pointers[-1])
        arrays = {"sizes": np.diff(pointers), "columns": rows.indices[own], "data": rows.data[own]}
        blobs[key] = pack({}, arrays)
    return blobs


def unpack_rows(blobs: Mapping[int, bytes], width: int, most: int = 0) -> tuple[Sparse, Ints]:
    parts = [unpack(blob, most)[1] for blob in blobs.values()]
    sizes, columns, data = (
        np.concatenate([np.zeros(0, np.intp), *(part[name] for part in parts)])
        for name in ("sizes", "columns", "data")
    )
    rows = sparse.csr_array(
        (data * 1.0, columns, np.append(0, np.cumsum(sizes))), (len(sizes), width)
    )
    rows.check_format()
    counts = np.array([len(part["sizes"]) for part in parts], np.intp)
    return rows, np.repeat(np.array(list(blobs), np.intp), counts)
