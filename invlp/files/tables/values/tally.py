"""Whether a row's numbers are a statistic of other rows."""

from collections.abc import Iterable
from dataclasses import dataclass
from operator import add

import numpy as np
from numpy.typing import NDArray

from invlp.core.names import Floats

Flags = NDArray[np.bool_]
PROBES = 3
_HALF = 0.5001


@dataclass(frozen=True)
class Evidence:
    """Of a row against `rows` others: by column, where it `fits` a statistic and `misses` all.

    A column in which any row would fit, such as a constant one, does neither.
    """

    rows: int
    fits: Flags
    misses: Flags


class Tally:
    """The sums of some rows.

    Those of a few `probe` columns are kept up, and spare most rows a comparison in full. The
    others are added up only for such a comparison.
    """

    def __init__(self, values: Floats, rows: Iterable[int] = ()) -> None:
        self.rows = list(rows)
        self._probed = [0.0] * PROBES
        self._values, self._added = values, 0
        width = values.shape[1]
        self._sum, self._count, self._nonzero = np.zeros((3, width))
        self._least, self._most = np.full((2, width), np.nan)

    def include(self, index: int, probe: list[float]) -> None:
        self.rows.append(index)
        self._probed = list(map(add, self._probed, probe))

    def may_total(self, probe: list[float]) -> bool:
        count = len(self.rows)
        if count < 2:
            return False
        for value, total in zip(probe, self._probed, strict=False):
            gap = min(abs(value - total), abs(value - total / count))
            if gap > _HALF + 1e-9 * abs(value) or gap > _slack(value):
                return False
        return True

    def _add(self) -> None:
        new = self._values[self.rows[self._added :]]
        self._added = len(self.rows)
        self._sum += np.nansum(new, axis=0)
        self._count += np.sum(~np.isnan(new), axis=0)
        self._nonzero += np.sum(np.abs(new) > 0, axis=0)
        self._least = np.fmin.reduce([self._least, np.fmin.reduce(new, initial=np.nan)])
        self._most = np.fmax.reduce([self._most, np.fmax.reduce(new, initial=np.nan)])

    def totals(self, row: Floats) -> Evidence:
        """One row may have the sum of one column and the mean of another."""
        self._add()
        summed = _close(row, self._sum)
        averaged = _close(row, self._sum / np.maximum(self._count, 1))
        # The mean of 1, 2 and 3 is one of them, and so is the sum of 0, 0 and 3.
        fits = (summed & (self._nonzero > 1)) | (averaged & (self._least < self._most))
        return Evidence(len(self.rows), fits, ~(summed | averaged | np.isnan(row)))

    def spreads(self, row: Floats) -> list[Evidence]:
        """Statistics that take a pass over all rows, and that data also meet by chance."""
        self._add()
        if len(self.rows) < 2:
            return []
        values = self._values[self.rows]
        values[:, self._count < 2] = 0.0  # or NumPy warns of columns without values
        deviations = [np.nanstd(values, axis=0, ddof=ddof) for ddof in (0, 1)]
        statistics = [self._least, self._most, self._count, np.nanmedian(values, 0), *deviations]
        varied = self._least < self._most
        return [
            Evidence(len(self.rows), close & varied, ~(close | np.isnan(row)))
            for close in (_close(row, statistic) for statistic in statistics)
        ]


def _slack(value: float) -> float:
    """How far rounding for display may have moved a value. A small whole number is exact."""
    size = abs(value)
    if value.is_integer():
        return max(_HALF, 1e-9 * size) if size >= 20 else 1e-9
    digits, _, exponent = repr(value).partition("e")
    decimals = len(digits.partition(".")[2]) - int(exponent or 0)
    return max(_HALF * 10.0**-decimals, 1e-9 * size)


def _close(row: Floats, statistic: Floats) -> Flags:
    gaps = np.abs(row - statistic)
    close = gaps <= 1e-9 * np.abs(row)
    for k in np.flatnonzero(~close & (gaps <= _HALF)):
        close[k] = gaps[k] <= _slack(float(row[k]))
    return close
