"""A decision as the user has it, under the names of a program's variables."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from functools import lru_cache
from numbers import Real
from typing import Any

import numpy as np

from invlp.core.names import Names, listed
from invlp.errors import BadInput
from invlp.functions.cases import Case

Observation = dict[str, float | None]


@lru_cache(maxsize=2**15)
def _words(name: str) -> tuple[str, ...]:
    """The same for `pump[east,3]`, `pump[east, 3]` and PuLP's `pump_('east',_3)`."""
    return tuple(re.findall(r"[^\W_]+", name))


def _title(key: Any) -> str:
    if isinstance(key, tuple):
        return f"{_title(key[0])}[{','.join(map(str, key[1:]))}]" if key[1:] else _title(key[0])
    return key if isinstance(key, str) else str(getattr(key, "name", key))


def _flat(key: tuple[Any, ...], value: Any) -> Iterator[tuple[str, Any]]:
    """An array or a dict stands for the variables that have its indices."""
    if hasattr(value, "items"):
        entries = value.items()
    elif isinstance(value, list | tuple) or getattr(value, "ndim", 0) > 0:
        entries = enumerate(value)
    else:
        yield _title(key), value
        return
    for index, each in entries:
        yield from _flat((*key, *(index if isinstance(index, tuple) else [index])), each)


def _number(name: str, value: Any) -> float | None:
    if value is None or type(value).__name__ == "NAType":
        return None
    if not isinstance(value, Real | Decimal | np.bool_):
        raise BadInput(f"{name}: got {repr(value)[:60]}; a decision must be a number")
    return None if math.isnan(value) else float(value)


def is_something(value: Any) -> bool:
    """Neither 0 nor missing. Only then does it matter that a program lacks its variable."""
    return isinstance(value, Real | Decimal | np.bool_) and bool(value) and value == value


def _matched(given: Mapping[str, Any], variables: Sequence[str]) -> dict[str, str]:
    """Each variable's title: its own name, or else the one title that has the same words."""
    found = {name: name for name in variables if name in given}
    if len(found) < len(variables):
        alike: dict[tuple[str, ...], tuple[list[str], list[str]]] = {}
        for side, names in enumerate((variables, given)):
            for name in (name for name in names if name not in found):
                alike.setdefault(_words(name), ([], []))[side].append(name)
        found |= {
            names[0]: titles[0]
            for names, titles in alike.values()
            if len(names) == len(titles) == 1
        }
    return found


def observations(case: Case, variables: Sequence[str]) -> list[Observation]:
    """One for each sample of the decision."""
    decision = case.decision
    if case.cells is not None and not hasattr(decision := case.cells.get("decision"), "items"):
        return [_observation(case.cells, variables, strict=False)]
    samples = decision if isinstance(decision, list | tuple) and decision else [decision]
    if not all(hasattr(each, "items") for each in samples):
        raise BadInput(
            f"decision: got {type(decision).__name__}; give a dict by variable, such as "
            f"{{{variables[0]!r}: 1}}"
        )
    return [_observation(each, variables, strict=True) for each in samples]


def _observation(values: Any, variables: Sequence[str], *, strict: bool) -> Observation:
    """Unless it is `strict`, what names no variable is part of the situation."""
    given = {_title(key): value for key, value in values.items()}
    if strict or not given.keys() >= set(variables):
        given = dict(pair for key, value in given.items() for pair in _flat((key,), value))
    titles = _matched(given, variables)
    for title in sorted(given.keys() - titles.values()) if strict else ():
        if is_something(given[title]):
            Names("variable", variables, "program").place(title, "decision")
    seen = {name: _number(title, given[title]) for name, title in titles.items()}
    if all(value is None for value in seen.values()):
        raise BadInput(
            f"there is no value for any of the program's variables, which are {listed(variables)}",
            code="no_decision",
        )
    return seen
