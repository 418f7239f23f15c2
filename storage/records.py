"""What the queries take and give."""

from dataclasses import dataclass, field, replace
from typing import Any, Self


@dataclass(frozen=True)
class ModelRow:
    uid: str
    name: str
    created_at: float
    updated_at: float
    status: str
    version: int
    revision: int
    epoch: int
    experiments: int
    set_aside: int
    last_experiment: int
    last_change: int
    pending: int
    idle_spent: float


@dataclass(frozen=True)
class ExperimentData:
    sample_count: int
    details: bytes
    inputs: bytes
    rows: bytes
    samples: bytes
    decider: bytes | None = None

    def extended(self, more: bytes) -> Self:
        count = self.sample_count + self.sample_count * len(more) // len(self.samples)
        return replace(self, sample_count=count, samples=self.samples + more)


@dataclass(frozen=True)
class ExperimentRow:
    """For showing. `rows` and `samples` are None unless they were asked for."""

    id: int
    status: str
    reason: str | None
    sample_count: int
    details: bytes
    fit: bytes | None
    change: int | None
    rows: bytes | None = None
    samples: bytes | None = None


@dataclass(frozen=True)
class ChangeRow:
    """`payload` holds new samples, or the spec with a new prior, until the change is applied."""

    kind: str
    id: int = 0
    status: str = "pending"
    attempts: int = 0
    version: int | None = None
    code: str | None = None
    reason: str | None = None
    idempotency_key: str | None = None
    fingerprint: str | None = None
    experiments: list[int] = field(default_factory=list)
    warnings: list[dict[str, Any]] = field(default_factory=list)
    payload: bytes | None = None


@dataclass(frozen=True)
class HistoryRow:
    version: int
    step: bytes
    estimate: bytes


@dataclass(frozen=True)
class Snapshot:
    """What it takes to bring a copy of a model up to date, or to build one if not `partial`.

    `state` is None if the copy is current. `records` has the data and record of each experiment.
    """

    model: ModelRow
    spec: bytes
    partial: bool
    state: bytes | None
    records: dict[int, tuple[ExperimentData, bytes]]


@dataclass(frozen=True)
class Solved:
    """The result of a solve. `entry` is None if the estimate has stayed as it was.

    `fits` has each new or altered fit, and whether it is overruled.
    """

    status: str
    experiments: int
    entry: HistoryRow | None
    state: bytes
    fits: dict[int, tuple[bytes, bool]]
    records: dict[int, bytes]


@dataclass(frozen=True)
class Claim:
    """The right to commit to one model. Only the latest `token` counts."""

    uid: str
    token: str
    due_at: float | None = None


@dataclass(frozen=True)
class WholeModel:
    """A new model with all it has. `history` ends with the entry of `solved`."""

    name: str
    spec: bytes
    created_at: float
    solved: Solved
    history: list[HistoryRow]
    experiments: dict[int, ExperimentData] = field(default_factory=dict)
    changes: list[ChangeRow] = field(default_factory=list)
    last_experiment: int = 0


@dataclass(frozen=True)
class EditedModel:
    """All that an edit replaces. `solved` is None if the fit stays. `payloads` are by change."""

    name: str
    spec: bytes
    solved: Solved | None
    experiments: dict[int, ExperimentData]
    payloads: dict[int, bytes]


@dataclass(frozen=True)
class EditRow:
    """How an edit was answered."""

    idempotency_key: str
    fingerprint: str
    etag: str
    answer: bytes
