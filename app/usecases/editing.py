"""Editing a model. The new fit is found aside, and stored only if nothing has come between."""

import itertools
import time

import orjson

import storage.changes
import storage.commits
import storage.experiments
import storage.models
from app import views
from app.errors import Busy
from app.tasks import editing, updates
from app.usecases import models
from app.usecases.service import Service, again, find
from app.views import View
from invlp.schemas import Notice
from invlp.schemas.common import LARGEST_ID
from storage import NameTaken, Transaction
from storage.records import ChangeRow, EditedModel, ExperimentData, HistoryRow, ModelRow

FEWEST_ATTEMPTS = 3
Stored = tuple[dict[int, ExperimentData], set[int], list[ChangeRow]]


async def edit(service: Service, name: str, body: bytes, wait: float) -> View:
    """`wait` is for the changes that are pending, or that come between."""
    model, deadline = await service.glance(find, name), time.monotonic() + wait
    with service.news.watch(model.uid) as watcher, service.editing(model.uid):
        for attempt in itertools.count(1):
            model, spec = await service.glance(models.current, model)
            while (
                model.pending and (left := min(deadline, service.deadline) - time.monotonic()) > 0
            ):
                await watcher.wait(left)
                model, spec = await service.glance(models.current, model)
            if model.pending:
                break
            edited, warnings = await _worked_out(service, model, spec, body)
            try:
                view = await service.write(_store, model, edited)
            except NameTaken:
                raise models.taken(edited.name) from None
            if view is not None:
                return view | {"warnings": [warning.model_dump() for warning in warnings]}
            if attempt >= FEWEST_ATTEMPTS and time.monotonic() > min(deadline, service.deadline):
                break
    raise Busy("the model has changes pending or coming in; edit it once they are applied")


async def _worked_out(
    service: Service, model: ModelRow, spec: bytes, body: bytes
) -> tuple[EditedModel, list[Notice]]:
    limits = service.limits
    new, refits = await service.inspect(editing.edited_spec, spec, body, limits, uid=model.uid)
    name = orjson.loads(new)["name"]
    if name != model.name and await service.glance(storage.models.find, name):
        raise models.taken(name)
    if not refits:
        # A prior that was set aside holds the whole model, which has changed all the same.
        waiting = await service.read(storage.changes.page, model.uid, 0, None, ["set_aside"])
        if not any(change.kind == "prior" for change in waiting):
            return EditedModel(name, new, None, {}, {}), []
    stored = await service.read(_stored, model)
    seconds = updates.allowance(new, len(stored[0])) + service.settings.check_seconds
    return await service.compute(editing.refit, spec, body, limits, *stored, seconds=seconds)


def _stored(tx: Transaction, model: ModelRow) -> Stored:
    rows = storage.experiments.between(tx, model.uid, 1, LARGEST_ID)
    data = storage.experiments.load(tx, model.uid, [row.id for row in rows]) if rows else {}
    accepted = {row.id for row in rows if row.status == "accepted"}
    return data, accepted, storage.changes.page(tx, model.uid, 0, None, ["set_aside"])


def _store(tx: Transaction, known: ModelRow, edited: EditedModel) -> View | None:
    model = again(tx, known, lock=True)
    if any(getattr(model, n) != getattr(known, n) for n in ("last_change", "epoch", "set_aside")):
        return None
    # Idle work may have made versions meanwhile.
    entry, version = edited.solved and edited.solved.entry, model.version + 1
    estimate = orjson.loads(entry.estimate if entry else storage.models.estimate(tx, model))
    stored = orjson.dumps(estimate | {"version": version})
    step = editing.step().model_dump_json().encode()
    storage.commits.edit(tx, model, edited, HistoryRow(version, step, stored))
    model = again(tx, model)
    shown = orjson.loads(views.estimate(model, stored))
    return views.model(model, edited.spec) | {"estimate": shown}
