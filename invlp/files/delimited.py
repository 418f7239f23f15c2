"""CSV and TSV text to rows."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from invlp.errors import InvlpError
from invlp.files.errors import refusal, refusal_at, too_large
from invlp.files.grid import Cell, Grid, Row, TableLimits
from invlp.files.headings import HEADER_WITHIN, Headings

_DELIMITERS = ",;\t|"
_HINT = re.compile(r'"?sep=(.)"?[,;\t ]*\n', re.IGNORECASE)  # Excel's first line


def read_delimited(
    text: str, headings: Headings, delimiter: str | None, limits: TableLimits
) -> Grid:
    """Unless it is given, the delimiter is the one under which the model's names appear."""
    if hint := _HINT.match(text):
        delimiter, text = delimiter or hint[1], text[hint.end() - 1 :]
    if delimiter in ('"', "\n"):
        raise refusal("bad_table", f"{delimiter!r} cannot separate columns")
    head = text[:1_000_000]
    delimiter = delimiter or max(_DELIMITERS, key=lambda mark: _fitness(head, mark, headings))
    if text.count(delimiter) + text.count("\n") > limits.cells:
        raise too_large(f"the table has more than {limits.cells:,} cells")
    return Grid(list(_rows(text, delimiter, strict=True)), delimiter)


def _fitness(text: str, delimiter: str, headings: Headings) -> tuple[int, int]:
    try:
        rows = list(islice(_rows(text, delimiter, strict=False), HEADER_WITHIN))
    except InvlpError:
        return 0, 0
    return max(((headings.count(cells), len(cells)) for _, cells in rows), default=(0, 0))


def _rows(text: str, delimiter: str, *, strict: bool) -> Iterator[Row]:
    # A strict reader notices a quote that is never closed, but also minds spaces after one.
    mark = re.escape(delimiter)
    text = re.sub(rf'" +(?={mark}|$)', '"', text, flags=re.MULTILINE)
    reader = csv.reader(
        io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=strict
    )
    number = 0
    try:
        for number, fields in enumerate(reader, 1):
            cells: list[Cell] = [field.strip() for field in fields]
            if any(cells):
                yield number, cells
    except csv.Error:
        message = (
            "a quotation mark is not closed where its cell ends, or the cell is too long; "
            'inside a quoted cell write it twice ("")'
        )
        raise refusal_at("bad_table", [(number + 1, None, message)]) from None
