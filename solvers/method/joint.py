"""The joint (P1), as it is handed to a method."""

from collections.abc import Mapping
from dataclasses import dataclass

from solvers.admissible.cost_space import CostSpace
from solvers.arrays import Floats
from solvers.denoise.record import Record


@dataclass(frozen=True)
class Ties:
    """If ties are not `allowed`, the cost must make each vertex the only optimum.

    If they are, it must only not be orthogonal to every edge. `span` is then the dimension that
    the edges of all experiments span, and else 0.
    """

    allowed: bool
    span: int = 0


@dataclass(frozen=True)
class Joint:
    """(P1) for all of these experiments. `near` is a θ to start from, and `bound` is known."""

    records: Mapping[int, Record]
    space: CostSpace
    ties: Ties
    near: Floats
    bound: float = 0.0
