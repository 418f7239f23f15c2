"""Each model's queue of work. A change is stored at once, and applied or set aside in its turn."""

import time
from collections.abc import Sequence
from dataclasses import fields, replace
from typing import Any

from sqlalchemy import Connection, and_, bindparam, func, select, true

from storage import experiments
from storage.models import COLUMNS, WITH_ESTIMATE
from storage.records import ChangeRow, ExperimentData, ExperimentRow, ModelRow
from storage.tables import changes, models
from storage.writes import QUEUED, announce, together, write

# The status of the row that `requeue` leaves behind. Its `version` is the new id.
_MOVED = "moved"
_WARM_SECONDS = 2.0

_ALL = select(*(changes.c[each.name] for each in fields(ChangeRow))).where(
    changes.c.model == bindparam("uid")
)
_ONE = and_(changes.c.model == bindparam("uid"), changes.c.id == bindparam("number"))
_BY_ID = _ALL.where(changes.c.id == bindparam("number"))
_BY_KEY = _ALL.where(changes.c.idempotency_key == bindparam("key"))
_SUBJECTS = experiments.SHOWN.order_by(None).subquery()
_STANDING = (
    WITH_ESTIMATE.add_columns(*_ALL.selected_columns, *_SUBJECTS.c)
    .outerjoin(changes, _ONE)
    .outerjoin(_SUBJECTS, true())
    .where(models.c.uid == bindparam("uid"))
)
_INSERT, _UPDATE = changes.insert(), changes.update().where(_ONE)
_UPDATE_MODEL = models.update().where(models.c.uid == bindparam("model"))


def get(tx: Connection, uid: str, id_: int) -> ChangeRow | None:
    """The id of a change that was queued again leads to its new place."""
    while row := tx.execute(_BY_ID, {"uid": uid, "number": id_}).first():
        if row.status != _MOVED:
            return ChangeRow(*row)
        id_ = row.version
    return None


def standing(
    tx: Connection, uid: str, id_: int, experiment: int
) -> tuple[ModelRow, bytes, ChangeRow | None, list[ExperimentRow]] | None:
    """A model with its estimate, a change and an experiment. None if it has been deleted."""
    keys = {"uid": uid, "number": id_, "first": experiment, "last": experiment}
    if (row := tx.execute(_STANDING, keys).first()) is None:
        return None
    at, end = len(COLUMNS), -len(_SUBJECTS.c)
    change, shown = ChangeRow(*row[at + 1 : end]), ExperimentRow(*row[end:])
    found = get(tx, uid, id_) if change.status == _MOVED else change if change.id else None
    return ModelRow(*row[:at]), bytes(row[at]), found, [shown] if shown.id else []


def with_key(tx: Connection, uid: str, key: str) -> ChangeRow | None:
    row = tx.execute(_BY_KEY, {"uid": uid, "key": key}).first()
    return ChangeRow(*row) if row else None


def next_in_line(tx: Connection, model: ModelRow) -> ChangeRow | None:
    return get(tx, model.uid, model.last_change - model.pending + 1)


def page(
    tx: Connection, uid: str, after: int, limit: int | None, statuses: Sequence[str]
) -> list[ChangeRow]:
    query = _ALL.where(changes.c.id > after, changes.c.status.in_(statuses))
    rows = tx.execute(query.order_by(changes.c.id).limit(limit), {"uid": uid})
    return [ChangeRow(*row) for row in rows]


def count_pending(tx: Connection) -> int:
    query = select(func.sum(models.c.pending)).where(models.c.due_at.is_not(None))
    return int(tx.scalar(query) or 0)


def is_warm(model: ModelRow) -> bool:
    """Whether a worker has just been done with it, and so is likely to have a copy and be free."""
    recent = time.time() - model.updated_at < _WARM_SECONDS
    return recent and model.revision > 0 and not model.pending


def enqueue(
    tx: Connection, locked: ModelRow, change: ChangeRow, new: Sequence[ExperimentData] = ()
) -> ChangeRow:
    """Give the change and its `new` experiments their ids, and store them as pending."""
    data = dict(enumerate(new, locked.last_experiment + 1))
    change = replace(
        change, id=locked.last_change + 1, experiments=list(data) or change.experiments
    )
    with together(tx):
        write(tx, _INSERT, {"model": locked.uid, **vars(change)})
        experiments.insert(tx, locked.uid, data, dict.fromkeys(data, change.id))
        update_model(
            tx,
            locked,
            last_change=change.id,
            last_experiment=locked.last_experiment + len(data),
            pending=locked.pending + 1,
            **({} if locked.pending else {"due_at": time.time()}),
        )
        if is_warm(locked):
            announce(tx, locked.uid, locked.revision, QUEUED)
    return change


def requeue(tx: Connection, locked: ModelRow, change: ChangeRow) -> ChangeRow:
    """Move a change that was set aside to the end of the queue, where it has a new id."""
    moved = ChangeRow(change.kind, change.id, _MOVED, version=locked.last_change + 1)
    update(tx, locked, change, **vars(moved))
    fresh = replace(change, status="pending", attempts=0, code=None, reason=None)
    fresh = enqueue(tx, locked, fresh)
    if change.kind == "experiments":
        experiments.hand_over(tx, locked.uid, change.experiments, fresh.id)
        update_model(tx, locked, set_aside=locked.set_aside - len(change.experiments))
    return fresh


def settle(
    tx: Connection, locked: ModelRow, change: ChangeRow, outcome: dict[str, object], **model: object
) -> None:
    """Take the change at the head of the queue off it. The model goes to the back of the line."""
    update(tx, locked, change, **outcome)
    due_at = time.time() if locked.pending > 1 else None
    update_model(tx, locked, pending=locked.pending - 1, due_at=due_at, **model)
    announce(tx, locked.uid, change.id)


def withdraw(tx: Connection, locked: ModelRow, change: ChangeRow) -> None:
    """Leave nothing of a change that was set aside, unless it has been queued again since."""
    query = changes.delete().where(_ONE, changes.c.status == "set_aside")
    deleted = tx.execute(query, {"uid": locked.uid, "number": change.id})
    if deleted.rowcount and change.kind == "experiments":
        ids = list(experiments.load(tx, locked.uid, change.experiments))
        experiments.remove(tx, locked.uid, ids)
        update_model(tx, locked, set_aside=locked.set_aside - len(ids))


def update(tx: Connection, locked: ModelRow, change: ChangeRow, **values: object) -> None:
    write(tx, _UPDATE, {"uid": locked.uid, "number": change.id, **values})


def update_model(tx: Connection, locked: ModelRow, **values: Any) -> ModelRow:
    write(tx, _UPDATE_MODEL, {"model": locked.uid, **values})
    return ModelRow(**{name: values.get(name, old) for name, old in vars(locked).items()})
