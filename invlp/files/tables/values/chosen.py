"""A column that names or numbers the chosen alternative, and the alternatives on offer."""

from collections.abc import Iterable, Mapping
from functools import cache, partial

from invlp.core.numbers import is_missing
from invlp.files.errors import MOST_FAULTS, listed
from invlp.files.tables.choices import Choices
from invlp.files.tables.grid import Cell, as_text
from invlp.files.tables.headers.headings import Headings, is_none, nearest
from invlp.files.tables.layouts.numbering import Numbering, whole


class Chosen:
    """Reads the cells of one such column."""

    def __init__(self, cells: Iterable[Cell], title: str, headings: Headings) -> None:
        spec = headings.columns
        self._alternatives, self._unknown = list(spec.alternatives), 0
        self._optional = bool(spec.choices and spec.choices.optional)
        self._named = cache(partial(headings.alternative, title=title))
        self._numbering = Numbering(cells, title, headings)
        self.warnings = self._numbering.warnings

    def read(self, cell: Cell) -> dict[str, float]:
        """The value of each alternative. Raises ValueError with the cause."""
        chosen = self._named(cell) or self._unnamed(cell)
        return {name: float(name == chosen) for name in self._alternatives}

    def _unnamed(self, cell: Cell) -> str | None:
        if (number := whole(cell)) is not None:
            return self._numbering.alternative(number)
        text = as_text(cell)[:80]
        if is_none(cell):
            if self._optional:
                return None
            raise ValueError(f"{text!r} is a choice of none, which the model does not allow")
        if is_missing(text):
            none = ", or 'none'" if self._optional else ""
            raise ValueError(f"the cell has no value; write the chosen alternative{none}")
        self._unknown += 1
        close = nearest(text, self._alternatives) if self._unknown <= MOST_FAULTS else None
        mend = f"did you mean {close!r}?" if close else f"it has {listed(self._alternatives)}"
        raise ValueError(f"the model has no alternative {text!r}; {mend}")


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
        if name in unavailable or (stated is not None and whole(stated) == 0):
            implied |= {each: choices.fill[each] for each in own if each in gaps}
        if flag and stated is None:
            implied[flag] = float(name not in unavailable)
    return implied, unavailable
