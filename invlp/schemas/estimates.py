"""What has been learned, and how far it can be trusted."""

from typing import Literal

from pydantic import BaseModel, Field

from invlp.schemas.common import LARGEST_ID, Answer, Body, Named, Notice, Numbers, Value
from invlp.schemas.models import Status


class Estimate(Answer):
    version: int = Field(ge=0, le=LARGEST_ID // 2)
    experiments: int
    pending: int = Field(0, description="Changes that are stored but not yet applied")
    status: Status
    loss: float
    loss_bound: float
    cost: Named
    center: Named
    closest: Named | None
    reference_distance: float | None
    warnings: list[Notice]
    variation: float | None = Field(
        None, description="The disturbance's size relative to the cost, if the behavior is varying"
    )


class Setting(Body):
    """The circumstances of one decision: the inputs, and further rows A x <= b."""

    inputs: dict[str, Value] = {}
    A: list[Numbers] | None = Field(None, fail_fast=True)
    b: Numbers | None = None


class PredictBody(Setting):
    using: Literal["cost", "center", "closest"] = "cost"


class Prediction(Answer):
    decision: Named
    confidence: float = Field(description="The chance that the next decision here is this one")
    agreement: float = Field(description="The share of the costs that fit, which lead to it")
    expected: Named = Field(description="The mean decision")
    version: int
    warnings: list[Notice] = []
    gap: float = Field(
        0.0, description="If an integer program was cut short: the most that it could still gain"
    )


class Inequality(BaseModel):
    """Σ coefficients × cost >= lower, learned from `experiment`."""

    coefficients: Named
    lower: float = 0.0
    experiment: int


class Range(BaseModel):
    """A side is null if it is unbounded, or if time ran out: then `known` is false."""

    lower: float | None
    upper: float | None
    known: bool = True


class Cone(Answer):
    version: int
    inequalities: list[Inequality] | None
    complete: bool
    ranges: dict[str, Range]
    exact: bool
    scale: str
    hidden: list[Named] = Field(description="Directions that the data cannot reveal")
    level: float | None = Field(
        None, description="If not null, `ranges` are intervals at this level"
    )
    warnings: list[Notice] = Field([], description="Reasons not to trust the ranges")
    order: list[tuple[str, str]] = Field(
        [], description="The established comparisons that no others imply, as [lower, higher]"
    )
    most_useful: str | None = Field(None, description="The cost that it would help most to know")


class Solution(BaseModel):
    vertices: list[Named]
    closest: Named | None
    reference_distance: float | None


class Solutions(BaseModel):
    version: int
    experiments: list[int] = Field(description="The ids that `vertices` are in the order of")
    solutions: list[Solution]
    complete: bool


class Accuracy(BaseModel):
    wrong: float = Field(description="The share of held-out decisions that were missed")
    error: float = Field(description="Their mean Euclidean distance from the prediction")


class Validation(Answer):
    """Cross-validation. A behavior is null if it cannot be fitted to these experiments."""

    version: int
    exact: Accuracy | None = None
    varying: Accuracy | None = None
    baseline: Accuracy = Field(description="Of the best guess that needs no program")
    best: Literal["exact", "varying", "baseline"]
    guess: str = Field(description="What the baseline is")
    held_out: int = Field(description="The number of decisions that were predicted")
    message: str


class Replayed(BaseModel):
    id: int
    observed: dict[str, float | None]
    predicted: Named


class Replay(Answer):
    """What the estimate decides in the latest experiments. It was fitted to them."""

    version: int
    experiments: list[Replayed]
