"""Which rows are totals, means and the like.

A real experiment can equal such a statistic, and a real label can be such a word. So a row is a
summary only if both its label and its numbers say so. On less evidence it is at most doubtful.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from invlp.core.names import Floats
from invlp.files.tables.grid import Cell, as_text, is_number
from invlp.files.tables.headers.headings import is_total
from invlp.files.tables.layouts.wide import Section
from invlp.files.tables.values.cells import Categories

Statistic = Callable[[Floats], Any]

_MARGIN = re.compile(r"\(?all\)?|overall|(sub)?total \S+|\S+ (total|average|ergebnis)", re.I)
_SPREADS: dict[str, list[Statistic]] = {
    "count": [len],
    "std|stdev|sd": [np.std, partial(np.std, ddof=1)],
    "var": [np.var, partial(np.var, ddof=1)],
    "min(?:imum)?": [np.min],
    "max(?:imum)?": [np.max],
    "25%|1st qu": [partial(np.percentile, q=25)],
    "50%|median": [np.median],
    "75%|3rd qu": [partial(np.percentile, q=75)],
}
_SPREAD = re.compile("(?:" + "|".join(f"({words})" for words in _SPREADS) + r")\.?:?", re.I)
_MOST_SPREADS = 50  # rows, since each takes a pass over the table
_MOST_DOUBTED = 500
_HALF = 0.5001


def summary_labels(section: Section, categories: Mapping[int, Categories]) -> dict[int, str]:
    """By index, the rows that a word calls a summary, and with "" those that lack a label."""
    rows, layout = [cells for _, cells in section.rows], section.layout
    tags, found = _tags(section), dict[int, str]()
    for column in [*tags, *layout.numeric[:2], *categories] if rows else ():
        cells = [row[column] for row in rows]
        words = {cell for cell in set(cells) if _calls_summary(cell)}
        if column in categories:
            words = {word for word in words if not categories[column].meanings(word)}
        # After a row's own number or date, a word is a remark or a factor's level.
        before = [k for k in tags if k < column and layout.titles[k : k + 1] != [""]]
        before *= column in tags and column != layout.extras.get("label")
        for index, cell in enumerate(cells if words else ()):
            if cell in words and not any("0" in _shape(rows[index][k]) for k in before):
                found.setdefault(index, as_text(cell))
    blank = [k for k, row in enumerate(rows) if tags and row[tags[0]] == "" and k not in found]
    if 3 * len(blank) <= len(rows) and all(rows[k][tag] == "" for k in blank for tag in tags):
        found |= dict.fromkeys(blank, "")
    return found


def find_summaries(
    section: Section, values: Floats, labels: Mapping[int, str], unreadable: set[int], inputs: int
) -> tuple[set[int], list[int]]:
    """The indices of the summaries, and of the doubtful rows.

    `values` has the section's numbers, with NaN for gaps and the `inputs` in the first columns.
    """
    data, sure, doubtful, spreads = _Data(values, labels), set[int](), set[int](), 0
    for index, label in labels.items():
        spread = _SPREAD.fullmatch(label)
        spreads += bool(spread)
        if spread and spread.lastindex and spreads <= _MOST_SPREADS:
            evidence = data.spreads(index, list(_SPREADS.values())[spread.lastindex - 1])
        else:
            evidence = data.totals(index, fewest=1 if is_total(label) or " " in label else 2)
        # A total may have a weighted mean or a typed value among its sums.
        odds = 1 if index in unreadable and label else 3 if is_total(label) else np.inf
        if any(fits and fits / odds >= misses for fits, misses in evidence):
            sure.add(index)
        elif is_total(label) or _MARGIN.fullmatch(label):
            doubtful.add(index)
    unlabelled = {index for index, label in labels.items() if not label}
    if not unlabelled <= sure:  # Then it is no sign of a summary to have no label.
        sure, doubtful = sure - unlabelled, doubtful | (sure & unlabelled)
    odd = [k for k in _oddly_labelled(section)[:_MOST_DOUBTED] if k not in labels]
    data, last = _Data(values, dict.fromkeys([*labels, *odd], "")), len(values) - 1
    for index in {*odd, last} - {*labels, -1}:
        # Under equal inputs, a sample often lies midway between the others.
        sample = (
            index not in odd and inputs and np.array_equal(*values[[index - 1, index], :inputs])
        )
        evidence = data.totals(index, fewest=2)
        if not sample and any(fits > 1 and fits >= 3 * misses for fits, misses in evidence):
            doubtful.add(index)
    return sure, sorted(doubtful)


def _calls_summary(cell: Cell) -> bool:
    if not isinstance(cell, str) or cell.replace(".", "", 1).isdecimal():
        return False
    return is_total(cell) or bool(_MARGIN.fullmatch(cell) or _SPREAD.fullmatch(cell))


def _tags(section: Section) -> list[int]:
    """The first few columns that are not the model's and are not empty."""
    layout, rows = section.layout, section.rows
    own = {*layout.inputs.values(), *layout.variables.values(), layout.choice}
    own.add(layout.extras.get("count"))
    others = [k for k in range(len(rows[0][1]) if rows else 0) if k not in own]
    tags = sorted({*others[:3], *layout.extras.values()} - own)
    return [k for k in tags if any(cells[k] != "" for _, cells in rows)]


def _shape(cell: Cell) -> str:
    """`week 9` and `week 10` have one shape."""
    if is_number(cell):
        return "0"
    text = as_text(cell)[:80]
    return re.sub(r"\d+", "0", text) if re.search(r"\d", text) else "a" * bool(text)


def _oddly_labelled(section: Section) -> list[int]:
    """The rows whose label breaks the pattern of most."""
    if not (tags := _tags(section)):
        return []
    shapes = [_shape(cells[tags[0]]) for _, cells in section.rows]
    usual = Counter(shapes).most_common(1)[0][0]
    return [index for index, shape in enumerate(shapes) if shape != usual]


class _Data:
    """The rows that are not `marked`. Evidence is the number of columns that fit, and that miss."""

    def __init__(self, values: Floats, marked: Mapping[int, str]) -> None:
        self._values, self._marked = values, np.array(sorted(marked), dtype=int)
        self._data = np.delete(values, self._marked, axis=0)
        start = np.zeros((1, values.shape[1]))
        self._sums = np.vstack([start, np.nancumsum(self._data, axis=0)])
        self._counts = np.vstack([start, np.cumsum(~np.isnan(self._data), axis=0)])
        # The number of data rows before each marked one.
        self._breaks = self._marked - np.arange(len(self._marked))

    def _spans(self, index: int) -> set[tuple[int, int]]:
        """What a row may summarise: its block above or below, all rows above, or all rows."""
        breaks, count = self._breaks, len(self._data)
        place = index - int(np.searchsorted(self._marked, index))
        start, end = (
            breaks[breaks < place].max(initial=0),
            breaks[breaks > place].min(initial=count),
        )
        spans = {(int(start), place), (0, place)}
        return spans | {(place, int(end)), (0, count)} if index in self._marked else spans

    def totals(self, index: int, fewest: int) -> Iterator[tuple[int, int]]:
        """One row may have the sum of one column and the mean of another."""
        row = self._values[index]
        for start, end in self._spans(index):
            if end - start >= fewest:
                sums, counts = (each[end] - each[start] for each in (self._sums, self._counts))
                summed, averaged = _close(row, sums), _close(row, sums / counts.clip(min=1))
                # In a constant column, any row would be the mean.
                varied = (self._data[start : min(end, start + 1000)] != row).any(axis=0)
                fits = (summed & (row != 0)) | (averaged & varied)
                yield int(fits.sum()), int((~(summed | averaged | np.isnan(row))).sum())

    def spreads(self, index: int, statistics: list[Statistic]) -> Iterator[tuple[int, int]]:
        row = self._values[index]
        for start, end in self._spans(index):
            columns = [each[~np.isnan(each)] for each in self._data[start:end].T]
            for statistic in statistics if end - start > 1 else ():
                close = _close(
                    row, np.array([statistic(c) if len(c) > 1 else np.nan for c in columns])
                )
                yield int(close.sum()), int((~(close | np.isnan(row))).sum())


def _close(row: Floats, statistic: Floats) -> NDArray[np.bool_]:
    gaps = np.abs(row - statistic)
    close = gaps <= 1e-9 * np.abs(row)
    for k in np.flatnonzero(~close & (gaps <= _HALF)):
        close[k] = gaps[k] <= _slack(float(row[k]))
    return close


def _slack(value: float) -> float:
    """How far rounding for display may have moved a value. A small whole number is exact."""
    if value.is_integer():
        return _HALF if abs(value) >= 20 else 1e-9
    digits, _, exponent = repr(value).partition("e")
    return _HALF * 10.0 ** (int(exponent or 0) - len(digits.partition(".")[2]))
