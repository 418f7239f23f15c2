"""The usual layout, to which the others are reduced: a row an observation, a column a name."""

from dataclasses import dataclass, field

from invlp.files.errors import CellFault, warning
from invlp.files.tables.grid import Grid, Places, Row, as_text, has_number
from invlp.files.tables.headers.header import Header, all_headers
from invlp.files.tables.headers.headings import Headings
from invlp.files.tables.layouts import body
from invlp.files.tables.layouts.layout import Layout, layout_of
from invlp.schemas import Notice


@dataclass(frozen=True)
class Section:
    """The rows under one header, each with a cell for every title."""

    layout: Layout
    rows: list[Row]


@dataclass
class Arranged:
    """`skipped` are notes and units. `faults` are by row, and void if the row is a total.

    `absent` has, by row, the alternatives that a long table does not list.
    """

    places: Places
    sections: list[Section] = field(default_factory=list)
    skipped: list[int] = field(default_factory=list)
    faults: list[CellFault] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)
    absent: dict[int, list[str]] = field(default_factory=dict)


def arranged_wide(grid: Grid, main: Header, headings: Headings, places: Places) -> Arranged:
    rows, table = grid.rows, Arranged(places)
    headers = all_headers(rows, main, headings)
    table.warnings += above_header(rows[: headers[0].first], places)
    repeated = [cells for _, cells in rows[main.first : main.end]]
    repeated += [cells for _, cells in rows[: main.first][-3:] if not has_number(cells)]
    ends = [*(header.first for header in headers[1:]), len(rows)]
    for header, end in zip(headers, ends, strict=True):
        below = [row for row in rows[header.end : end] if row[1] not in repeated]
        if below or len(headers) == 1:
            _add_section(table, header, below, grid, headings)
    return table


def above_header(rows: list[Row], places: Places) -> list[Notice]:
    numbers = [number for number, cells in rows if body.looks_like_data(cells)]
    message = f"numbers before the header were not read: {places.rows(numbers)}"
    return [warning("skipped_rows", message)] if numbers else []


def _add_section(
    table: Arranged, header: Header, rows: list[Row], grid: Grid, headings: Headings
) -> None:
    titles = header.titles
    if row_names := body.has_row_names(titles, rows, grid):
        titles = ["", *titles]
        table.warnings.append(body.row_names_warning(header.number))
    layout = layout_of(header.number, titles, headings, table.places)
    kept: list[Row] = []
    for index, (number, cells) in enumerate(rows):
        units = index < 2 and not kept and body.is_units(cells, layout.numeric)
        chooses = layout.choice is not None and len(titles) == 1  # so that a lone word is no note
        if not (grid.in_memory or chooses) and (units or body.is_note(cells, layout.numeric)):
            table.skipped.append(number)
        else:
            kept.append((number, cells))
    faults, uneven = body.misaligned(titles, kept, layout.needed, grid)
    table.faults += faults
    table.warnings += [*layout.warnings, *uneven]
    width = max([len(titles), *(len(cells) for _, cells in kept)])
    kept = [(number, cells + [""] * (width - len(cells))) for number, cells in kept]
    blank = [k for k in range(row_names, width) if k >= len(titles) or not titles[k]]
    if blank[:1] == [0] and _counts_rows(kept):
        del blank[0]
    if untitled := [k for k in blank if any(cells[k] != "" for _, cells in kept)]:
        message = f"cells without a heading were ignored: {table.places.columns(untitled)}"
        table.warnings.append(warning("unknown_columns", message))
    table.sections.append(Section(layout, kept))


def _counts_rows(rows: list[Row]) -> bool:
    """Whether the first column is only the index that pandas or R writes."""
    firsts = [as_text(cells[0]) for _, cells in rows]
    return len(rows) > 2 and any(firsts == [str(k + s) for k in range(len(rows))] for s in (0, 1))
