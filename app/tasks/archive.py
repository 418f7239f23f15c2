"""A model to and from its export."""

from dataclasses import replace
from datetime import UTC, datetime
from typing import Any

import orjson

import solvers
from app import packing, views
from app.schemas import ArchivedChange, HistoryEntry, Step
from app.tasks import updates
from app.tasks.cache import CachedModel
from invlp.core.compiled import CompiledModel, errors_at
from invlp.errors import BadInput
from invlp.limits import Limits
from invlp.schemas import Estimate
from invlp.schemas.archive import FORMAT, SavedFit
from invlp.sources.archive import model_of, order_of, read_archive, resume, saved_fit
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
    document, stored = orjson.loads(spec), packing.unpack_model(spec, limits)
    n, present = len(document["variables"]), {row.id for row in experiments}
    unsettled = [_archived_change(change, n, present) for change in changes]
    fit = snapshot and _saved_fit(stored, snapshot)
    archive = {
        "format": "invlp",
        "format_version": FORMAT,
        "model": document,
        "created_at": views.moment(model.created_at),
        "last_experiment": model.last_experiment,
        "experiments": [_archived_experiment(row, n) for row in experiments],
        "changes": [each for each in unsettled if each["experiments"] or each["kind"] == "prior"],
        "history": [views.entry(row) for row in history],
        "order": order_of(stored).model_dump(),
        "fit": fit and fit.model_dump(),
    }
    return orjson.dumps(archive, option=orjson.OPT_UTC_Z)


def read(body: bytes, name: str | None, limits: Limits, seconds: float) -> WholeModel:
    archive = read_archive(body, limits)
    model = model_of(archive, name, limits)
    data, accepted, experiments = {}, {}, {}
    for index, each in enumerate(archive.experiments):
        with errors_at(f"experiments[{index}]"):
            arrays = model.conditions(each), model.samples(each.observations)
            data[each.id] = packing.pack_experiment(model, *arrays, each, each.created_at)
            if each.status == "accepted":
                accepted[each.id], experiments[each.id] = arrays, model.experiment(*arrays)
                model.check_experiment(experiments[each.id])
    changes = []
    for index, change in enumerate(archive.changes):
        with errors_at(f"changes[{index}]"):
            changes.append(_change_row(model, change, index + 1))
    if accepted:
        learner, records = resume(archive, model, accepted, experiments, seconds)
    else:
        model.check()
        learner, records = model.learner(), {}
    cached = CachedModel(
        model, learner, 0, {id_: each.polyhedron for id_, each in experiments.items()}
    )
    # The last entry keeps its version and its story, and gets the estimate that was just found.
    if archive.history:
        version, step = archive.history[-1].version, _step(archive.history[-1])
    else:
        cause: Any = "experiments" if accepted else "creation"
        step = Step(cause=cause, created_at=datetime.now(UTC), subjects=list(accepted))
        version = min(len(accepted), 1)
    solved = updates.report(cached, accepted, step, version)
    solved = replace(solved, records=records | solved.records)
    history = [_history_row(each) for each in archive.history[:-1]]
    return WholeModel(
        model.spec.name,
        packing.pack_model(model),
        _timestamp(archive.created_at),
        solved,
        history + ([solved.entry] if solved.entry else []),
        data,
        changes,
        max([archive.last_experiment, *data]),
    )


def _saved_fit(model: CompiledModel, snapshot: Snapshot) -> SavedFit | None:
    held = snapshot.records
    accepted = {id_: packing.unpack_arrays(model, data) for id_, (data, _) in held.items()}
    records = {id_: record for id_, (_, record) in held.items()}
    return saved_fit(model, accepted, solvers.Checkpoint(snapshot.state or b"", records))


def _archived_experiment(row: ExperimentRow, n: int) -> dict[str, Any]:
    return {
        "id": row.id,
        "status": row.status,
        **orjson.loads(row.details),
        **views.raw_rows(row, n),
        "observations": packing.unpack(row.samples or b"", -1, n).tolist(),
        "vertex": orjson.loads(row.fit)["vertex"] if row.fit else None,
    }


def _archived_change(change: ChangeRow, n: int, present: set[int]) -> dict[str, Any]:
    archived = {field: getattr(change, field) for field in ("kind", "status", "code", "reason")}
    archived["experiments"] = [id_ for id_ in change.experiments if id_ in present]
    if change.kind == "observations":
        archived["observations"] = packing.unpack(change.payload or b"", -1, n).tolist()
    elif change.kind == "prior":
        archived["prior"] = orjson.loads(change.payload or b"")["prior"]
    return archived


def _change_row(model: CompiledModel, change: ArchivedChange, id_: int) -> ChangeRow:
    row = ChangeRow(
        change.kind,
        id_,
        change.status,
        code=change.code,
        reason=change.reason,
        experiments=change.experiments,
    )
    single = len(change.experiments) == 1
    if change.kind == "prior" and change.prior is not None and not change.experiments:
        return replace(row, payload=packing.pack_model(model.with_prior(change.prior)))
    if change.kind == "observations" and single and change.observations:
        return replace(row, payload=packing.pack(model.samples(change.observations)))
    if change.kind == "retraction" and row.experiments:
        return replace(row, experiments=sorted(set(row.experiments)))
    if change.kind == "experiments" and row.experiments:
        return row
    raise BadInput(f"its fields do not fit a change of the kind {change.kind!r}")


def _timestamp(moment: datetime) -> float:
    if not 1970 < moment.year < 9999:
        raise BadInput(f"created_at: the year {moment.year} cannot be right")
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()


def _step(entry: HistoryEntry) -> Step:
    return Step(**{field: getattr(entry, field) for field in Step.model_fields})


def _history_row(entry: HistoryEntry) -> HistoryRow:
    estimate = entry.model_dump_json(include=set(Estimate.model_fields))
    return HistoryRow(entry.version, _step(entry).model_dump_json().encode(), estimate.encode())
