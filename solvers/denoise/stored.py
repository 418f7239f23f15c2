"""A record as fields and arrays, to which an estimator adds its own."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from solvers.admissible.vertex import Vertex
from solvers.denoise.record import Cut, Record
from solvers.problem.experiment import Experiment

Parts = tuple[dict[str, Any], dict[str, NDArray[Any]]]


def record_parts(record: Record) -> Parts:
    fields = {
        "keys": [hex(vertex.key) for vertex in record.candidates],
        "losses": [vertex.loss for vertex in record.candidates],
        "accepted": record.candidates.index(record.accepted),
        "numbers": [record.bound, record.noise, record.resolution],
        "flags": record.flags,
        "cuts": [[(key, hex(sides)) for key, sides in cut.terms] for cut in record.cuts],
    }
    return fields, {"x": np.array([vertex.x for vertex in record.candidates])}


def record_from(parts: Parts, experiment: Experiment, loss: str) -> Record:
    fields, arrays = parts
    record = Record(experiment, loss, arrays["x"][0])
    record.candidates = [
        Vertex(record.polyhedron, x, int(key, 16), value)
        for x, key, value in zip(arrays["x"], fields["keys"], fields["losses"], strict=True)
    ]
    record.accepted, record.tested = record.candidates[fields["accepted"]], record.candidates[0]
    record.bound, record.noise, record.resolution = fields["numbers"]
    record.overruled, record.near_tie, record.poor_fit = fields["flags"]
    record.cuts = [
        Cut(tuple((key, int(sides, 16)) for key, sides in cut)) for cut in fields["cuts"]
    ]
    return record
