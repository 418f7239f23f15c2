"""A post that is solved before it is stored, so that one transaction does for both."""

from collections.abc import Callable, Mapping
from concurrent.futures import Future
from dataclasses import dataclass, field, replace
from typing import Generic, Protocol, TypeVar

from app.tasks.intake import Checked
from app.workers.messages import Call
from storage import ClaimLost, Database, Transaction
from storage.records import ChangeRow, ExperimentData, ModelRow, Solved

Receipt = TypeVar("Receipt")
Stored = TypeVar("Stored", covariant=True)


@dataclass(frozen=True)
class HeadStart:
    """Work that began on the model as `base`: either `solved`, or going on under this `claim`."""

    base: ModelRow
    solved: Solved | None
    claim: Mapping[str, object]

    def holds_for(self, model: ModelRow) -> bool:
        return (model.revision, model.last_change) == (self.base.revision, self.base.last_change)


class Draft(Protocol[Stored]):
    """New experiments that have been checked."""

    @property
    def change(self) -> ChangeRow: ...

    @property
    def new(self) -> list[ExperimentData]: ...

    def store_begun(self, tx: Transaction, start: HeadStart) -> tuple[Stored | None, bool]:
        """The receipt, and whether the head start has counted."""


@dataclass(frozen=True)
class Unstored(Generic[Receipt]):
    """Nothing is promised to the client before `receipt` is set. It is None if nothing was stored.

    Until work begins, it can be cancelled.
    """

    model: ModelRow
    spec: bytes
    check: Call
    drafted: Callable[[Checked], Draft[Receipt]]
    receipt: Future[Receipt | None] = field(default_factory=Future)


@dataclass
class Deferral(Generic[Receipt]):
    """Stores a post once. It is `queued` if that was before its solve had ended."""

    database: Database
    post: Unstored[Receipt]
    draft: Draft[Receipt]
    start: HeadStart
    queued: bool = False

    def store(self, solved: Solved | None) -> bool:
        """Whether that has committed the result. Raises `ClaimLost` if the solve is in vain."""
        if self.queued:
            return False
        try:
            with self.database.write() as tx:
                receipt, counted = self.draft.store_begun(tx, replace(self.start, solved=solved))
        except Exception as error:
            self.post.receipt.set_exception(error)
            raise ClaimLost from None
        self.post.receipt.set_result(receipt)
        if not counted:
            raise ClaimLost
        self.queued = solved is None
        return not self.queued
