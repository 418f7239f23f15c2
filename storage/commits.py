"""The ways in which a claim ends. Those of its holder raise `ClaimLost` if it is lost."""

import time
from collections.abc import Mapping, Set
from dataclasses import replace

from sqlalchemy import Connection, bindparam, exc

from storage import answers, changes, claims, experiments, keys, models
from storage.errors import NameTaken
from storage.records import (
    ChangeRow,
    Claim,
    EditedModel,
    ExperimentData,
    HistoryRow,
    ModelRow,
    Solved,
)
from storage.tables import history, specs, states
from storage.writes import announce, together, write

# Idle work waits this long after an update, in case another post follows.
IDLE_DELAY = 1.0

_UPDATE_STATE = states.update().where(states.c.model == bindparam("uid"))
_INSERT_ENTRY = history.insert()


def apply(
    tx: Connection,
    claim: Claim,
    change: ChangeRow,
    data: Mapping[int, ExperimentData],
    solved: Solved,
) -> None:
    """`data` holds the change's experiments as they are after it."""
    model = claims.lock(tx, claim)
    adding = change.kind == "experiments"
    values: dict[str, object] = {}
    if change.kind == "retraction":
        accepted = model.experiments - solved.experiments
        values["set_aside"] = model.set_aside - (_remove(tx, model, change) - accepted)
    elif change.kind == "observations":
        for id_, each in data.items():
            experiments.replace(tx, model.uid, id_, each)
    elif change.kind == "prior":
        tx.execute(specs.update().where(specs.c.model == model.uid), {"spec": change.payload})
    with together(tx):
        values |= _store(tx, model, solved, new=data.keys() if adding else set()) | _idle(solved)
        outcome = {"status": "applied", "version": values["version"], "payload": None}
        epoch = model.epoch if adding else model.revision + 1
        changes.settle(tx, model, change, outcome, epoch=epoch, **values)


def _idle(solved: Solved) -> dict[str, object]:
    """A changed model gets a new budget for idle work."""
    due = time.time() + IDLE_DELAY if solved.status == "feasible" else None
    return {"idle_spent": 0.0, "idle_at": due}


def discard(tx: Connection, claim: Claim, change: ChangeRow) -> None:
    """Apply the retraction of experiments that had all been set aside."""
    model = claims.lock(tx, claim)
    left = model.set_aside - _remove(tx, model, change)
    outcome = {"status": "applied", "version": model.version}
    changes.settle(tx, model, change, outcome, set_aside=left, **claims.FREE)


def _remove(tx: Connection, model: ModelRow, change: ChangeRow) -> int:
    """Returns how many of its experiments were still there."""
    ids = [row.id for row in experiments.among(tx, model.uid, change.experiments)]
    experiments.remove(tx, model.uid, ids)
    answers.forget(tx, model)  # Some may be about a decider who is now deleted.
    return len(ids)


def edit(tx: Connection, locked: ModelRow, edited: EditedModel, entry: HistoryRow) -> None:
    """Needs no claim, since no change is pending, and takes away that of any idle work."""
    try:
        changes.update_model(tx, locked, name=edited.name)
    except exc.IntegrityError:
        raise NameTaken(edited.name) from None
    if edited.name != locked.name:
        keys.leave_all(tx, locked)
    tx.execute(specs.update().where(specs.c.model == locked.uid), {"spec": edited.spec})
    for id_, data in edited.experiments.items():
        experiments.replace(tx, locked.uid, id_, data)
    for id_, payload in edited.payloads.items():
        changes.update(tx, locked, ChangeRow("", id_), payload=payload)
    solved = edited.solved or Solved(
        locked.status, locked.experiments, None, models.state(tx, locked), {}, {}
    )
    values = _store(tx, locked, replace(solved, entry=entry), new=set())
    changes.update_model(tx, locked, epoch=locked.revision + 1, **values | _idle(solved))
    announce(tx, locked.uid)


def set_aside(tx: Connection, claim: Claim, change: ChangeRow, code: str, reason: str) -> None:
    model = claims.lock(tx, claim)
    count = model.set_aside + (len(change.experiments) if change.kind == "experiments" else 0)
    outcome: dict[str, object] = {"status": "set_aside", "code": code, "reason": reason}
    changes.settle(tx, model, change, outcome, set_aside=count, **claims.FREE)


def count_attempt(tx: Connection, claim: Claim, change: ChangeRow) -> None:
    """The change stays at the head of its queue, and its model goes to the back of the line."""
    model = claims.lock(tx, claim)
    changes.update(tx, model, change, attempts=change.attempts + 1)
    changes.update_model(tx, model, due_at=time.time(), **claims.FREE)


def improve(tx: Connection, claim: Claim, solved: Solved | None, spent: float, more: bool) -> None:
    """End a turn of idle work, which has brought the time `spent` to this total."""
    model = claims.lock(tx, claim)
    values = claims.FREE if solved is None else _store(tx, model, solved, new=set())
    idle_at = time.time() if more else None
    changes.update_model(tx, model, idle_spent=spent, idle_at=idle_at, **values)
    announce(tx, model.uid)


def _store(tx: Connection, model: ModelRow, solved: Solved, new: Set[int]) -> dict[str, object]:
    """Write what is derived, and return the values for the model's row."""
    revision = model.revision + 1
    experiments.store_fits(tx, model.uid, solved, revision, new)
    write(tx, _UPDATE_STATE, {"uid": model.uid, "state": solved.state})
    values: dict[str, object] = {"revision": revision, **claims.FREE}
    if solved.entry is not None:
        write(tx, _INSERT_ENTRY, {"model": model.uid, **vars(solved.entry)})
        values |= {
            "version": solved.entry.version,
            "status": solved.status,
            "experiments": solved.experiments,
            "updated_at": time.time(),
        }
    return values
