"""CSV and TSV text to rows."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from invlp.errors import InvlpError
from invlp.files.errors import refusal, refusal_at, too_large
from invlp.files.tables.formats.spaced import is_spaced, spaced_rows
from invlp.files.tables.grid import Cell, Grid, Row, TableLimits, has_number, is_number
from invlp.files.tables.headers.header import HEADER_WITHIN
from invlp.files.tables.headers.headings import Headings
from invlp.files.tables.layouts.body import is_rule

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
    if delimiter is None:
        fits = {mark: _fitness(head, mark, headings) for mark in _DELIMITERS if mark in head}
        delimiter = max(fits, key=fits.__getitem__, default=",")
        if is_spaced(head, headings, fits.get(delimiter, (0, 0, 0, 0))[:2]):
            delimiter = " "
    if _cells(text, delimiter) > limits.cells:
        raise too_large(f"the table has more than {limits.cells:,} cells")
    if delimiter == " ":
        rows = spaced_rows(text, headings, limits)
    else:
        rows = list(_rows(text, delimiter, strict=True))
    rows = [row for row in rows if not is_rule(row[1])]
    return Grid(rows, delimiter, _has_quoted_start(text, delimiter))


def _cells(text: str, delimiter: str) -> int:
    if delimiter == " ":
        return sum(1 for _ in re.finditer(r"\S\s", text))
    return text.count(delimiter) + text.count("\n")


def _has_quoted_start(text: str, delimiter: str) -> bool:
    """Judged by the last line, where a number without quotation marks must follow."""
    line, mark = text.rstrip().rpartition("\n")[2], re.escape(delimiter)
    return bool(re.match(rf'"\d[\d.]*"(?:{mark}(?:"[^"]*"|NA))*{mark}-?\d', line))


def _fitness(text: str, delimiter: str, headings: Headings) -> tuple[int, int, int, int]:
    """The most names in a row, the names in all, the most cells in a header and in any row."""
    try:
        rows = [cells for _, cells in islice(_rows(text, delimiter, strict=False), HEADER_WITHIN)]
    except InvlpError:
        return 0, 0, 0, 0
    found = [headings.found(cells) for cells in rows]
    words = max((len(cells) for cells in rows if not has_number(cells)), default=0)
    width = max(map(len, rows), default=0)
    return max(map(len, found), default=0), len(set[str]().union(*found)), words, width


def _rows(text: str, delimiter: str, *, strict: bool) -> Iterator[Row]:
    # A strict reader notices a quote that is never closed, but also minds spaces after one.
    mark = re.escape(delimiter)
    text = re.sub(rf'" +(?={mark}|$)', '"', text, flags=re.MULTILINE)
    reader = csv.reader(
        io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=strict
    )
    number = line = 0
    try:
        for number, fields in enumerate(reader, 1):
            cells: list[Cell] = [field.strip() for field in fields]
            if strict and reader.line_num > line + 1:
                _check_lines(number, fields, delimiter)
            line = reader.line_num
            if any(cells):
                yield number, cells
    except csv.Error:
        message = (
            "a quotation mark is not closed where its cell ends, or the cell is too long; "
            'inside a quoted cell write it twice ("")'
        )
        raise refusal_at("bad_table", [(number + 1, None, message)]) from None


def _check_lines(number: int, fields: list[str], delimiter: str) -> None:
    """Two ditto marks, or a stray quotation mark and an inch sign, quote all that lies between."""
    for field in fields:
        lines = [line.split(delimiter) for line in field.split("\n")] if "\n" in field else []
        # The cell would be the end of one row and the start of another, and any between.
        fits = lines and len(lines[0]) + len(lines[-1]) > len(fields) > 1
        if fits and any(is_number(cell.strip()) for line in lines for cell in line):
            message = (
                "a quotation mark opens a cell that swallows the next row; in place of a ditto "
                "mark repeat the word, and write a real quotation mark twice"
            )
            raise refusal_at("bad_table", [(number, None, message)])
