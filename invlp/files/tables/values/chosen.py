"""A column that names or numbers the chosen alternative, and the alternatives on offer."""

import re
from collections.abc import Iterable, Mapping

from invlp.core.numbers import is_missing, parse_number
from invlp.files.errors import MOST_FAULTS, listed, warning
from invlp.files.tables.choices import Choices
from invlp.files.tables.grid import Cell, as_text
from invlp.files.tables.headers.headings import Headings, is_none, nearest
from invlp.schemas import Notice


def _whole(cell: Cell) -> int | None:
    number = cell if isinstance(cell, float) else parse_number(as_text(cell), "point")
    return int(number) if number is not None and number.is_integer() else None


class Chosen:
    """Reads the cells of one such column. A number is that in an alternative's name, such as
    `mode2`, or else its place among the model's alternatives."""

    def __init__(self, cells: Iterable[Cell], title: str, headings: Headings) -> None:
        spec = headings.columns
        self._alternatives, self._unknown = list(spec.alternatives), 0
        self._optional = bool(spec.choices and spec.choices.optional)
        self._named = {cell: headings.alternative(cell, title) for cell in set(cells)}
        numbers = {_whole(cell) for cell, name in self._named.items() if name is None} - {None}
        ends = [re.search(r"\d{1,9}$", name) for name in self._alternatives]
        self._numbered = {int(end[0]): end.string for end in ends if end}
        self._ambiguous, self.warnings = False, list[Notice]()
        if len(self._numbered) < len(ends):
            from_zero = 0 in numbers and len(ends) not in numbers
            self._ambiguous = from_zero and (self._optional or len(ends) - 1 not in numbers)
            self._numbered = dict(enumerate(self._alternatives, 0 if from_zero else 1))
            if numbers - {0}:
                message = f"the numbers in column {title[:80]!r} were read in the model's order"
                self.warnings.append(warning("numbered_choices", f"{message}: {self._key}"))

    @property
    def _key(self) -> str:
        pairs = [f"{number} is {name[:80]!r}" for number, name in self._numbered.items()]
        return ", ".join(pairs[:MOST_FAULTS])

    def read(self, cell: Cell) -> dict[str, float]:
        """The value of each alternative. Raises ValueError with the cause."""
        chosen = self._named.get(cell) or self._unnamed(cell)
        return {name: float(name == chosen) for name in self._alternatives}

    def _unnamed(self, cell: Cell) -> str | None:
        number, text = _whole(cell), as_text(cell)[:80]
        if number == 0 and self._ambiguous:
            first = self._alternatives[0]
            raise ValueError(f"0 could be {first!r} or a choice of none; write the names instead")
        if number in self._numbered:
            return self._numbered[number]
        if number == 0 or is_none(cell):
            if self._optional:
                return None
            raise ValueError(f"{text!r} is a choice of none, which the model does not allow")
        if is_missing(text):
            none = ", or 'none'" if self._optional else ""
            raise ValueError(f"the cell has no value; write the chosen alternative{none}")
        self._unknown += 1
        close = nearest(text, self._alternatives) if self._unknown <= MOST_FAULTS else None
        mend = f"did you mean {close!r}?" if close else f"it has {listed(self._alternatives)}"
        raise ValueError(
            f"the model has no alternative {text!r}; {mend if number is None else self._key}"
        )


def is_gap(cell: Cell) -> bool:
    return isinstance(cell, str) and is_missing(cell)


def implied_inputs(
    choices: Choices, gaps: set[str], flags: Mapping[str, Cell], absent: Iterable[str]
) -> tuple[dict[str, float | str], list[str]]:
    """Values for the inputs that a row may leave out, and the alternatives that it does not offer.

    Those are the `absent` ones, and those whose attributes are all `gaps`, unless their `flags`
    of availability say otherwise. `flags` has the cells that are filled, by input.
    """
    implied, unavailable = dict[str, float | str](), list(absent)
    for name in choices.alternatives:
        own, flag = choices.attributes.get(name, ()), choices.availability.get(name)
        stated = flags.get(flag or "")
        if stated is None and own and gaps.issuperset(own) and name not in unavailable:
            unavailable.append(name)
        if name in unavailable or (stated is not None and _whole(stated) == 0):
            implied |= {each: choices.fill[each] for each in own if each in gaps}
        if flag and stated is None:
            implied[flag] = float(name not in unavailable)
    return implied, unavailable
