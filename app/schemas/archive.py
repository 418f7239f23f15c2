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
    id: Id = Field(description="Kept by an import")
    status: ExperimentStatus = Field("accepted", description="Whether the model uses it")
    created_at: datetime = Field(description="When it was stored")
    vertex: Vector | None = Field(
        None, description="The accepted decision, from which an import starts"
    )


class ArchivedChange(Body):
    """A change that was pending, or had been set aside, at the time of the export."""

    kind: ChangeKind = Field(description="What it does")
    status: Literal["pending", "set_aside"] = Field(description="Whether it waits or has failed")
    experiments: list[Id] = Field(
        [], description="The ids of those that it adds, extends or retracts"
    )
    observations: Observations | None = Field(None, description="The samples that it adds")
    prior: PriorSpec | None = Field(None, description="The prior that it sets")
    code: str | None = Field(None, pattern=r"^[a-z_]{1,40}$", description="Why it was set aside")
    reason: str | None = Field(None, description="The same in words")


class Archive(Body):
    format: Literal["invlp"] = Field(description="Tells an export from a model")
    format_version: Literal[1] = Field(description="Every later release reads this one")
    model: ModelSpec = Field(description="The model's fields")
    created_at: datetime = Field(description="When the model was created")
    last_experiment: int = Field(
        0, ge=0, le=LARGEST_ID // 2, description="The greatest id that was ever given"
    )
    experiments: list[ArchivedExperiment] = Field(
        fail_fast=True, description="In the order of their ids"
    )
    changes: list[ArchivedChange] = Field(
        [], fail_fast=True, description="Those that are not applied"
    )
    history: list[HistoryEntry] = Field(
        [], fail_fast=True, description="Every update, oldest first"
    )
