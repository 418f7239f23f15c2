"""The rows under a header: which are data, and whether their cells stand in the right columns."""

import re
from collections import Counter
from collections.abc import Collection, Sequence

from invlp.core.numbers import is_missing, parse_number
from invlp.files.errors import CellFault, rows_named, warning
from invlp.files.tables.grid import Cell, Grid, Row, as_text, cell_at, has_number, is_number
from invlp.schemas import Notice

_RULE = re.compile(r"[-=:+| ]*(?:--|==)[-=:+| ]*")


def looks_like_data(cells: Sequence[Cell]) -> bool:
    """Also a row that another delimiter would split into numbers."""
    if has_number(cells):
        return True
    return sum(map(is_number, re.split(r"[\s;|,]+", as_text(cells[0])[:200]))) > 2


def is_rule(cells: Sequence[Cell]) -> bool:
    """Such as the line under the header in Markdown."""
    return all(cell == "" or (isinstance(cell, str) and _RULE.fullmatch(cell)) for cell in cells)


def is_note(cells: Sequence[Cell], numeric: Collection[int]) -> bool:
    if len(cells) - cells.count("") != 1:
        return False
    column, text = next((k, cell) for k, cell in enumerate(cells) if cell != "")
    if not isinstance(text, str):
        return False
    prose = (text[0].isalpha() or text[0] in "[*") and " " in text
    if column in numeric:
        return text.startswith("# ") or (len(numeric) > 1 and prose)
    return text.startswith("#") or prose


def is_units(cells: Sequence[Cell], numeric: Collection[int]) -> bool:
    """Such as `kg` or `$` under each heading, and no number."""
    units = [cells[k] for k in numeric if cell_at(cells, k) != ""]
    return len(units) > 1 and all(map(_is_unit, units))


def _is_unit(cell: Cell) -> bool:
    if not isinstance(cell, str) or is_missing(cell) or parse_number(cell, "point") is not None:
        return False
    return not re.search(r"^#|(?<![^\W\d])\d", cell)  # m2 is one; `about 3` and #REF! are not


def has_row_names(titles: Sequence[str], rows: list[Row], grid: Grid) -> bool:
    """R's `write.table` and a printed data frame start each row with a cell that has no heading."""
    rows = [row for row in rows if len(row[1]) > 1]
    if not grid.delimiter or not rows or any(len(cells) != len(titles) + 1 for _, cells in rows):
        return False
    names = [as_text(cells[0]) for _, cells in rows]
    if len(set(names)) < len(names):
        return False
    if grid.quoted_start:
        return True
    if all(cells[-1] == "" for _, cells in rows):
        return False
    numbers = [name for name in names if is_number(name)]
    counted = any(numbers == [str(k + start) for k in range(len(numbers))] for start in (0, 1))
    if not counted or grid.delimiter != ",":
        return counted
    # In a row or two without a decimal point, a comma too many is likelier a decimal mark.
    pointed = any("." in as_text(cell) for _, cells in rows[:2] for cell in cells)
    return len(rows) > 2 or (pointed and len(rows) > 1)


def row_names_warning(number: int) -> Notice:
    message = (
        f"each row has one cell more than the header in row {number}; the first was taken for "
        "the row's name, as R writes it"
    )
    return warning("row_names", message)


def misaligned(
    titles: Sequence[str], rows: list[Row], needed: Collection[int], grid: Grid
) -> tuple[list[CellFault], list[Notice]]:
    """In text, a stray or lost delimiter moves values into other columns.

    A row of another length is a fault if its cells show the move, and else is named in a warning.
    """
    if grid.delimiter is None or not rows:
        return [], []
    width = max((k + 1 for k, title in enumerate(titles) if title), default=len(titles))
    width = max(width, least := max(needed, default=0) + 1)
    lengths = Counter(len(cells) for _, cells in rows)
    usual = max(range(width, len(titles) + 1), key=lengths.__getitem__)
    ends = [cells[width - 1] for _, cells in rows if len(cells) == usual][:100]
    ends_in_numbers = 2 * sum(map(is_number, ends)) > len(ends)
    faults: list[CellFault] = []
    uneven = []
    for number, cells in rows:
        if len(cells) < width:
            moved = len(cells) < least or ends_in_numbers or not grid.delimiter
        elif any(cell != "" for cell in cells[width:]):
            moved = True
        elif len(cells) > usual and ends and width > least:
            moved = is_number(cells[width - 1]) and not ends_in_numbers
        else:
            moved = False
        if moved:
            message = f"the header has {width} cells, this row {len(cells)}"
            if width < len(cells) <= len(titles):
                message = f"the header ends after {width} cells, and this row has values beyond"
            faults.append((number, None, message + _hint(len(cells) - width, len(lengths), grid)))
        elif len(cells) != usual:
            uneven.append(number)
    message = (
        f"the header has {usual} cells, and {rows_named(uneven)} another number; check that no "
        "value has moved into the wrong column"
    )
    return faults, [warning("uneven_rows", message)] if uneven else []


def _hint(excess: int, lengths: int, grid: Grid) -> str:
    hint = ""
    if excess > 0 and grid.delimiter == ",":
        hint = "; put numbers that contain a comma in quotation marks"
    if excess == 1 and lengths == 1:
        hint += "; if the rows start with their names, give that column a heading"
    return hint
