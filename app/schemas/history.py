"""Past updates, and how well they predicted."""

from pydantic import BaseModel, Field

from invlp.schemas import PredictionError as PredictionError
from invlp.schemas.archive import HistoryEntry as HistoryEntry
from invlp.schemas.archive import Step as Step


class History(BaseModel):
    history: list[HistoryEntry] = Field(description="One page of updates, oldest first")
    next: str | None = Field(description="Pass it as `cursor` for the next page; null on the last")
    prediction_error: PredictionError | None = Field(description="Null if it was not asked for")
