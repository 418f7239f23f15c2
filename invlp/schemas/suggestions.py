"""Which experiment to run next."""

from pydantic import BaseModel, Field, StrictBool

from invlp.schemas.common import Answer, Body, InputValues, Value
from invlp.schemas.models import Strategy


class Choice(Body):
    strategy: Strategy | None = Field(None, description="Default: the model's")
    seed: int = Field(0, ge=0, lt=2**63)
    count: int = Field(1, ge=1, le=100, description="Further ones go in `alternatives`")
    exact: bool = Field(False, description="The exact η, for small models")


class SuggestOptions(Choice):
    candidates: int | None = Field(None, ge=1, description="How many inputs to try")
    seconds: float = Field(2.0, gt=0, le=60, description="The time budget")
    fix: list[str] = Field([], description="NAME=VALUE holds an input at a value")


class Candidate(Body):
    inputs: dict[str, Value]


class RankBody(Choice):
    candidates: list[Candidate] = Field(min_length=1, fail_fast=True)
    exact: StrictBool = False


class Alternative(BaseModel):
    inputs: InputValues
    eta: float
    information: float = Field(description="Expected information, in bits")
    index: int | None = Field(None, description="Its place among the caller's candidates")


class Suggestion(Alternative, Answer):
    strategy: Strategy
    version: int
    alternatives: list[Alternative]
    tried: int
    exhausted: bool = Field(description="None of the inputs tried can teach anything more")
    message: str | None


class Score(BaseModel):
    index: int
    feasible: bool
    eta: float | None
    information: float | None


class Ranking(Suggestion):
    scores: list[Score]
