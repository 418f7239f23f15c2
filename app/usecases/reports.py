"""How a change stands, as its request is told."""

from dataclasses import dataclass, replace

import orjson

import storage.changes
import storage.experiments
import storage.models
from app import views
from app.usecases.service import again, deleted
from app.views import View
from invlp.errors import BadInput, Conflict
from storage import Transaction
from storage.records import ChangeRow, ModelRow


@dataclass(frozen=True)
class Report:
    """How a change stands. It is `repeated` if an earlier request with the same key stored it."""

    model: ModelRow
    change: ChangeRow
    estimate: bytes
    experiments: list[View]
    repeated: bool = False

    def outcome(self) -> View:
        """`model` is its name by now, for the headers of the answer."""
        return {
            "model": self.model.name,
            "estimate": orjson.loads(self.estimate),
            "change": views.change(self.change),
            "warnings": list(self.change.warnings),
        }


def key_reused(key: str | None) -> Conflict:
    return Conflict(
        f"Idempotency-Key: {key!r} was used with another request; use a new key for new data",
        code="key_reused",
    )


def repeat_of(tx: Transaction, model: ModelRow, change: ChangeRow) -> Report | None:
    key = change.idempotency_key
    first = None if key is None else storage.changes.with_key(tx, model.uid, key)
    if first is None:
        return None
    if first.fingerprint != change.fingerprint:
        raise key_reused(key)
    return replace(report_of(tx, again(tx, model), first), repeated=True)


def progress(tx: Transaction, last: Report) -> Report:
    """One query, unless the change has several experiments."""
    first, *others = last.change.experiments or [0]
    if (found := storage.changes.standing(tx, last.model.uid, last.change.id, first)) is None:
        raise deleted(last.model)
    model, estimate, change, rows = found
    if change is None:
        raise BadInput("the first request with this Idempotency-Key was refused; so is this one")
    last = replace(last, model=model, estimate=views.estimate(model, estimate))
    if change.status == "pending":
        return last
    if others:
        rows = storage.experiments.among(tx, model.uid, change.experiments)
    return replace(last, change=change, experiments=list(map(views.experiment, rows)))


def report_of(tx: Transaction, model: ModelRow, change: ChangeRow) -> Report:
    rows = storage.experiments.among(tx, model.uid, change.experiments)
    estimate = views.estimate(model, storage.models.estimate(tx, model))
    return Report(model, change, estimate, [views.experiment(row) for row in rows])
