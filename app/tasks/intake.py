"""From the bytes of a request to what can be stored, or to the reason why not.

Parsing happens here, in a worker, so that a huge body can cost the server neither time nor memory.
"""

import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import UTC, datetime

import numpy as np

import solvers
from app import packing
from app.schemas import Step
from app.tasks import updates
from app.tasks.copies import Copy
from invlp.errors import BadInput
from invlp.files import tables
from invlp.limits import Limits
from invlp.model import Model, blaming
from invlp.names import listed
from invlp.schemas import (
    BatchBody,
    ExperimentBody,
    ModelSpec,
    Notice,
    ObservationsBody,
    PriorSpec,
    parse,
    validate,
)
from storage.records import ExperimentData, WholeModel


@dataclass(frozen=True)
class Upload:
    body: bytes = b""
    media_type: str = "application/json"
    options: tables.TableOptions | None = None

    @property
    def is_table(self) -> bool:
        kind = self.media_type.partition(";")[0].strip().lower()
        # Some clients call any text that they send text/plain.
        vague = kind in ("text/plain", "application/octet-stream")
        return kind in tables.MEDIA_TYPES and not (vague and self.body[:99].lstrip()[:1] == b"{")


@dataclass(frozen=True)
class Checked:
    """The content of a change."""

    new: list[ExperimentData] = field(default_factory=list)
    payload: bytes | None = None
    warnings: list[Notice] = field(default_factory=list)


def new_model(body: bytes, limits: Limits) -> WholeModel:
    model = Model(parse(ModelSpec, body, limits), limits)
    model.check()
    step = Step(cause="creation", created_at=datetime.now(UTC))
    solved = updates.report(Copy(model, model.learner()), (), step, 0)
    history = [solved.entry] if solved.entry else []
    return WholeModel(model.spec.name, packing.pack_model(model), time.time(), solved, history)


def experiment(spec: bytes, upload: Upload, limits: Limits) -> Checked:
    model = packing.unpack_model(spec, limits)
    new = [checked_experiment(model, parse(ExperimentBody, upload.body, limits))]
    return Checked(new, warnings=[*_out_of_range(model, new), *_unobserved(model, new)])


def batch(spec: bytes, upload: Upload, limits: Limits) -> Checked:
    model = packing.unpack_model(spec, limits)
    if upload.is_table:
        return _table(model, upload)
    bodies = parse(BatchBody, upload.body, limits).experiments
    new = []
    for index, body in enumerate(bodies):
        with blaming(f"experiments[{index}]"):
            new.append(checked_experiment(model, body))
    return Checked(new, warnings=[*_out_of_range(model, new), *_unobserved(model, new)])


def observations(spec: bytes, upload: Upload, limits: Limits, present: int) -> Checked:
    model = packing.unpack_model(spec, limits)
    samples = model.samples(parse(ObservationsBody, upload.body, limits).observations)
    limits.require("max_samples", present + len(samples), "observations of one experiment")
    return Checked(payload=packing.pack(samples))


def prior(spec: bytes, upload: Upload, limits: Limits) -> Checked:
    model = packing.unpack_model(spec, limits).with_prior(parse(PriorSpec, upload.body, limits))
    model.check()
    return Checked(payload=packing.pack_model(model))


def checked_experiment(model: Model, body: ExperimentBody) -> ExperimentData:
    data = packing.pack_experiment(model, body)
    model.check_experiment(packing.unpack_experiment(model, data))
    return data


def _table(model: Model, upload: Upload) -> Checked:
    limits = model.limits
    table = tables.read_table(
        upload.body,
        upload.media_type,
        tables.Columns.of(model.spec),
        upload.options,
        tables.TableLimits(limits.max_unpacked_bytes, limits.max_table_cells),
    )
    limits.require("max_experiments", len(table.experiments), "experiments in one table")
    new, outside = [], dict[int, solvers.Experiment]()
    for each in table.experiments:
        try:
            new.append(packing.pack_experiment(model, validate(ExperimentBody, each.body())))
            model.check_experiment(built := packing.unpack_experiment(model, new[-1]))
            outside |= {each.row: built} if built.far_outside else {}
        except BadInput as error:
            fault: dict[str, str | int] = {"row": each.row, "message": error.detail}
            raise BadInput(f"row {each.row}: {error}", code=error.code, errors=[fault]) from None
    warnings = [*table.warnings, *_out_of_range(model, new), *model.bound_warnings(outside)]
    return Checked(new, warnings=warnings)


def _out_of_range(model: Model, new: list[ExperimentData]) -> list[Notice]:
    return model.range_warnings([packing.unpack(data.inputs) for data in new])


def _unobserved(model: Model, new: list[ExperimentData]) -> Iterator[Notice]:
    n = len(model.variables)
    gaps = np.any([np.isnan(packing.unpack(each.samples, -1, n)).any(0) for each in new], axis=0)
    if names := [model.variables[place] for place in np.flatnonzero(gaps)]:
        message = f"Taken as not observed where null or left out: {listed(names)}."
        yield Notice(code="unobserved", message=message)
