"""The rows of a table, whichever format they came from."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, time, timedelta
from typing import Self

from invlp.core.numbers import parse_number
from invlp.files.errors import CellFault, rows_named
from invlp.limits import Limits
from invlp.schemas import Notice

# Text is trimmed, and an empty cell is "".
Cell = str | float | date | time | timedelta
Row = tuple[int, list[Cell]]  # numbered as a spreadsheet shows it

# What stands in a cell that only looks empty.
UNSAVED = "a formula with no saved value"
NEVER_COMPUTED = "a formula that was saved as 0 and never computed"


@dataclass(frozen=True)
class TableLimits:
    unpacked_bytes: int = 200_000_000
    cells: int = 5_000_000
    experiments: int = 100_000
    samples: int = 100_000

    @classmethod
    def of(cls, limits: Limits) -> Self:
        return cls(
            limits.max_unpacked_bytes,
            limits.max_table_cells,
            limits.max_experiments,
            limits.max_samples,
        )


@dataclass(frozen=True)
class Grid:
    """`rows` leaves out the empty ones. `delimiter` is None for a workbook and "" for memory.

    `quoted_start` says that rows begin with digits in quotation marks, as R writes their names.
    """

    rows: list[Row]
    delimiter: str | None = None
    quoted_start: bool = False
    warnings: Sequence[Notice] = ()

    @property
    def in_memory(self) -> bool:
        """Then all rows are data: only a file has notes, units and totals."""
        return self.delimiter == ""


@dataclass(frozen=True)
class Places:
    """Where cells stood in the file, before it was rearranged into one row an observation.

    `moved` is by row number and column. If the table was transposed, `turned` has the number of
    the row that each column was.
    """

    moved: Mapping[tuple[int, int], tuple[int, str]] = field(default_factory=dict)
    turned: Sequence[int] = ()

    def fault(self, row: int, column: int | None, title: str | None, cause: str) -> CellFault:
        if self.turned:
            return self.turned[column or 0], column_letters(row - 1), cause
        if column is not None and (row, column) in self.moved:
            return *self.moved[row, column], cause
        return row, title, cause

    def rows(self, numbers: Sequence[int]) -> str:
        return columns_named([k - 1 for k in numbers]) if self.turned else rows_named(numbers)

    def columns(self, indices: Sequence[int]) -> str:
        if self.turned:
            return rows_named([self.turned[k] for k in indices])
        return columns_named(indices)


def column_letters(index: int) -> str:
    """0 is A, 26 is AA."""
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(65 + index % 26)


def columns_named(indices: Sequence[int]) -> str:
    more = f" and {len(indices) - 10:,} more" if len(indices) > 10 else ""
    letters = ", ".join(map(column_letters, indices[:10]))
    return ("column " if len(indices) == 1 else "columns ") + letters + more


def as_text(cell: Cell) -> str:
    """A workbook stores the heading or label 7 as 7.0."""
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)


def cell_at(cells: Sequence[Cell], column: int) -> Cell:
    return cells[column] if column < len(cells) else ""


def is_number(cell: Cell) -> bool:
    """Under either decimal mark."""
    if not isinstance(cell, str):
        return isinstance(cell, float)
    if cell.replace(".", "", 1).isdecimal():
        return True
    if not cell or (cell[0].isalpha() and cell[0] not in "tTfF"):
        return False
    return parse_number(cell, "point") is not None or parse_number(cell, "comma") is not None


def has_number(cells: Iterable[Cell]) -> bool:
    return any(map(is_number, cells))
