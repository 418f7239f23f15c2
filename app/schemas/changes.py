"""Stored experiments, and the changes that bring them in or correct them."""

from datetime import datetime
from typing import Literal

from pydantic import BaseModel, Field

from invlp.schemas import Estimate, Fit, Notice, Suggestion
from invlp.schemas.common import InputValues

ExperimentStatus = Literal["pending", "accepted", "set_aside"]
ChangeStatus = Literal["pending", "applied", "set_aside"]
ChangeKind = Literal["experiments", "retraction", "observations", "prior"]


class ExperimentView(Fit):
    id: int
    status: ExperimentStatus
    reason: str | None = Field(None, description="Why it was set aside")
    change: int | None = Field(description="The change that brought it; null after an import")
    inputs: InputValues
    samples: int
    label: str | None
    observed_at: str | None
    created_at: datetime
    observations: list[dict[str, float | None]] | None = None
    A: list[list[float]] | None = None
    b: list[float] | None = None


class ExperimentPage(BaseModel):
    experiments: list[ExperimentView]
    next: str | None


class Change(BaseModel):
    """One entry in a model's queue of work."""

    id: int
    kind: ChangeKind
    status: ChangeStatus
    experiments: list[int]
    version: int | None = Field(description="The version of the estimate that it led to")
    code: str | None = Field(description="Why it was set aside")
    reason: str | None


class ChangePage(BaseModel):
    changes: list[Change]
    next: str | None


class Outcome(BaseModel):
    """With status 202 the change is still pending, and the estimate is the one before it."""

    change: Change
    estimate: Estimate
    warnings: list[Notice] = Field(description="About this request")


class ExperimentOutcome(Outcome):
    experiment: ExperimentView
    suggestion: Suggestion | None = None


class BatchOutcome(Outcome):
    experiments: list[ExperimentView]
