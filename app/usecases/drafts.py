"""A change that has been checked, and the transaction that stores it."""

from dataclasses import dataclass, replace

import storage.changes
import storage.keys
import storage.models
from app import views
from app.errors import Busy
from app.settings import Settings
from app.tasks.intake import Checked
from app.usecases.reports import Report, repeat_of, report_of
from app.usecases.service import again
from storage import Transaction
from storage.records import ChangeRow, ExperimentRow, ModelRow


def require_room(model: ModelRow, most: int) -> None:
    if model.pending >= most:
        raise Busy(f"the model has {model.pending:,} changes pending; try again shortly")


@dataclass(frozen=True)
class Draft:
    """A change that was checked against this `spec`. The `estimate` of then may be empty.

    `name` is the one that the request was sent to.
    """

    name: str
    known: ModelRow
    spec: bytes
    estimate: bytes
    change: ChangeRow
    checked: Checked
    settings: Settings

    def store(self, tx: Transaction) -> Report | None:
        """There is no report if the model has been edited since."""
        model, checked = again(tx, self.known, lock=True), self.checked
        if model.epoch != self.known.epoch and storage.models.spec(tx, model) != self.spec:
            return None
        if (report := repeat_of(tx, model, self.change)) is not None:
            return report
        require_room(model, self.settings.max_pending)
        if (key := self.change.idempotency_key) is not None:
            storage.keys.leave(tx, model, self.name, key)
        change = replace(
            self.change,
            experiments=checked.subjects or self.change.experiments,
            payload=checked.payload,
            warnings=[warning.model_dump() for warning in checked.warnings],
        )
        change = storage.changes.enqueue(tx, model, change, checked.new)
        model = replace(model, pending=model.pending + 1)
        if checked.new and self.estimate and model.version == self.known.version:
            # No need to read back what has just been written.
            rows = (
                ExperimentRow(id_, "pending", None, new.sample_count, new.details, None, change.id)
                for id_, new in zip(change.experiments, checked.new, strict=True)
            )
            shown = list(map(views.experiment, rows))
            return Report(model, change, views.estimate(model, self.estimate), shown)
        return report_of(tx, model, change)
