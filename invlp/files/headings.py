"""Which row of a table is its header, and what each column means."""

import difflib
import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from invlp.errors import BadInput
from invlp.files.errors import listed, refusal, refusal_at, warning
from invlp.files.grid import Cell, Row, as_text, column_letters
from invlp.files.reports import unguard
from invlp.schemas import Notice

HEADER_WITHIN = 50  # rows that are not empty
_EXTRAS = {
    "experiment": "experiment",
    "label": "label",
    "observedat": "observed_at",
    "timestamp": "observed_at",
    "date": "observed_at",
}


@dataclass(frozen=True)
class Columns:
    """The names in a model that a table may have columns for."""

    inputs: Sequence[str]
    variables: Sequence[str]


@dataclass(frozen=True)
class Layout:
    """Where the columns are. `start` indexes the first row below the header."""

    start: int
    titles: list[str]
    inputs: dict[str, int]
    variables: dict[str, int]
    extras: dict[str, int]
    warnings: list[Notice]

    @property
    def numeric(self) -> list[int]:
        return [*self.inputs.values(), *self.variables.values()]

    def title(self, column: int) -> str:
        return self.titles[column] or column_letters(column)


def _fold(name: str) -> str:
    """`Tea Price` is `tea_price`, but `x_1_11` is not `x_11_1`."""
    name = unicodedata.normalize("NFKC", name).casefold().removeprefix("'").lstrip("#")
    name = re.sub(r"[\s_\-\u200b\ufeff]+", " ", name)
    return re.sub(r"(?<!\d) | (?!\d)", "", name)


class Headings:
    """Matches headings to a model's names: exactly if it can, else ignoring case and spaces."""

    def __init__(self, columns: Columns) -> None:
        self._columns = columns
        self._names = {*columns.inputs, *columns.variables}
        self._folded: dict[str, list[str]] = defaultdict(list)
        for name in (*columns.inputs, *columns.variables):
            self._folded[_fold(name)].append(name)

    def _meanings(self, title: str) -> list[str]:
        for exact in (title, unguard(title)):
            if exact in self._names:
                return [exact]
        return self._folded.get(_fold(title), []) if title else []

    def _found(self, cells: Sequence[Cell]) -> set[str]:
        return {name for cell in cells for name in self._meanings(as_text(cell))}

    def count(self, cells: Sequence[Cell]) -> int:
        return len(self._found(cells))

    def suffice(self, cells: Sequence[Cell]) -> bool:
        """Whether these headings have every input and some variable."""
        found, columns = self._found(cells), self._columns
        return found.issuperset(columns.inputs) and not found.isdisjoint(columns.variables)

    def layout(self, rows: list[Row]) -> Layout:
        if not rows:
            raise refusal("bad_table", "the table is empty")
        counts = [self.count(cells) for _, cells in rows[:HEADER_WITHIN]]
        if not max(counts):
            raise refusal(
                "missing_column",
                "the table has no header with the model's names: "
                + listed([*self._columns.inputs, *self._columns.variables]),
            )
        index = counts.index(max(counts))
        number, cells = rows[index]
        titles = [as_text(cell) for cell in cells]
        places = self._places(number, titles)
        extras = _extras(number, titles, set(places.values()))
        used = {*places.values(), *extras.values()}
        unknown = [title for k, title in enumerate(titles) if title and k not in used]
        self._check_complete(number, places, unknown)
        warnings = []
        if unknown:
            message = f"columns that the model does not have were ignored: {listed(unknown)}"
            warnings.append(warning("unknown_columns", message))
        if absent := [name for name in self._columns.variables if name not in places]:
            message = f"variables without a column count as not observed: {listed(absent)}"
            warnings.append(warning("absent_variables", message + _near(absent[0], unknown)))
        return Layout(
            index + 1,
            titles,
            {name: places[name] for name in self._columns.inputs},
            {name: places[name] for name in self._columns.variables if name in places},
            extras,
            warnings,
        )

    def _places(self, number: int, titles: list[str]) -> dict[str, int]:
        places: dict[str, int] = {}
        for column, title in enumerate(titles):
            meanings = self._meanings(title)
            if len(meanings) > 1:
                message = f"the heading could mean {listed(meanings)}; spell it as the model does"
                raise refusal_at("ambiguous_table", [(number, title, message)])
            if meanings and places.setdefault(meanings[0], column) != column:
                raise _doubled(number, title, places[meanings[0]], column)
        return places

    def _check_complete(self, number: int, places: dict[str, int], unknown: list[str]) -> None:
        missing = [name for name in self._columns.inputs if name not in places]
        if missing:
            faults = [
                (number, name, "the header lacks this input" + _near(name, unknown))
                for name in missing[:20]
            ]
            raise refusal_at("missing_column", faults, len(missing))
        if len(places) == len(self._columns.inputs):
            message = f"the header has none of the variables {listed(self._columns.variables)}"
            raise refusal_at("missing_column", [(number, None, message)])


def _extras(number: int, titles: list[str], taken: set[int]) -> dict[str, int]:
    extras: dict[str, int] = {}
    folded = [_fold(title).removeprefix("invlp:") for title in titles]
    for key, role in _EXTRAS.items():
        columns = [k for k, title in enumerate(folded) if title == key and k not in taken]
        if len(columns) > 1:
            raise _doubled(number, titles[columns[1]], *columns[:2])
        if columns:
            extras.setdefault(role, columns[0])
    return extras


def _doubled(number: int, title: str, first: int, second: int) -> BadInput:
    message = (
        f"columns {column_letters(first)} and {column_letters(second)} have the same meaning; "
        "rename or remove one"
    )
    return refusal_at("ambiguous_table", [(number, title, message)])


def _near(name: str, unknown: list[str]) -> str:
    close = difflib.get_close_matches(name, [title[:80] for title in unknown[:200]], 1, 0.5)
    return f"; if the column {close[0]!r} is {name!r}, rename it" if close else ""
