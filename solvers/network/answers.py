"""What a learner of link costs answers with. Links are known by their places."""

from dataclasses import dataclass

from solvers.arrays import Floats, Ints
from solvers.results import Notice


@dataclass(frozen=True, eq=False)
class RoutePrediction:
    """As a `Prediction`. `expected` has the mean uses of the links in `likely`."""

    route: list[int]
    confidence: float
    agreement: float
    likely: Ints
    expected: Floats


@dataclass(frozen=True, eq=False)
class LinkCosts:
    """Each `cost` is its weighted attributes plus its `effect`. Ranges are as in a `ConeReport`.

    `common` is the part of the effects that all links share.
    """

    cost: Floats
    effect: Floats
    lower: Floats
    upper: Floats
    trips: Ints
    level: float | None
    warnings: tuple[Notice, ...]
    common: float = 0.0
