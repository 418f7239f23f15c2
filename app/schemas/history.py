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

    cause: Cause = Field(description="What brought it about")
    created_at: datetime = Field(description="When it was made")
    subjects: list[Id] = Field([], description="The experiments added, extended or retracted")
    repaired: bool = Field(
        False, description="The nearest vertices contradicted each other or the prior"
    )
    changed: list[Id] = Field([], description="Earlier experiments whose vertex moved")
    predicted: dict[int, bool] = Field(
        {}, description="For each new experiment: had the previous estimate predicted it?"
    )


class HistoryEntry(Step, Estimate):
    """An update, and the estimate that it led to."""

    model_config = ConfigDict(allow_inf_nan=False)


class PredictionError(BaseModel):
    """Shares of wrong predictions. `estimate` is the one to stop on."""

    estimate: float | None = Field(description="The share to expect now; null if nothing tells")
    reducible: float | None = Field(description="The part of it that more data would cure")
    irreducible: float | None = Field(description="The part that the decider's variation leaves")
    over_ranges: float | None = Field(description="For inputs drawn evenly from their ranges")
    sampled: float | None = Field(description="Over the input ranges, by the admissible costs")
    missed: float | None = Field(description="Of the recent experiments, before each was known")
    contradicted: float | None = Field(description="Recent experiments that no cost explained")
    recent: int = Field(description="The number of recent experiments")


class History(BaseModel):
    history: list[HistoryEntry] = Field(description="One page of updates, oldest first")
    next: str | None = Field(description="Pass it as `cursor` for the next page; null on the last")
    prediction_error: PredictionError | None = Field(description="Null if it was not asked for")
