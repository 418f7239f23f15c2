"""The choice among alternatives that a model states, if it states one."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Self

from invlp.schemas import ModelSpec
from invlp.schemas.models import Affine, Quantity


@dataclass(frozen=True)
class Choices:
    """The `alternatives` sum to 1, or to at most 1 if `optional`, and are integer if `whole`.

    By alternative, `availability` has the input that bounds it, and `attributes` those that
    concern it alone. They get the values in `fill` where it is not available.
    """

    alternatives: Sequence[str]
    optional: bool
    whole: bool
    availability: Mapping[str, str]
    attributes: Mapping[str, Sequence[str]]
    fill: Mapping[str, float | str]

    @classmethod
    def of(cls, spec: ModelSpec) -> Self | None:
        rows = [
            row
            for row in spec.constraints
            if len(row.coefficients) > 1 and 1 in (row.equals, row.upper)
            if all(value == 1 for value in row.coefficients.values())
        ]
        variables = [each for each in spec.columns if rows and each.name in rows[0].coefficients]
        if len(rows) != 1 or any(each.lower != 0 for each in variables):
            return None
        bounds = [(each.name, each.upper) for each in variables]
        bounds += [
            (name, row.upper)
            for row in spec.constraints
            for name, value in row.coefficients.items()
            if len(row.coefficients) == 1 and value == 1 and name in rows[0].coefficients
        ]
        whole = all(each.integer for each in variables)
        # Any other bound of a share is an amount, which no gap implies.
        flags = {name for name, each in spec.inputs.items() if whole or each.integer or each.values}
        attributes, fill = defaultdict(list), dict[str, float | str]()
        for name, (owner, *others) in _concerned(spec).items():
            if owner in rows[0].coefficients and not others:
                attributes[owner].append(name)
                words, (low, high) = spec.inputs[name].categories, spec.inputs[name].range
                fill[name] = words[0] if words else min(max(0.0, low), high)
        return cls(
            [each.name for each in variables],
            rows[0].equals is None and rows[0].lower in (None, 0),
            whole,
            {
                name: str(bound)
                for name, bound in bounds
                if isinstance(bound, str) and bound in flags
            },
            dict(attributes),
            fill,
        )


def _concerned(spec: ModelSpec) -> dict[str, set[str | None]]:
    """For each input, the variables whose coefficients it is in, and None if it is in a side."""
    owners = {f"{name}={word}": name for name, words in spec.categories.items() for word in words}
    found = defaultdict(set)
    for variable, quantity in _quantities(spec):
        used = quantity.inputs if isinstance(quantity, Affine) else [quantity]
        for name in (owners.get(each, each) for each in used if isinstance(each, str)):
            if name in spec.inputs:
                found[name].add(variable)
    return found


def _quantities(spec: ModelSpec) -> Iterator[tuple[str | None, Quantity | None]]:
    for row in (spec.offset, *spec.criteria.values(), *(c.coefficients for c in spec.constraints)):
        yield from row.items()
    for each in spec.constraints:
        yield from ((None, side) for side in (each.lower, each.upper, each.equals))
    for variable in spec.columns:
        yield from ((None, side) for side in (variable.lower, variable.upper))
