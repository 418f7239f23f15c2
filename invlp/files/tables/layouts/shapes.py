"""Which layout a table has: wide, transposed or long."""

from collections import Counter
from itertools import zip_longest

from invlp.errors import BadInput
from invlp.files.errors import refusal, refusal_at, too_large
from invlp.files.tables.grid import Grid, Places, Row, TableLimits, cell_at, has_number
from invlp.files.tables.headers.header import Header, main_header
from invlp.files.tables.headers.headings import Headings, fold
from invlp.files.tables.layouts.layout import no_header
from invlp.files.tables.layouts.long import Long
from invlp.files.tables.layouts.pivot import pivoted
from invlp.files.tables.layouts.roles import VALUE_TITLES, name_columns
from invlp.files.tables.layouts.wide import Arranged, arranged_wide


def arranged(grid: Grid, headings: Headings, limits: TableLimits) -> Arranged:
    rows = grid.rows
    if not rows:
        raise refusal("bad_table", "the table is empty")
    header = _true_header(rows, headings)
    if header and headings.suffice(header.titles):
        return arranged_wide(grid, header, headings, Places())
    if len(rows) * max(len(cells) for _, cells in rows) > limits.cells:
        raise too_large(f"the table spans more than {limits.cells:,} cells")
    columns = name_columns(rows, headings)
    if columns and _repeats_names(rows, columns[0], headings):
        return _long(grid, columns, headings, limits)
    across = headings.count(header.titles) if header else 0
    if columns and headings.count(cell_at(cells, columns[0]) for _, cells in rows) > across:
        turned, places = _transposed(grid, headings)
        down = main_header(turned.rows, headings)
        if down and headings.count(down.titles) > max(across, 1):
            _check_lengths(grid, headings)
            return arranged_wide(turned, down, headings, places)
    if columns:
        return _long(grid, columns, headings, limits)
    if header:
        return arranged_wide(grid, header, headings, Places())  # which says what it lacks
    raise no_header(rows, headings)


def fitness(rows: list[Row], headings: Headings, limits: TableLimits) -> tuple[int, int]:
    """2 for a wide table with rows, 1 for another layout, 0 for none; and the names in sight."""
    header = _true_header(rows, headings) if rows else None
    count = headings.count(header.titles) if header else 0
    if header and headings.suffice(header.titles):
        return 2 * (header.end < len(rows)), count
    try:
        return int(any(s.rows for s in arranged(Grid(rows), headings, limits).sections)), count
    except BadInput:
        columns = name_columns(rows, headings)[:1]
        return 0, max(count, headings.count(cell_at(row, k) for _, row in rows for k in columns))


def _true_header(rows: list[Row], headings: Headings) -> Header | None:
    """None where the row with the most names is one of many that hold names."""
    header = main_header(rows, headings)
    if header is None:
        return None
    below = [cells for _, cells in rows[header.end : header.end + 5]]
    for column, title in enumerate(header.titles):
        name = headings.name(title)
        if name and name not in headings.columns.categories:
            under = [cell_at(cells, column) for cells in below]
            listing = not has_number(under) and headings.found(under)
            if listing and (listing != {name} or has_number(rows[header.first][1])):
                return None
    return header


def _repeats_names(rows: list[Row], column: int, headings: Headings) -> bool:
    """Or has one column of values: a long table of a single experiment."""
    names = Counter(headings.name(cell_at(cells, column)) for _, cells in rows)
    repeated = sum(count > 1 for name, count in names.items() if name)
    titled = [fold(cell) in VALUE_TITLES for cell in rows[0][1] if isinstance(cell, str)]
    return 2 * repeated >= len(names.keys() - {None}) or (sum(titled) == 1 and len(titled) > 2)


def _long(grid: Grid, columns: list[int], headings: Headings, limits: TableLimits) -> Arranged:
    """Of two columns with names, one may list the alternatives and the other the chosen one."""
    errors = []
    for column in columns[:2]:
        try:
            return pivoted(Long(grid, column, headings), headings, limits)
        except BadInput as error:
            errors.append(error)
    raise errors[0]


def _transposed(grid: Grid, headings: Headings) -> tuple[Grid, Places]:
    rows = [
        (number, cells)
        for number, cells in grid.rows
        if len(cells) - cells.count("") > 1 or has_number(cells) or headings.count(cells)
    ]
    if grid.delimiter and len(rows) > 1 and len(rows[0][1]) == len(rows[1][1]) - 1:
        number, cells = rows[0]
        if not headings.count(cells):  # R gives the column of names no heading
            rows[0] = number, ["", *cells]
    columns = enumerate(map(list, zip_longest(*(cells for _, cells in rows), fillvalue="")), 1)
    turned = [(number, cells) for number, cells in columns if cells.count("") < len(cells)]
    return Grid(turned), Places(turned=[number for number, _ in rows])


def _check_lengths(grid: Grid, headings: Headings) -> None:
    rows = [(number, len(cells)) for number, cells in grid.rows if headings.count(cells[:3])]
    if grid.delimiter is None or not rows:
        return
    usual = Counter(length for _, length in rows).most_common(1)[0][0]
    faults = [
        (number, None, f"the other rows have {usual} cells, this row {length}")
        for number, length in rows
        if length != usual
    ]
    if faults:
        raise refusal_at("bad_table", faults, len(faults))
