"""Whether the numbers of a row summarise those of other rows."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from invlp.core.names import Floats
from invlp.core.numbers import parse_number
from invlp.files.tables.grid import Cell, as_text, cell_at
from invlp.files.tables.headers.headings import is_total, word_key
from invlp.files.tables.layouts.roles import answer

Statistic = Callable[[Floats], Any]
Span = tuple[int, int]  # of the rows of data
Evidence = tuple[int, int, Span]  # the numbers of columns that fit and that miss

_HALF = 0.5001


def long_totals(rows: Sequence[Sequence[Cell]], column: int, known: Collection[Cell]) -> set[int]:
    """The indices of a long table's totals. `column` lists its names, such as the `known` ones.

    `Total` may be an alternative, so it is a summary only if each of its rows has the numbers of
    one, and no other row names it as the choice.
    """
    words = defaultdict(list)
    for index, cells in enumerate(rows):
        name = cell_at(cells, column)
        if name not in known and (is_total(name) or (name == "" and any(map(is_total, cells)))):
            words[word_key(as_text(name))].append(index)
    if not words:
        return set()
    marked = {index for indices in words.values() for index in indices}
    width, number = max(map(len, rows)), cache(_number)
    values = np.array([[number(cell_at(cells, k)) for k in range(width)] for cells in rows])
    counts_rows = (np.diff(values, axis=0) == 1).all(axis=0)
    blocks = Blocks(values[:, ~counts_rows], marked)
    others = {cell for index, cells in enumerate(rows) if index not in marked for cell in cells}
    named = {word_key(as_text(cell)) for cell in others if is_total(cell)}

    def summarises(index: int, fewest: int) -> bool:
        return any(fits and not misses for fits, misses, _ in blocks.totals(index, fewest))

    return {
        index
        for word, indices in words.items()
        if word not in named and all(summarises(k, 1 if indices[1:] else 2) for k in indices)
        for index in indices
    }


def _number(cell: Cell) -> float:
    text = as_text(cell)
    found = parse_number(text, "point"), parse_number(text, "comma"), answer(cell) if text else None
    return next((float(each) for each in found if each is not None), np.nan)


class Blocks:
    """The rows that are not `marked`, which the marked ones divide into blocks."""

    def __init__(self, values: Floats, marked: Collection[int]) -> None:
        self._values, self._marked = values, np.array(sorted(marked), dtype=int)
        self._data = np.delete(values, self._marked, axis=0)
        start = np.zeros((1, values.shape[1]))
        self._sums = np.vstack([start, np.nancumsum(self._data, axis=0)])
        self._counts = np.vstack([start, np.cumsum(~np.isnan(self._data), axis=0)])
        # The number of data rows before each marked one.
        self._breaks = self._marked - np.arange(len(self._marked))

    @property
    def spans(self) -> set[Span]:
        return set(pairwise(sorted({0, *self._breaks.tolist(), len(self._data)})))

    def place(self, index: int) -> int:
        """The number of rows of data above a row."""
        return index - int(np.searchsorted(self._marked, index))

    def at_edge(self, index: int) -> bool:
        return self.place(index) in (0, len(self._data))

    def _spans(self, index: int) -> set[Span]:
        """What a row may summarise: its block above or below, or all rows above or below."""
        breaks, count, place = self._breaks, len(self._data), self.place(index)
        start = int(breaks[breaks < place].max(initial=0))
        end = int(breaks[breaks > place].min(initial=count))
        spans = {(start, place), (0, place)}
        return spans | {(place, end), (place, count)} if index in self._marked else spans

    def totals(self, index: int, fewest: int) -> Iterator[Evidence]:
        """One row may have the sum of one column and the mean of another."""
        row = self._values[index]
        for start, end in self._spans(index):
            if end - start >= fewest:
                sums, counts = (each[end] - each[start] for each in (self._sums, self._counts))
                summed, averaged = _close(row, sums), _close(row, sums / counts.clip(min=1))
                # In a constant column, any row would be the mean.
                varied = (self._data[start : min(end, start + 1000)] != row).any(axis=0)
                fits = (summed & (row != 0)) | (averaged & varied)
                misses = ~(summed | averaged | np.isnan(row))
                yield int(fits.sum()), int(misses.sum()), (start, end)

    def spreads(self, index: int, statistics: list[Statistic]) -> Iterator[Evidence]:
        row = self._values[index]
        for start, end in self._spans(index):
            columns = [each[~np.isnan(each)] for each in self._data[start:end].T]
            for statistic in statistics if end - start > 1 else ():
                close = _close(
                    row, np.array([statistic(c) if len(c) > 1 else np.nan for c in columns])
                )
                yield int(close.sum()), int((~(close | np.isnan(row))).sum()), (start, end)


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
