"""A model to and from its export."""

from dataclasses import replace
from datetime import UTC, datetime
from typing import Any

import orjson

import solvers
from app import packing, views
from app.schemas import ArchivedChange, HistoryEntry
from app.tasks import updates
from app.tasks.cache import CachedModel
from invlp.core.compiled import CompiledModel, errors_at
from invlp.core.names import Floats
from invlp.errors import BadInput
from invlp.limits import Limits
from invlp.schemas import Estimate
from invlp.schemas.archive import SavedFit
from invlp.sources import archive
from storage.records import ChangeRow, ExperimentRow, HistoryRow, ModelRow, Snapshot, WholeModel


def write(
    model: ModelRow,
    spec: bytes,
    experiments: list[ExperimentRow],
    changes: list[ChangeRow],
    history: list[HistoryRow],
    snapshot: Snapshot | None,
    limits: Limits,
) -> bytes:
    """`snapshot` is that of a model whose fit goes into the export."""
    stored = packing.unpack_model(spec, limits)
    widths = {row.id: len(_samples(row).T) for row in experiments}
    unsettled = [_archived_change(change, widths) for change in changes]
    return archive.document(
        stored,
        views.moment(model.created_at),
        model.last_experiment,
        [_archived_experiment(stored, row) for row in experiments],
        [views.entry(row) for row in history],
        _saved_fit(stored, snapshot) if snapshot else None,
        [each for each in unsettled if each["experiments"] or each["kind"] == "prior"],
    )


def read(body: bytes, name: str | None, limits: Limits, seconds: float) -> WholeModel:
    export = archive.Export(body, name, limits)
    model, document, changes = export.model, export.archive, []
    data = {
        each.id: packing.pack_experiment(model, *export.arrays[each.id], each, each.created_at)
        for each in document.experiments
    }
    for index, change in enumerate(document.changes):
        with errors_at(f"changes[{index}]"):
            changes.append(_change_row(export, change, index + 1))
    learner, records = export.resume(seconds)
    cached = CachedModel(model, learner, 0, dict(export.accepted))
    solved = updates.report(cached, export.accepted, *export.last_step())
    history = [_history_row(each) for each in document.history[:-1]]
    return WholeModel(
        model.spec.name,
        packing.pack_model(model),
        _timestamp(document.created_at),
        replace(solved, records=records | solved.records),
        history + ([solved.entry] if solved.entry else []),
        data,
        changes,
        export.last_experiment,
    )


def _saved_fit(model: CompiledModel, snapshot: Snapshot) -> SavedFit | None:
    held = snapshot.records
    accepted = {id_: packing.unpack_arrays(model, data) for id_, (data, _) in held.items()}
    records = {id_: record for id_, (_, record) in held.items()}
    return archive.saved_fit(model, accepted, solvers.Checkpoint(snapshot.state or b"", records))


def _samples(row: ExperimentRow) -> Floats:
    return packing.unpack(row.samples or b"", row.sample_count, -1)


def _archived_experiment(model: CompiledModel, row: ExperimentRow) -> archive.Fields:
    conditions, samples = packing.unpack_conditions(model, b"", row.rows or b""), _samples(row)
    vertex = orjson.loads(row.fit)["vertex"] if row.fit else None
    return archive.experiment_fields(row.id, row.status, row.details, conditions, samples, vertex)


def _archived_change(change: ChangeRow, widths: dict[int, int]) -> dict[str, Any]:
    archived = {field: getattr(change, field) for field in ("kind", "status", "code", "reason")}
    archived["experiments"] = [id_ for id_ in change.experiments if id_ in widths]
    if change.kind == "observations" and archived["experiments"]:
        n = widths[change.experiments[0]]
        archived["observations"] = packing.unpack(change.payload or b"", -1, n).tolist()
    elif change.kind == "prior":
        archived["prior"] = orjson.loads(change.payload or b"")["prior"]
    return archived


def _change_row(export: archive.Export, change: ArchivedChange, id_: int) -> ChangeRow:
    row = ChangeRow(
        change.kind,
        id_,
        change.status,
        code=change.code,
        reason=change.reason,
        experiments=change.experiments,
    )
    model, single = export.model, len(change.experiments) == 1
    if change.kind == "prior" and change.prior is not None and not change.experiments:
        return replace(row, payload=packing.pack_model(model.with_prior(change.prior)))
    if change.kind == "observations" and single and change.observations:
        held = export.arrays.get(change.experiments[0])
        samples = model.samples(change.observations, held[0].program if held else None)
        return replace(row, payload=packing.pack(samples))
    if change.kind == "retraction" and row.experiments:
        return replace(row, experiments=sorted(set(row.experiments)))
    if change.kind == "experiments" and row.experiments:
        return row
    raise BadInput(f"its fields do not fit a change of the kind {change.kind!r}")


def _timestamp(moment: datetime) -> float:
    if not 1970 < moment.year < 9999:
        raise BadInput(f"created_at: the year {moment.year} cannot be right")
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()


def _history_row(entry: HistoryEntry) -> HistoryRow:
    estimate = entry.model_dump_json(include=set(Estimate.model_fields))
    return HistoryRow(
        entry.version, archive.step_of(entry).model_dump_json().encode(), estimate.encode()
    )
