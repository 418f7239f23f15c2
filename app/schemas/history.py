"""Past updates, and how well they predicted."""

from pydantic import BaseModel, Field

from invlp.schemas import HistoryEntry, PredictionError


class History(BaseModel):
    history: list[HistoryEntry] = Field(description="One page of updates, oldest first")
    next: str | None = Field(description="Pass it as `cursor` for the next page; null on the last")
    prediction_error: PredictionError | None = Field(description="Null if it was not asked for")
