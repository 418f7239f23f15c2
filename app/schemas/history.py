"""Past updates, and how well they predicted."""

from datetime import datetime
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from invlp.schemas import Estimate
from invlp.schemas.common import Id

Cause = Literal[
    "creation", "experiments", "retraction", "observations", "prior", "edit", "improvement"
]


class Step(BaseModel):
    """What one update did."""

    cause: Cause
    created_at: datetime
    subjects: list[Id] = Field([], description="The experiments added, extended or retracted")
    repaired: bool = False
    changed: list[Id] = Field([], description="Earlier experiments whose vertex moved")
    predicted: dict[int, bool] = Field(
        {}, description="For each new experiment: had the previous estimate predicted it?"
    )


class HistoryEntry(Step, Estimate):
    """An update, and the estimate that it led to."""

    model_config = ConfigDict(allow_inf_nan=False)


class PredictionError(BaseModel):
    """Shares of wrong predictions. `estimate` is the one to stop on."""

    estimate: float | None
    reducible: float | None = Field(description="The part of it that more data would cure")
    irreducible: float | None = Field(description="The part that the decider's variation leaves")
    over_ranges: float | None = Field(description="For inputs drawn evenly from their ranges")
    sampled: float | None = Field(description="Over the input ranges, by the admissible costs")
    missed: float | None = Field(description="Of the recent experiments, before each was known")
    contradicted: float | None = Field(description="Recent experiments that no cost explained")
    recent: int


class History(BaseModel):
    history: list[HistoryEntry]
    next: str | None
    prediction_error: PredictionError | None
