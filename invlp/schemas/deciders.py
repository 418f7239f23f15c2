"""The deciders of a model that has many."""

from pydantic import BaseModel, Field

from invlp.schemas.common import Body, DeciderName, Named
from invlp.schemas.estimates import Range


class DeciderQuery(Body):
    decider: DeciderName | None = Field(None, description="List only this one")
    cursor: DeciderName | None = Field(None, description="`next` from the last page")
    limit: int = Field(100, ge=1, le=1000, description="The most on one page")
    ranges: bool = Field(True, description="False leaves them out, which is faster")
    level: float | None = Field(None, gt=0, lt=1, description="Of the ranges. Default: 0.9")


class Decider(BaseModel):
    name: str = Field(description="As the experiments give it")
    experiments: int = Field(description="How many of theirs are in use")
    cost: Named = Field(description="Their own, by variable or criterion")
    ranges: dict[str, Range] | None = Field(description="Null if they were not asked for")


class DeciderPage(BaseModel):
    version: int = Field(description="The version of the estimate that this is about")
    count: int = Field(description="How many deciders the model has")
    deciders: list[Decider] = Field(description="One page of them, in the order of their names")
    next: str | None = Field(description="Pass it as `cursor` for the next page; null on the last")
