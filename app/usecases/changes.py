"""The one road of every change: checked, stored, solved in a worker, committed, answered."""

import contextlib
import hashlib
import time
from collections.abc import Awaitable, Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import storage.changes
import storage.experiments
import storage.models
from app import views
from app.errors import WorkerLost
from app.schemas.changes import ChangeKind, ChangeStatus
from app.tasks.intake import Checked, Upload
from app.usecases import paging
from app.usecases.drafts import require_room, store
from app.usecases.models import current, with_spec
from app.usecases.notifications import Watcher
from app.usecases.reports import Report, progress, repeat_of, report_of
from app.usecases.service import Service, addressed, again, find
from app.views import View
from invlp.errors import BadInput, Conflict, NotFound
from storage import Transaction, Unreachable
from storage.records import ChangeRow, ModelRow

__all__ = ["Report", "Upload", "WaitOptions", "discard", "page", "retry", "show", "submit"]


@dataclass(frozen=True)
class WaitOptions:
    """How long the client waits for the update, and the key under which it may try again."""

    wait: float = 30.0
    key: str | None = None


async def submit(
    service: Service,
    name: str,
    kind: ChangeKind,
    subjects: Sequence[int],
    upload: Upload,
    waiting: WaitOptions,
    check: Callable[[ModelRow, bytes], Awaitable[Checked]],
) -> Report:
    """`check` is given the model and its spec, and says what is to be stored."""
    change = ChangeRow(kind, experiments=list(subjects), idempotency_key=waiting.key)
    if waiting.key is None:
        model, spec = await service.read_small(with_spec, name)
        report = None
    else:
        # A request that an earlier release stored must keep its fingerprint.
        options = str(upload.options).removesuffix(" decider=None")
        digest = hashlib.sha256(f"{kind} {change.experiments} {options}".encode())
        digest.update(upload.body)
        change = replace(change, fingerprint=digest.hexdigest())
        model, spec, report = await service.read_small(_opened_with_key, name, change)
    call, most, wait = None, service.settings.max_pending, waiting.wait
    with service.notifier.watch(model.uid) as watcher:
        if report is not None and report.change.status == "pending":
            # Its notification may have come before the watch began.
            report = await service.read(progress, report)
        while report is None:
            require_room(model, most)
            draft = partial(store, name, model, spec, change, await check(model, spec), most)
            began = time.monotonic()
            report, call = await service.enqueue(draft, model, wait)
            wait = max(wait - (time.monotonic() - began), 0)
            if report is None:
                model, spec = await service.read_small(current, model)
        report = await _settled(service, watcher, report, wait)
    if call and report.change.status != "pending":
        call.cancel()
    if report.change.status == "set_aside":
        await _refuse(service, report, keep=report.repeated)
    return report


def _opened_with_key(
    tx: Transaction, name: str, change: ChangeRow
) -> tuple[ModelRow, bytes, Report | None]:
    """With the report on the first request, if this is a repeat."""
    model = addressed(tx, name, change.idempotency_key or "", change.fingerprint or "")
    return model, storage.models.spec(tx, model), repeat_of(tx, model, change)


async def retry(service: Service, name: str, id_: int, wait: float) -> View:
    model = await service.read_small(find, name)
    with service.notifier.watch(model.uid) as watcher:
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
    look = service.read_one if len(report.change.experiments) <= 1 else service.read
    while report.change.status == "pending":
        if (left := min(deadline, service.deadline) - time.monotonic()) <= 0:
            break
        await watcher.wait(left)
        # The change is stored, so an outage from here on must not read as a refusal.
        with contextlib.suppress(Unreachable):
            report = await look(progress, report)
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


def _requeue(tx: Transaction, model: ModelRow, id_: int, most: int) -> Report:
    model = again(tx, model, lock=True)
    change = _existing(tx, model, id_)
    if change.status != "set_aside":
        if change.id != id_:  # An earlier retry has moved it, and this is a repeat.
            return report_of(tx, model, change)
        raise Conflict(
            f"change {id_} is {change.status}, and only one that was set aside can be retried",
            code="not_set_aside",
        )
    require_room(model, most)
    if change.kind == "experiments":
        change = replace(change, experiments=_still_wanted(tx, model, change))
    change = storage.changes.requeue(tx, model, change)
    return report_of(tx, again(tx, model), change)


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
