"""The rows of a table, whichever format they came from."""

from dataclasses import dataclass
from datetime import date, time, timedelta

# Text is trimmed, and an empty cell is "".
Cell = str | float | date | time | timedelta
Row = tuple[int, list[Cell]]  # numbered as a spreadsheet shows it


@dataclass(frozen=True)
class TableLimits:
    unpacked_bytes: int = 200_000_000
    cells: int = 5_000_000


@dataclass(frozen=True)
class Grid:
    """`rows` leaves out the empty ones. A workbook has no `delimiter`."""

    rows: list[Row]
    delimiter: str | None = None


def column_letters(index: int) -> str:
    """0 is A, 26 is AA."""
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(65 + index % 26)


def as_text(cell: Cell) -> str:
    """A workbook stores the heading or label 7 as 7.0."""
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)
