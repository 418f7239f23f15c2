"""A post that is solved before it is stored, so that one transaction does for both."""

from collections.abc import Callable, Mapping
from concurrent.futures import Future
from dataclasses import dataclass, field
from typing import Generic, Protocol, TypeVar

from app.workers.link import Tick
from app.workers.process import Worker
from storage import Transaction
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
    check: Callable[[Worker, Tick], Draft[Receipt]]
    receipt: Future[Receipt | None] = field(default_factory=Future)
