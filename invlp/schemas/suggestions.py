"""Which experiment to run next."""

from pydantic import BaseModel, Field, StrictBool

from invlp.schemas.common import Answer, Body, DeciderName, InputValues, Value, if_given
from invlp.schemas.models import ProgramSpec, Strategy
from invlp.schemas.networks import TripEnds, of_networks


class Choice(Body):
    strategy: Strategy | None = Field(None, description="Default: the model's")
    seed: int = Field(0, ge=0, lt=2**63, description="Another seed gives another draw")
    count: int = Field(1, ge=1, le=100, description="Further ones go in `alternatives`")
    exact: bool = Field(False, description="The exact η, for small models")
    decider: DeciderName | None = if_given("Whom it is for. Default: a newcomer")


class SuggestOptions(Choice):
    candidates: int | None = Field(None, ge=1, description="How many inputs to try")
    seconds: float = Field(2.0, gt=0, le=60, description="The time budget")
    fix: list[str] = Field([], description="NAME=VALUE holds an input at a value")


class Candidate(TripEnds):
    inputs: dict[str, Value] = Field(
        {}, description="A number, or a category's word, for each input"
    )
    program: ProgramSpec | None = Field(
        None, description="In place of inputs, if the model's criteria are given by name alone"
    )


class RankBody(Choice):
    candidates: list[Candidate] = Field(
        min_length=1, fail_fast=True, description="The situations to choose among"
    )
    exact: StrictBool = Field(False, description="The exact η, for small models")


class Alternative(BaseModel):
    inputs: InputValues = Field(description="A number, or a category's word, for each input")
    eta: float = Field(
        description="The paper's η: how far an admissible cost can lie from explaining the "
        "predicted decision"
    )
    information: float = Field(description="Expected information, in bits")
    index: int | None = Field(None, description="Its place among the caller's candidates")
    origin: str | None = of_networks("On a network, where the trip starts, as in `inputs`")
    destination: str | None = of_networks("Where it ends")


class Suggestion(Alternative, Answer):
    strategy: Strategy = Field(description="The one that chose it")
    version: int = Field(description="The version of the estimate that this is about")
    alternatives: list[Alternative] = Field(
        description="Further suggestions, if `count` asked for them"
    )
    tried: int = Field(description="How many inputs were compared")
    exhausted: bool = Field(description="None of the inputs tried can teach anything more")
    message: str | None = Field(description="Says why, if `exhausted`")
    eta_bound: float | None = Field(
        None,
        description="No permitted inputs have a greater `eta`. Null unless the strategy "
        "`asp_global` searched them",
    )


class Score(BaseModel):
    index: int = Field(description="Its place among the candidates")
    feasible: bool = Field(description="Whether its program has an optimum")
    eta: float | None = Field(description="As in a suggestion; null unless it is feasible")
    information: float | None = Field(
        description="Expected information, in bits; null unless it is feasible"
    )


class Ranking(Suggestion):
    scores: list[Score] = Field(description="One for each candidate")
