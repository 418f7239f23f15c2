"""Marking a number of an LP or MPS file as an input: `[NAME=][KIND:]PLACE[:LOW..HIGH]`."""

import difflib
import math
import re
from collections.abc import Iterable
from typing import Any

from invlp.files.errors import refusal

Document = dict[str, Any]
Slot = tuple[Document, str]

_KINDS = ("rhs", "row-lower", "row-upper", "lower", "upper", "coef", "offset", "-offset")
_SPREAD = 0.5  # of the file's value, on each side, when a mark gives no range


def mark_inputs(model: Document, marks: Iterable[str], objective: Document) -> None:
    """Replace each marked number in `model` by the name of an input, and declare the input.

    A marked cost of the `objective` goes to the offset, and leaves a cost that is known to be 0.
    """
    inputs = model.setdefault("inputs", {})
    rows = {row["name"]: row for row in model["constraints"]}
    variables = {variable["name"]: variable for variable in model["variables"]}
    prices = dict(objective)
    for mark in marks:
        try:
            name, kind, place, span = _parts(mark)
            factor, kind = -1 if kind[0] == "-" else 1, kind.lstrip("-")
            if kind == "offset":
                holder, key = prices, _find("variable", place, variables)["name"]
            else:
                holder, key = _slot(kind, place, rows, variables)
            if isinstance(holder.get(key), str):
                raise ValueError(f"this number is already the input {holder[key]!r}")
            if name is None:
                name = place if kind == "rhs" else f"{place}_{kind}".replace(":", "_")
                name = f"{name}_rhs" if name in variables else name
            if span is not None or name not in inputs:
                low, high = span or _around(factor * (holder.get(key) or 0))
                inputs[name] = {"low": low, "high": high}
            holder[key] = name
            if kind == "offset":
                price = name if factor > 0 else {"inputs": {name: factor}}
                model.setdefault("offset", {})[key] = price
                model.setdefault("prior", {"known": {}})["known"][key] = 0.0
        except ValueError as error:
            raise refusal("bad_input_mark", f"the input {mark!r}: {error}") from None


def _parts(mark: str) -> tuple[str | None, str, str, tuple[float, float] | None]:
    name, _, place = mark.strip().rpartition("=")
    span = None
    # A range starts like a number: `....02` is a name in many MPS files.
    if match := re.fullmatch(r"(.+):([-+]?\.?\d[^:]*?)\.\.([^:]*)", place):
        try:
            place, span = match[1], (float(match[2]), float(match[3]))
        except ValueError:
            raise ValueError("write its range as two numbers, like 10..25.5") from None
        if not -math.inf < span[0] <= span[1] < math.inf:
            raise ValueError("its range must be finite, with the lower end first")
    kind, colon, rest = place.partition(":")
    if colon and kind in _KINDS:
        return name or None, kind, rest, span
    return name or None, "rhs", place, span


def _slot(kind: str, place: str, rows: Document, variables: Document) -> Slot:
    if kind in ("lower", "upper"):
        return _find("variable", place, variables), kind
    if kind == "coef":
        row, _, variable = place.rpartition(":")
        if not row:
            raise ValueError("write a coefficient as coef:CONSTRAINT:VARIABLE")
        _find("variable", variable, variables)
        return _find("constraint", row, rows)["coefficients"], variable
    if place in variables and place not in rows:
        raise ValueError(
            f"{place!r} is a variable; mark its bound as upper:{place} or lower:{place}"
        )
    constraint = _find("constraint", place, rows)
    if kind != "rhs":
        if "equals" in constraint:
            raise ValueError(f"{place!r} is an equation; mark it as rhs:{place}")
        return constraint, kind.removeprefix("row-")
    sides = [side for side in ("lower", "upper", "equals") if side in constraint]
    if len(sides) != 1:
        raise ValueError(f"{place!r} has two sides; mark row-lower:{place} or row-upper:{place}")
    return constraint, sides[0]


def _find(what: str, name: str, known: dict[str, Document]) -> Document:
    if name not in known:
        close = difflib.get_close_matches(name[:200], known, 1)
        hint = f"did you mean {close[0]!r}?" if close else "the kinds are " + ", ".join(_KINDS)
        raise ValueError(f"the file has no {what} {name!r}; {hint}")
    return known[name]


def _around(value: float | None) -> tuple[float, float]:
    if not value:
        raise ValueError(
            "the file has zero or no number there to take a range from; add one, like :0..100"
        )
    low, high = (float(f"{value + side * _SPREAD * abs(value):.12g}") for side in (-1, 1))
    return low, high
