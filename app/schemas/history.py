"""Past updates, and how well they predicted."""

from pydantic import BaseModel, Field

from invlp.schemas.archive import HistoryEntry as HistoryEntry
from invlp.schemas.archive import Step as Step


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
