"""The one road of every change: checked, stored, solved in a worker, committed, answered."""

import contextlib
import hashlib
import time
from collections.abc import Awaitable, Callable, Sequence
from dataclasses import dataclass, replace

import orjson

import storage.changes
import storage.experiments
import storage.models
from app import views
from app.errors import Busy, WorkerLost
from app.schemas.changes import ChangeKind, ChangeStatus
from app.settings import Settings
from app.tasks.intake import Checked, Upload
from app.usecases import paging
from app.usecases.models import current
from app.usecases.news import Watcher
from app.usecases.service import Service, again, deleted, find, opened
from app.views import View
from app.workers.runner import Handed
from invlp.errors import BadInput, Conflict, NotFound
from storage import Transaction, Unreachable, claims
from storage.records import ChangeRow, ExperimentRow, ModelRow

__all__ = ["Patience", "Report", "Upload", "discard", "page", "retry", "show", "submit"]


@dataclass(frozen=True)
class Patience:
    """How long the client waits for the update, and the key under which it may try again."""

    wait: float = 30.0
    key: str | None = None


@dataclass(frozen=True)
class Report:
    """How a change stands. It is `repeated` if an earlier request with the same key stored it."""

    model: ModelRow
    change: ChangeRow
    estimate: bytes
    experiments: list[View]
    repeated: bool = False

    def outcome(self) -> View:
        return {
            "estimate": orjson.loads(self.estimate),
            "change": views.change(self.change),
            "warnings": list(self.change.warnings),
        }


async def submit(
    service: Service,
    name: str,
    kind: ChangeKind,
    subjects: Sequence[int],
    upload: Upload,
    patience: Patience,
    check: Callable[[ModelRow, bytes], Awaitable[Checked]],
) -> Report:
    """`check` is given the model and its spec, and says what is to be stored."""
    change = ChangeRow(kind, experiments=list(subjects), idempotency_key=patience.key)
    if patience.key is not None:
        digest = hashlib.sha256(f"{kind} {change.experiments} {upload.options}".encode())
        digest.update(upload.body)
        change = replace(change, fingerprint=digest.hexdigest())
    model, spec, estimate = await service.glance(opened, name)
    with service.news.watch(model.uid) as watcher:
        report = None if patience.key is None else await service.glance(_repeat, model, change)
        while report is None:
            _require_room(model, service.settings.max_pending)
            checked = await check(model, spec)
            draft = _Draft(model, spec, estimate, change, checked, service.settings)
            if (report := await service.enqueue(draft.store)) is None:
                model, spec = await service.glance(current, model)
                estimate = b""
        report = await _settled(service, watcher, report, patience.wait)
    if report.change.status == "set_aside":
        await _refuse(service, report, keep=report.repeated)
    return report


async def retry(service: Service, name: str, id_: int, wait: float) -> View:
    model = await service.glance(find, name)
    with service.news.watch(model.uid) as watcher:
        report = await service.write(_requeue, model, id_, service.settings.max_pending)
        service.dispatch.wake()
        report = await _settled(service, watcher, report, wait)
    if report.change.status == "set_aside":
        await _refuse(service, report, keep=True)
    return {"experiments": report.experiments, **report.outcome()}


async def show(service: Service, name: str, id_: int) -> View:
    return views.change(await service.read(lambda tx: _existing(tx, find(tx, name), id_)))


async def discard(service: Service, name: str, id_: int) -> None:
    def write(tx: Transaction) -> None:
        model = again(tx, find(tx, name), lock=True)
        change = _existing(tx, model, id_)
        if change.status != "set_aside":
            raise Conflict(
                f"change {id_} is {change.status}, and only one that was set aside can be "
                "discarded; retract its experiments instead",
                code="not_set_aside",
            )
        storage.changes.withdraw(tx, model, change)

    await service.write(write)


async def page(
    service: Service, name: str, cursor: str | None, limit: int, status: ChangeStatus | None
) -> View:
    after, statuses = (
        paging.after(cursor),
        [status] if status else ["pending", "applied", "set_aside"],
    )
    rows = await service.read(
        lambda tx: storage.changes.page(tx, find(tx, name).uid, after, limit + 1, statuses)
    )
    rows, following = paging.cut(rows, limit, lambda row: row.id)
    return {"changes": [views.change(row) for row in rows], "next": following}


async def _settled(service: Service, watcher: Watcher, report: Report, seconds: float) -> Report:
    """The report once the change is no longer pending, or after that long."""
    watcher.change, deadline = report.change.id, time.monotonic() + seconds
    look = service.glance if len(report.experiments) <= 1 else service.read
    while report.change.status == "pending":
        if (left := min(deadline, service.deadline) - time.monotonic()) <= 0:
            break
        await watcher.wait(left)
        # The change is stored, so an outage from here on must not read as a refusal.
        with contextlib.suppress(Unreachable):
            report = await look(_progress, report)
    return report


async def _refuse(service: Service, report: Report, *, keep: bool) -> None:
    change = report.change
    if change.code == "set_aside":
        # The data may be perfectly good, so they are kept.
        raise WorkerLost(
            f"{change.reason}. Change {change.id} is stored but set aside, and the model goes on "
            "without it until it is retried",
            code="set_aside",
        )
    if not keep:
        await service.write(
            lambda tx: storage.changes.withdraw(tx, again(tx, report.model, lock=True), change)
        )
    raise BadInput(change.reason or "the change was set aside", code=change.code)


def _existing(tx: Transaction, model: ModelRow, id_: int) -> ChangeRow:
    change = storage.changes.get(tx, model.uid, id_)
    if change is None:
        raise NotFound(f"the model {model.name!r} has no change {id_}")
    return change


def _require_room(model: ModelRow, most: int) -> None:
    if model.pending >= most:
        raise Busy(f"the model has {model.pending:,} changes pending; try again shortly")


@dataclass(frozen=True)
class _Draft:
    """A change that was checked against this `spec`. The `estimate` of then may be empty."""

    known: ModelRow
    spec: bytes
    estimate: bytes
    change: ChangeRow
    checked: Checked
    settings: Settings

    def store(self, tx: Transaction, may_claim: bool) -> tuple[Report | None, Handed | None]:
        """There is no report if the model has been edited since."""
        model, checked = again(tx, self.known, lock=True), self.checked
        if model.epoch != self.known.epoch and storage.models.spec(tx, model) != self.spec:
            return None, None
        if (report := _repeat(tx, model, self.change)) is not None:
            return report, None
        _require_room(model, self.settings.max_pending)
        claim, values = None, dict[str, object]()
        if may_claim and checked.new and not model.pending:
            claim, values = claims.fresh(model.uid, self.settings.lease_seconds)
        change = replace(
            self.change,
            experiments=checked.subjects or self.change.experiments,
            payload=checked.payload,
            warnings=[warning.model_dump() for warning in checked.warnings],
        )
        change = storage.changes.enqueue(tx, model, change, checked.new, **values)
        model = replace(model, pending=model.pending + 1)
        if not (checked.new and self.estimate and model.version == self.known.version):
            report = _report(tx, model, change)
        data = dict(zip(change.experiments, checked.new, strict=False))
        rows = (
            ExperimentRow(id_, "pending", None, each.sample_count, each.details, None, change.id)
            for id_, each in data.items()
        )
        report = report or Report(
            model, change, views.estimate(model, self.estimate), list(map(views.experiment, rows))
        )
        return report, Handed(claim, model, self.spec, change, data) if claim else None


def _requeue(tx: Transaction, model: ModelRow, id_: int, most: int) -> Report:
    model = again(tx, model, lock=True)
    change = _existing(tx, model, id_)
    if change.status != "set_aside":
        if change.id != id_:  # An earlier retry has moved it, and this is a repeat.
            return _report(tx, model, change)
        raise Conflict(
            f"change {id_} is {change.status}, and only one that was set aside can be retried",
            code="not_set_aside",
        )
    _require_room(model, most)
    if change.kind == "experiments":
        change = replace(change, experiments=_still_wanted(tx, model, change))
    change = storage.changes.requeue(tx, model, change)
    return _report(tx, again(tx, model), change)


def _still_wanted(tx: Transaction, model: ModelRow, change: ChangeRow) -> list[int]:
    """The experiments of a change that have not been retracted since."""
    ids = [row.id for row in storage.experiments.among(tx, model.uid, change.experiments)]
    if not ids:
        raise Conflict(
            f"the experiments of change {change.id} have all been retracted; discard it",
            code="retracted",
        )
    settled = model.last_change - model.pending
    for later in storage.changes.page(tx, model.uid, settled, None, ["pending"]):
        if later.kind == "retraction" and (both := set(later.experiments) & set(ids)):
            raise Conflict(
                f"experiment {min(both)} is about to be retracted; retry once change "
                f"{later.id} is applied",
                code="retracted",
            )
    return ids


def _repeat(tx: Transaction, model: ModelRow, change: ChangeRow) -> Report | None:
    key = change.idempotency_key
    first = None if key is None else storage.changes.with_key(tx, model.uid, key)
    if first is None:
        return None
    if first.fingerprint != change.fingerprint:
        raise Conflict(
            f"Idempotency-Key: {key!r} was used with another request; use a new key for new data",
            code="key_reused",
        )
    return replace(_report(tx, again(tx, model), first), repeated=True)


def _progress(tx: Transaction, last: Report) -> Report:
    if (found := storage.changes.standing(tx, last.model.uid, last.change.id)) is None:
        raise deleted(last.model)
    model, estimate, change = found
    if change is None:
        raise BadInput("the first request with this Idempotency-Key was refused; so is this one")
    if change.status == "pending":
        return replace(last, model=model, estimate=views.estimate(model, estimate))
    return replace(_report(tx, model, change, estimate), repeated=last.repeated)


def _report(tx: Transaction, model: ModelRow, change: ChangeRow, estimate: bytes = b"") -> Report:
    rows = storage.experiments.among(tx, model.uid, change.experiments)
    estimate = views.estimate(model, estimate or storage.models.estimate(tx, model))
    return Report(model, change, estimate, [views.experiment(row) for row in rows])
