"""Derived state as it is stored: a version byte, then zlib of a JSON header and raw arrays."""

import json
import math
import zlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solvers.errors import SolverFailure

FORMAT = 2  # Raise it when a checkpoint's fields change. Every earlier format is still read.
SMALL_BYTES = 2**14


def pack(fields: dict[str, Any], arrays: dict[str, NDArray[Any]]) -> bytes:
    stored = {
        name: array.astype("<f8" if array.dtype.kind == "f" else "<i8")
        for name, array in arrays.items()
    }
    layout = {name: [array.dtype.str, array.shape] for name, array in stored.items()}
    header = json.dumps([fields, layout]).encode()
    body = b"".join([header, b"\n", *(array.tobytes() for array in stored.values())])
    # The default tables take longer to clear than a small record takes to pack.
    packer = zlib.compressobj(1, memLevel=4 if len(body) < SMALL_BYTES else 8)
    return bytes([FORMAT]) + packer.compress(body) + packer.flush()


def unpack(blob: bytes, most: int = 0) -> tuple[dict[str, Any], dict[str, NDArray[Any]]]:
    """`most` limits the unpacked bytes, unless it is 0."""
    if not 1 <= blob[0] <= FORMAT:
        raise SolverFailure(
            f"the stored state has format {blob[0]}; this release reads up to {FORMAT}"
        )
    unpacker = zlib.decompressobj()
    header, _, body = unpacker.decompress(blob[1:], most).partition(b"\n")
    if not unpacker.eof:
        raise SolverFailure("the stored state is cut short, or too large")
    fields, layout = json.loads(header)
    arrays, offset = {}, 0
    for name, (kind, shape) in layout.items():
        arrays[name] = np.frombuffer(body, kind, math.prod(shape), offset).reshape(shape).copy()
        offset += arrays[name].nbytes
    return fields, arrays
