"""The rows below a header as observations, with every bad cell named."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from typing import TypeVar

from invlp.files.errors import (
    MOST_FAULTS,
    CellFault,
    listed,
    refusal,
    refusal_at,
    rows_named,
    warning,
)
from invlp.files.grid import Cell, Grid, Row, as_text, column_letters
from invlp.files.headings import Layout
from invlp.files.numbers import Mark, is_missing, parse_number, proven_mark, read_number
from invlp.files.reports import unguard
from invlp.files.times import Order, proven_order, read_time
from invlp.schemas import Notice
from invlp.schemas.common import LARGEST

T = TypeVar("T")
_SUMMARY = re.compile(r"(grand |sub-?)?totals?:?|(sum|summe|gesamt|average|mean):?", re.IGNORECASE)


@dataclass(frozen=True)
class Record:
    """One row. `values` has the observed variables only."""

    row: int
    group: str | None
    label: str | None
    observed_at: datetime | None
    inputs: dict[str, float]
    values: dict[str, float]


class RecordReader:
    def __init__(self, grid: Grid, layout: Layout, mark: Mark | None, order: Order | None) -> None:
        self.warnings: list[Notice] = []
        self._layout, self._delimiter, self._numeric = layout, grid.delimiter, layout.numeric
        self._faults: list[CellFault] = []
        self._fault_count = 0
        self._known: dict[str, float] = {}
        self._rows = self._data_rows(grid.rows[layout.start :])
        self._mark = mark or proven_mark(self._texts(self._numeric))
        times = [layout.extras["observed_at"]] if "observed_at" in layout.extras else []
        self._order = order or proven_order(self._texts(times))
        # A blank table has this column, and its user may have no need for it.
        group = layout.extras.get("experiment")
        named = group is not None and any(cells[group] != "" for _, cells in self._rows)
        self._group = group if named else None

    def _texts(self, columns: list[int]) -> list[str]:
        cells = (cells[k] for _, cells in self._rows for k in columns)
        return [cell for cell in cells if isinstance(cell, str)]

    def _fault(self, row: int, column: str | None, message: str) -> None:
        self._fault_count += 1
        if len(self._faults) < MOST_FAULTS:
            self._faults.append((row, column, message))

    def _data_rows(self, rows: list[Row]) -> list[Row]:
        titles = self._layout.titles
        kept, skipped = [], []
        untitled: set[int] = set()
        for number, cells in rows:
            if self._is_remark(cells) or (number == rows[0][0] and self._is_units(cells)):
                skipped.append(number)
            elif cells != titles and self._lines_up(number, cells):
                filled = (k for k, cell in enumerate(cells) if cell != "")
                untitled.update(k for k in filled if k >= len(titles) or not titles[k])
                kept.append((number, cells + [""] * (len(titles) - len(cells))))
        if skipped:
            message = f"skipped as a note, units or a total: {rows_named(skipped)}"
            self.warnings.append(warning("skipped_rows", message))
        if untitled:
            letters = listed([column_letters(k) for k in sorted(untitled)])
            message = f"columns without a heading were ignored: {letters}"
            self.warnings.append(warning("unknown_columns", message))
        return kept

    def _is_remark(self, cells: list[Cell]) -> bool:
        filled = [(k, cell) for k, cell in enumerate(cells) if cell != ""]
        column, first = filled[0]
        if not isinstance(first, str):
            return False
        if _SUMMARY.fullmatch(first):
            return True
        if len(filled) > 1:
            return False
        if column in self._numeric:
            return first.startswith("# ") or (len(self._numeric) > 1 and _is_prose(first))
        return first.startswith("#") or _is_prose(first)

    def _is_units(self, cells: list[Cell]) -> bool:
        """Such as `kg` or `$` under each heading, and no number."""
        units = [cells[k] for k in self._numeric if k < len(cells) and cells[k] != ""]
        return len(units) > 1 and all(map(_is_unit, units))

    def _lines_up(self, number: int, cells: list[Cell]) -> bool:
        """In text, a stray or lost delimiter moves values into other columns."""
        if self._delimiter is None:
            return True
        titles = self._layout.titles
        width = len(titles)
        while not titles[width - 1]:
            width -= 1
        if len(cells) > max(self._numeric) and not any(cells[width:]):
            return True
        hint = ""
        if len(cells) > width and self._delimiter == ",":
            hint = "; put numbers that contain a comma in quotation marks"
        self._fault(number, None, f"the header has {width} cells, this row {len(cells)}{hint}")
        return False

    def records(self) -> list[Record]:
        records = [self._record(number, cells) for number, cells in self._rows]
        if self._faults:
            faults = sorted(self._faults, key=lambda fault: fault[0] or 0)
            raise refusal_at("bad_table", faults, self._fault_count)
        if not records:
            raise refusal("bad_table", "the table has a header but no rows")
        names = self._layout.variables
        if gaps := [record for record in records if len(record.values) < len(names)]:
            columns = [name for name in names if any(name not in gap.values for gap in gaps)]
            message = (
                f"empty cells count as not observed, not as zero: in {listed(columns)}, "
                f"{rows_named([gap.row for gap in gaps])}"
            )
            self.warnings.append(warning("empty_cells", message))
        return records

    def _record(self, number: int, cells: list[Cell]) -> Record:
        layout, before = self._layout, self._fault_count

        def read(column: int | None, reader: Callable[[Cell], T], needed: str = "") -> T | None:
            if column is None:
                return None
            cell = cells[column]
            try:
                if cell == "" or (reader is not _words and is_missing(str(cell))):
                    if needed:
                        raise ValueError(f"the cell has no value, but {needed}")
                    return None
                return reader(cell)
            except ValueError as error:
                self._fault(number, layout.title(column), str(error))
                return None

        def numbers(places: dict[str, int], needed: str = "") -> dict[str, float]:
            found = {name: read(column, self._number, needed) for name, column in places.items()}
            return {name: value for name, value in found.items() if value is not None}

        record = Record(
            number,
            read(self._group, _words, "each row must name its experiment"),
            read(layout.extras.get("label"), _words),
            read(layout.extras.get("observed_at"), lambda cell: read_time(cell, self._order)),
            numbers(layout.inputs, "every input needs a value"),
            numbers(layout.variables),
        )
        if not record.values and self._fault_count == before:
            self._fault(number, None, "no variable has a value; fill in the decision or remove it")
        return record

    def _number(self, cell: Cell) -> float:
        if isinstance(cell, str):
            if cell not in self._known:
                # Where commas separate the columns, 1.234 is no European thousand.
                plain = self._delimiter == "," and "," not in cell
                self._known[cell] = read_number(cell, self._mark or ("point" if plain else None))
            cell = self._known[cell]
        if not isinstance(cell, float):
            raise ValueError(f"{cell} is a date or time, not a number; check the cell's format")
        if not abs(cell) <= LARGEST:
            raise ValueError(f"{cell:g} is too large; numbers may be up to {LARGEST:g}")
        return cell


def _words(cell: Cell) -> str:
    return unguard(as_text(cell))


def _is_unit(cell: Cell) -> bool:
    if not isinstance(cell, str) or is_missing(cell) or parse_number(cell, "point") is not None:
        return False
    return not re.search(r"^#|(?<![^\W\d])\d", cell)  # m2 is one; `about 3` and #REF! are not


def _is_prose(text: str) -> bool:
    return text[0].isalpha() and " " in text
