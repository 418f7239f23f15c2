"""A model to and from its export. The solvers' own state stays behind: a file proves nothing."""

from dataclasses import replace
from datetime import UTC, datetime
from typing import Any

import orjson

from app import packing, views
from app.schemas import Archive, ArchivedChange, HistoryEntry, Step
from app.tasks import updates
from app.tasks.copies import Copy
from invlp.errors import BadInput
from invlp.files.text import decode
from invlp.limits import Limits
from invlp.model import Model, blaming
from invlp.schemas import Estimate, parse
from storage.records import ChangeRow, ExperimentRow, HistoryRow, ModelRow, WholeModel


def write(
    model: ModelRow,
    spec: bytes,
    experiments: list[ExperimentRow],
    changes: list[ChangeRow],
    history: list[HistoryRow],
) -> bytes:
    document = orjson.loads(spec)
    n, present = len(document["variables"]), {row.id for row in experiments}
    unsettled = [_archived_change(change, n, present) for change in changes]
    archive = {
        "format": "invlp",
        "format_version": 1,
        "model": document,
        "created_at": views.moment(model.created_at),
        "last_experiment": model.last_experiment,
        "experiments": [_archived_experiment(row, n) for row in experiments],
        "changes": [each for each in unsettled if each["experiments"] or each["kind"] == "prior"],
        "history": [views.entry(row) for row in history],
    }
    return orjson.dumps(archive, option=orjson.OPT_UTC_Z)


def read(body: bytes, name: str | None, limits: Limits, seconds: float) -> WholeModel:
    # A shell on Windows saves what is redirected as UTF-16.
    archive = parse(Archive, decode(body)[0].encode() if b"\0" in body[:4] else body, limits)
    model = Model(archive.model, limits, name=name)
    _check_order(archive)
    data, accepted, hints = {}, [], {}
    for index, each in enumerate(archive.experiments):
        with blaming(f"experiments[{index}]"):
            arrays = model.conditions(each), model.samples(each.observations)
            data[each.id] = packing.pack_experiment(model, *arrays, each, each.created_at)
            if each.status == "accepted":
                model.check_experiment(model.experiment(*arrays))
                accepted.append(each.id)
                if each.vertex is not None:
                    hints[each.id] = model.variables.vector(each.vertex, "vertex")
    changes = []
    for index, change in enumerate(archive.changes):
        with blaming(f"changes[{index}]"):
            changes.append(_change_row(model, change, index + 1))
    copy = Copy(model, model.learner())
    if accepted:
        added = updates.admit(copy, {id_: data[id_] for id_ in accepted})
        copy.learner.update(added, hints=hints, time_limit=min(model.spec.time_limit, seconds))
    else:
        model.check()
    # The last entry keeps its version and its story, and gets the estimate that was just proved.
    if archive.history:
        version, step = archive.history[-1].version, _step(archive.history[-1])
    else:
        cause: Any = "experiments" if accepted else "creation"
        step = Step(cause=cause, created_at=datetime.now(UTC), subjects=accepted)
        version = min(len(accepted), 1)
    solved = updates.report(copy, accepted, step, version)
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


def _change_row(model: Model, change: ArchivedChange, id_: int) -> ChangeRow:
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


def _check_order(archive: Archive) -> None:
    ids, versions = [e.id for e in archive.experiments], [e.version for e in archive.history]
    statuses = [change.status for change in archive.changes]
    waiting = [(each.id, each.status) for each in archive.experiments if each.status != "accepted"]
    brought = [
        (id_, change.status)
        for change in archive.changes
        if change.kind == "experiments"
        for id_ in change.experiments
    ]
    for holds, rule in (
        (ids == sorted(set(ids)), "experiments: their ids must rise"),
        (versions == sorted(set(versions)), "history: the versions must rise"),
        (statuses == sorted(statuses, reverse=True), "changes: the pending ones must come last"),
        (
            waiting == sorted(brought),
            "changes: they must list exactly the experiments not accepted",
        ),
    ):
        if not holds:
            raise BadInput(f"{rule}; import the file as it was exported")


def _timestamp(moment: datetime) -> float:
    if not 1970 < moment.year < 9999:
        raise BadInput(f"created_at: the year {moment.year} cannot be right")
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()


def _step(entry: HistoryEntry) -> Step:
    return Step(**{field: getattr(entry, field) for field in Step.model_fields})


def _history_row(entry: HistoryEntry) -> HistoryRow:
    estimate = entry.model_dump_json(include=set(Estimate.model_fields))
    return HistoryRow(entry.version, _step(entry).model_dump_json().encode(), estimate.encode())
