"""Models, their estimates and their history."""

import time
import uuid
from dataclasses import fields

from sqlalchemy import Connection, and_, bindparam, exc, select

from storage import experiments
from storage.errors import NameTaken
from storage.records import HistoryRow, ModelRow, Snapshot, WholeModel
from storage.tables import changes, history, models, specs, states
from storage.writes import announce

COLUMNS = [models.c[each.name] for each in fields(ModelRow)]

# The statements that run for every post are built once: building costs more than running.
_BY_NAME = select(*COLUMNS).where(models.c.name == bindparam("name"))
_BY_UID = select(*COLUMNS).where(models.c.uid == bindparam("uid"))
_LOCKED = _BY_UID.with_for_update(key_share=True)
_SPEC = select(specs.c.spec).where(specs.c.model == bindparam("uid"))
_STATE = select(states.c.state).where(states.c.model == bindparam("uid"))
_ESTIMATE = select(history.c.estimate).where(
    history.c.model == bindparam("uid"), history.c.version == bindparam("version")
)
_ITS_ESTIMATE = and_(history.c.model == models.c.uid, history.c.version == models.c.version)
WITH_ESTIMATE = select(*COLUMNS, history.c.estimate).join_from(models, history, _ITS_ESTIMATE)
_STORED = (
    select(*COLUMNS, specs.c.spec, states.c.state)
    .join_from(models, specs)
    .join(states, states.c.model == models.c.uid)
    .where(models.c.uid == bindparam("uid"))
)


def find(tx: Connection, name: str) -> ModelRow | None:
    row = tx.execute(_BY_NAME, {"name": name}).first()
    return ModelRow(*row) if row else None


def get(tx: Connection, uid: str, *, lock: bool = False) -> ModelRow | None:
    """Every write to a model locks its row first, which puts the writers in a line."""
    row = tx.execute(_LOCKED if lock else _BY_UID, {"uid": uid}).first()
    return ModelRow(*row) if row else None


def page(tx: Connection, after: str, limit: int) -> list[ModelRow]:
    query = select(*COLUMNS).where(models.c.name > after).order_by(models.c.name).limit(limit)
    return [ModelRow(*row) for row in tx.execute(query)]


def spec(tx: Connection, model: ModelRow) -> bytes:
    return bytes(tx.execute(_SPEC, {"uid": model.uid}).scalar_one())


def state(tx: Connection, model: ModelRow) -> bytes:
    return bytes(tx.execute(_STATE, {"uid": model.uid}).scalar_one())


def estimate(tx: Connection, model: ModelRow) -> bytes:
    return bytes(tx.execute(_ESTIMATE, {"uid": model.uid, "version": model.version}).scalar_one())


def entries(tx: Connection, model: ModelRow, after: int, limit: int | None) -> list[HistoryRow]:
    query = select(history.c.version, history.c.step, history.c.estimate).where(
        history.c.model == model.uid, history.c.version > after
    )
    return [HistoryRow(*row) for row in tx.execute(query.order_by(history.c.version).limit(limit))]


def latest_steps(tx: Connection, model: ModelRow, limit: int) -> list[bytes]:
    """Newest first."""
    query = select(history.c.step).where(history.c.model == model.uid)
    return list(tx.scalars(query.order_by(history.c.version.desc()).limit(limit)))


def snapshot(tx: Connection, uid: str, held: int | None) -> Snapshot | None:
    """What a copy at revision `held` lacks. None if the model has been deleted."""
    if (row := tx.execute(_STORED, {"uid": uid}).first()) is None:
        return None
    model = ModelRow(*row[:-2])
    if held == model.revision:
        return Snapshot(model, bytes(row.spec), True, None, {})
    since = held if held is not None and model.epoch <= held < model.revision else -1
    records = experiments.records(tx, uid, since) if model.experiments else {}
    return Snapshot(model, bytes(row.spec), since >= 0, bytes(row.state), records)


def create(tx: Connection, whole: WholeModel) -> ModelRow:
    now, solved = time.time(), whole.solved
    added = [change for change in whole.changes if change.kind == "experiments"]
    model = ModelRow(
        uid=uuid.uuid4().hex,
        name=whole.name,
        created_at=whole.created_at,
        updated_at=now,
        status=solved.status,
        version=whole.history[-1].version,
        revision=0,
        epoch=0,
        experiments=solved.experiments,
        set_aside=sum(len(each.experiments) for each in added if each.status == "set_aside"),
        last_experiment=whole.last_experiment,
        last_change=len(whole.changes),
        pending=sum(change.status == "pending" for change in whole.changes),
        idle_spent=0.0,
    )
    waiting = {
        "due_at": now if model.pending else None,
        "idle_at": now if model.status == "feasible" else None,
        "claim_until": 0.0,
        "claim_idle": False,
    }
    try:
        tx.execute(models.insert(), vars(model) | waiting)
    except exc.IntegrityError:
        raise NameTaken(whole.name) from None
    owner = {"model": model.uid}
    tx.execute(specs.insert(), owner | {"spec": whole.spec})
    tx.execute(states.insert(), owner | {"state": solved.state})
    tx.execute(history.insert(), [owner | vars(entry) for entry in whole.history])
    for change in whole.changes:
        tx.execute(changes.insert(), owner | vars(change))
    brought_by = {id_: change.id for change in added for id_ in change.experiments}
    experiments.insert(tx, model.uid, whole.experiments, brought_by)
    experiments.store_fits(tx, model.uid, solved, 0, new=set(solved.fits))
    return model


def delete(tx: Connection, model: ModelRow) -> None:
    tx.execute(models.delete().where(models.c.uid == model.uid))
    announce(tx, model.uid)
