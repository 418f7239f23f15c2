"""A change that has been checked, and the transaction that stores it."""

from dataclasses import replace

import storage.changes
import storage.keys
import storage.models
from app.errors import Busy
from app.tasks.intake import Checked
from app.usecases.reports import Report, repeat_of, report_of
from app.usecases.service import again
from storage import Transaction
from storage.records import ChangeRow, ModelRow


def require_room(model: ModelRow, most: int) -> None:
    if model.pending >= most:
        raise Busy(f"the model has {model.pending:,} changes pending; try again shortly")


def store(
    name: str,
    known: ModelRow,
    spec: bytes,
    change: ChangeRow,
    checked: Checked,
    max_pending: int,
    tx: Transaction,
) -> Report | None:
    """Queue a change that was sent to `name`. None if the model no longer has this `spec`."""
    model = again(tx, known, lock=True)
    if model.epoch != known.epoch and storage.models.spec(tx, model) != spec:
        return None
    if (report := repeat_of(tx, model, change)) is not None:
        return report
    require_room(model, max_pending)
    if (key := change.idempotency_key) is not None:
        storage.keys.leave(tx, model, name, key)
    change = replace(
        change,
        experiments=checked.subjects or change.experiments,
        payload=checked.payload,
        warnings=[warning.model_dump() for warning in checked.warnings],
    )
    change = storage.changes.enqueue(tx, model, change, checked.new)
    return report_of(tx, replace(model, pending=model.pending + 1), change)
