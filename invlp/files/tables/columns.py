"""What the reader of a table needs to know about a model."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Self

from invlp.errors import BadInput
from invlp.schemas import ModelSpec


def require_variables(spec: ModelSpec) -> None:
    if spec.own_programs:
        raise BadInput(
            "each experiment of this model has a program of its own, which a table cannot hold; "
            "send the experiments as JSON, or give the library the model's function",
            code="no_variables",
        )


@dataclass(frozen=True)
class Columns:
    """The names that a table may have columns for. `bounds` expose a misread decimal mark.

    If `distinct`, equal inputs do not make neighbouring rows samples of one decision.
    Unless `decided`, each row is a situation of its own, and no decision is read.
    """

    inputs: Sequence[str]
    variables: Sequence[str]
    categories: Mapping[str, Sequence[str]] = field(default_factory=dict)
    bounds: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    distinct: bool = False
    decided: bool = True

    @classmethod
    def of(cls, spec: ModelSpec) -> Self:
        require_variables(spec)
        bounds = {
            each.name: (_constant(each.lower, -math.inf), _constant(each.upper, math.inf))
            for each in spec.columns
        }
        # Whole numbers are counted, not measured again, and words are often equal by chance.
        discrete = bool(spec.categories) or any(each.integer for each in spec.columns)
        distinct = discrete and spec.behavior == "varying"
        return cls(list(spec.inputs), spec.variable_names, spec.categories, bounds, distinct)

    @property
    def names(self) -> list[str]:
        return [*self.inputs, *self.variables]


def _constant(bound: object, otherwise: float) -> float:
    return float(bound) if isinstance(bound, int | float) else otherwise
