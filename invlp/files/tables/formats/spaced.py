"""Text whose columns are separated by spaces, as R, NumPy and a printed data frame have them."""

import re
from collections import Counter
from itertools import islice

from invlp.files.tables.grid import Cell, Row, TableLimits, has_number, is_number
from invlp.files.tables.headers.header import HEADER_WITHIN
from invlp.files.tables.headers.headings import Headings
from invlp.files.tables.layouts.body import is_rule

_WORD = re.compile(r'"((?:[^"\\]|\\.|"")*+)"(?!\S)|(\S+(?: [(\[][^\W\d][^()\[\]]{0,20}[)\]])?)')
_MOMENT = re.compile(r"(?<=\d{4}-\d\d-\d\d) (?=\d\d:\d\d)")  # the space in a date with a time
_SHAPE = re.compile(r"\[\d+ rows x \d+ columns\]")  # pandas prints it under a table


def is_spaced(head: str, headings: Headings, rival: tuple[int, int]) -> bool:
    """`rival` has the names that the best delimiter finds: the most in a row, and in all."""
    if max(rival) > 1:
        return False
    rows = list(islice(filter(None, map(_words, head.split("\n"))), HEADER_WITHIN))
    # A title may hold names too, but then no row of numbers falls apart at its spaces.
    split = [cells for cells in rows if len(cells) > 1 and has_number(cells)]
    names = headings.count(cell for cells in rows for cell in cells)
    return names > rival[1] and 2 * len(split) >= len(rows) - 3 and bool(split)


def spaced_rows(text: str, headings: Headings, limits: TableLimits) -> list[Row]:
    """Each word is a cell, unless that gives uneven rows and the text is aligned in columns."""
    text = _MOMENT.sub("T", text)
    lines = {number: line for number, line in enumerate(text.split("\n"), 1) if line.strip()}
    if not lines:
        return []
    rows = {number: _words(line) for number, line in lines.items()}
    first = next((number for number, cells in rows.items() if headings.count(cells)), 1)
    width = Counter(map(len, rows.values())).most_common(1)[0][0]
    for number, cells in rows.items():
        line = lines[number].strip()
        wordy = number > first + 2 and len(cells) != width and not has_number(cells)
        if cells[0] == "#" and headings.count(cells) > 1:  # NumPy's header
            rows[number] = cells[1:]
        elif cells[0] == "#" or _SHAPE.fullmatch(line) or (wordy and not headings.count(cells)):
            rows[number] = [line]  # a note
    top = max(islice(rows, HEADER_WITHIN), key=lambda k: headings.count(rows[k]), default=1)
    table = {
        number: lines[number].expandtabs()
        for number, cells in rows.items()
        if (number >= top or (number >= top - 2 and "  " in lines[number]))
        and (cells != [lines[number].strip()] or number <= top + 2)
        and not is_rule(cells)
    }
    if len({len(rows[number]) for number in table}) > 1:
        aligned = _aligned(table, limits)
        if aligned and headings.count(aligned[top]) >= headings.count(rows[top]):
            rows |= aligned
    return [(number, cells) for number, cells in rows.items() if any(cells)]


def _words(line: str) -> list[Cell]:
    return [bare or quoted.replace('\\"', '"').strip() for quoted, bare in _WORD.findall(line)]


def _aligned(lines: dict[int, str], limits: TableLimits) -> dict[int, list[Cell]]:
    """Splits where all lines are blank. Empty if that leaves two numbers in one cell."""
    width = max(map(len, lines.values()))
    padded = any("  " in line for line in lines.values())
    if not padded or width * len(lines) > 20 * limits.cells:
        return {}
    marks = zip(*(line.ljust(width) for line in lines.values()), strict=True)
    ink = "".join(" " if set(column) == {" "} else "x" for column in marks)
    spans: list[tuple[int, int]] = []
    lonely = False
    for word in re.finditer("x+", ink):
        start, end = word.span()
        # The first word of a heading such as `tea price` may have nothing under it.
        if lonely and start == spans[-1][1] + 1:
            start = spans.pop()[0]
        spans.append((start, end))
        lonely = sum(bool(line[start:end].strip()) for line in lines.values()) == 1
    cells = {k: [line[start:end].strip() for start, end in spans] for k, line in lines.items()}
    if any(
        sum(map(is_number, cell.split())) > 1 and ":" not in cell
        for row in cells.values()
        for cell in row
    ):
        return {}
    return {number: [cell.strip('"') for cell in row] for number, row in cells.items()}
