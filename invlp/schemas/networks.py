"""A road network in place of a program, the ends of a trip on it, and what its links cost."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from invlp.schemas.common import Answer, Body, Name, Notice, Number, if_given

END_NAMES = ("origin", "destination", "first_link", "last_link")
EACH_LINK = "link"  # the one weight of a network without attributes, under the behavior varying
ONE_COST = "a network's links have effects that all trips share, so it has no deciders"


def as_name(value: object) -> object:
    """Links and nodes are often numbered: 7, or 7.0 in a data frame, or (7, 2) in a grid."""
    if isinstance(value, list | tuple) and value and all(type(each) is int for each in value):
        return str(tuple(value))
    whole = type(value) is int or (type(value) is float and value.is_integer())
    return str(int(value)) if whole else value  # type: ignore[call-overload]


def of_networks(description: str) -> Any:
    """A field that other models neither have nor show."""
    return if_given(description)


Place = Annotated[Name, BeforeValidator(as_name)]
Steps = Annotated[list[Place], Field(min_length=1, fail_fast=True)]
Point = Annotated[list[Number], Field(min_length=2, max_length=2)]


class Link(Body):
    """One direction of a road. A street that runs both ways is two links."""

    model_config = ConfigDict(serialize_by_alias=True)

    name: Place = Field(description="No other link may have it")
    from_: Place = Field(alias="from", description="The node that it leaves")
    to: Place = Field(description="The node that it enters")
    attributes: dict[Name, Number] = Field({}, description="By name. One that is left out is 0")
    length: Annotated[Number, Field(ge=0)] | None = of_networks(
        "By which routes are compared. By default an attribute such as `length` or `km`, or else "
        "the distance between its nodes"
    )


class Turn(Body):
    """Two links that may follow each other."""

    model_config = ConfigDict(serialize_by_alias=True)

    from_: Place = Field(alias="from", description="The link before the turn")
    to: Place = Field(description="The link after it")
    attributes: dict[Name, Number] = Field({}, description="By name. One that is left out is 0")


class NetworkSpec(Body):
    links: list[Link] = Field(min_length=1, fail_fast=True, description="Each in one direction")
    turns: Annotated[list[Turn], Field(min_length=1, fail_fast=True)] | None = Field(
        None, description="If any are given, they are the only ones permitted"
    )
    nodes: dict[Place, Point] = Field(
        {}, description="The coordinates [x, y] of each, such as longitude and latitude, for a map"
    )
    zones: list[Place] = Field(
        [], fail_fast=True, description="Nodes at which routes may start or end, but not pass"
    )

    def criteria_of(self, model: Mapping[str, Any]) -> dict[str, Any]:
        """The attributes as bare criteria. Raises `ValueError` if other fields do not suit."""
        for field in ("variables", "constraints", "inputs", "input_constraints", "offset"):
            if model[field]:
                raise ValueError(f"a model with a network has no {field}; leave them out")
        if model["deciders"]:
            raise ValueError(f"deciders: {ONE_COST}; fit a model for each group of drivers")
        if model["sense"] != "min":
            raise ValueError("drivers take the cheapest route; leave the sense out")
        if model["behavior"] == "varying" and model["prior"].reference:
            raise ValueError(
                "a network takes a prior.reference under the behavior exact only; give the "
                "weights that you are sure of as prior.known"
            )
        parts: list[Link | Turn] = [*self.links, *(self.turns or ())]
        found: dict[str, Any] = {name: {} for each in parts for name in each.attributes}
        if model["criteria"] not in ({}, found):
            raise ValueError("the criteria of a network are its attributes; leave them out")
        return model["criteria"] or found


class TripEnds(Body):
    """Of a route on a network: two nodes, or two links. They may also be given as `inputs`."""

    origin: Place | None = of_networks("On a network, the node at which the route starts")
    destination: Place | None = of_networks("The node at which it ends")
    first_link: Place | None = of_networks("In place of `origin`, the link on which it starts")
    last_link: Place | None = of_networks("In place of `destination`, the link on which it ends")


class LinkCost(BaseModel):
    model_config = ConfigDict(serialize_by_alias=True)

    name: str = Field(description="The link's")
    from_: str = Field(alias="from", description="The node that it leaves")
    to: str = Field(description="The node that it enters")
    cost: float = Field(description="Its weighted attributes plus its `effect`")
    effect: float = Field(description="What it costs more than its attributes say")
    lower: float | None = Field(description="The low end of the cost's range; null if it has none")
    upper: float | None = Field(description="The high end; null if it has none")
    trips: int = Field(description="How many of the trips in use take it")


class LinkCosts(Answer):
    version: int = Field(description="The version of the estimate that this is about")
    links: list[LinkCost] = Field(description="In the model's order, in the units of the weights")
    common: float = Field(description="The part of the effects that all links share")
    level: float | None = Field(description="If not null, the ranges are intervals at this level")
    warnings: list[Notice] = Field([], description="Reasons not to trust the ranges")
