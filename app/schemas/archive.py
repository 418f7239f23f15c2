"""A whole model as one document."""

from datetime import datetime
from typing import Literal

from pydantic import Field

from app.schemas.changes import ChangeKind, ExperimentStatus
from app.schemas.history import HistoryEntry
from invlp.schemas.common import LARGEST_ID, Body, Id, Observations, Vector
from invlp.schemas.experiments import ExperimentBody
from invlp.schemas.models import ModelSpec, PriorSpec


class ArchivedExperiment(ExperimentBody):
    id: Id
    status: ExperimentStatus = "accepted"
    created_at: datetime
    vertex: Vector | None = None


class ArchivedChange(Body):
    """A change that was pending, or had been set aside, at the time of the export."""

    kind: ChangeKind
    status: Literal["pending", "set_aside"]
    experiments: list[Id] = []
    observations: Observations | None = None
    prior: PriorSpec | None = None
    code: str | None = Field(None, pattern=r"^[a-z_]{1,40}$")
    reason: str | None = None


class Archive(Body):
    format: Literal["invlp"]
    format_version: Literal[1]
    model: ModelSpec
    created_at: datetime
    last_experiment: int = Field(0, ge=0, le=LARGEST_ID // 2)
    experiments: list[ArchivedExperiment] = Field(fail_fast=True)
    changes: list[ArchivedChange] = Field([], fail_fast=True)
    history: list[HistoryEntry] = Field([], fail_fast=True)
