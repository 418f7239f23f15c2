"""Which alternative a number in the column of the choice means."""

import re
from collections.abc import Iterable

from invlp.core.numbers import parse_number
from invlp.files.errors import MOST_FAULTS, listed, warning
from invlp.files.tables.grid import Cell, as_text
from invlp.files.tables.headers.headings import Headings
from invlp.schemas import Notice


def whole(cell: Cell) -> int | None:
    number = cell if isinstance(cell, float) else parse_number(as_text(cell), "point")
    return int(number) if number is not None and number.is_integer() else None


def number_in(name: str) -> int | None:
    """2 for `2` and for `mode2`."""
    end = re.search(r"\d{1,9}$", name)
    return int(end[0]) if end else None


class Numbering:
    """A number is that in an alternative's name, or else it goes `by_place` in the model."""

    def __init__(self, cells: Iterable[Cell], title: str, headings: Headings) -> None:
        spec = headings.columns
        self._alternatives = names = list(spec.alternatives)
        self._optional = bool(spec.choices and spec.choices.optional)
        named = {cell: headings.alternative(cell, title) for cell in set(cells)}
        numbers = {whole(cell) for cell, name in named.items() if name is None} - {None}
        self._numbered = {k: name for name in names if (k := number_in(name)) is not None}
        self.by_place = len(self._numbered) < len(names)
        self._doubt, self.warnings = "", list[Notice]()
        if self.by_place:
            from_zero = 0 in numbers and len(names) not in numbers
            if from_zero and (self._optional or len(names) - 1 not in numbers):
                self._doubt = (
                    f"0 could be {names[0]!r} or a choice of none; write the names instead"
                )
            self._numbered = dict(enumerate(names, 0 if from_zero else 1))
            if numbers - {0}:
                message = f"the numbers in column {title[:80]!r} were read in the model's order"
                self.warnings.append(warning("numbered_choices", f"{message}: {self._key}"))
        elif names and 0 not in self._numbered:
            first, last = min(self._numbered), max(self._numbered)
            if last not in numbers and self._numbered[last] not in named.values():
                self._doubt = (
                    f"the alternatives are numbered from {first} to {last}, but the choices have "
                    f"0 and never {last}; if they count from 0, number them as the alternatives "
                    "are, and if 0 is a choice of none, write 'none'"
                )

    @property
    def _key(self) -> str:
        pairs = [f"{number} is {name[:80]!r}" for number, name in self._numbered.items()]
        return ", ".join(pairs[:MOST_FAULTS])

    def alternative(self, number: int) -> str | None:
        """None for a choice of none. Raises ValueError with the cause."""
        if number == 0 and self._doubt:
            raise ValueError(self._doubt)
        if number in self._numbered:
            return self._numbered[number]
        if number == 0 and self._optional:
            return None
        if number == 0:
            raise ValueError("'0' is a choice of none, which the model does not allow")
        own = f"number the choices as the alternatives are: {listed(self._alternatives)}"
        mend = self._key if self.by_place else own
        raise ValueError(f"the model has no alternative {str(number)[:80]!r}; {mend}")
