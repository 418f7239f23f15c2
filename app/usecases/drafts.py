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
from app.workers.unstored import HeadStart
from storage import Transaction, commits
from storage.records import ChangeRow, ExperimentData, ExperimentRow, ModelRow, Solved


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

    @property
    def new(self) -> list[ExperimentData]:
        return self.checked.new

    def store(self, tx: Transaction) -> Report | None:
        """There is no report if the model has been edited since."""
        return self.store_begun(tx, None)[0]

    def store_begun(self, tx: Transaction, start: HeadStart | None) -> tuple[Report | None, bool]:
        model, checked = again(tx, self.known, lock=True), self.checked
        if model.epoch != self.known.epoch and storage.models.spec(tx, model) != self.spec:
            return None, False
        if (report := repeat_of(tx, model, self.change)) is not None:
            return report, False
        require_room(model, self.settings.max_pending)
        if (key := self.change.idempotency_key) is not None:
            storage.keys.leave(tx, model, self.name, key)
        change = replace(
            self.change,
            experiments=checked.subjects or self.change.experiments,
            payload=checked.payload,
            warnings=[warning.model_dump() for warning in checked.warnings],
        )
        start = start if start and start.holds_for(model) else None
        if start and (solved := start.solved) and solved.entry:
            model, change = commits.apply_unstored(tx, model, change, checked.new, solved)
            return self._report(model, change, solved.entry.estimate, solved), True
        claim = start.claim if start else {}
        change = storage.changes.enqueue(tx, model, change, checked.new, **claim)
        model = replace(model, pending=model.pending + 1)
        if checked.new and self.estimate and model.version == self.known.version:
            return self._report(model, change, self.estimate), bool(start)
        return report_of(tx, model, change), bool(start)

    def _report(
        self, model: ModelRow, change: ChangeRow, estimate: bytes, solved: Solved | None = None
    ) -> Report:
        """Without reading back what has just been written."""
        status, shown = "accepted" if solved else "pending", []
        for id_, each in zip(change.experiments, self.checked.new, strict=True):
            fit = solved.fits[id_][0] if solved else None
            row = ExperimentRow(id_, status, None, each.sample_count, each.details, fit, change.id)
            shown.append(views.experiment(row))
        return Report(model, change, views.estimate(model, estimate), shown)
