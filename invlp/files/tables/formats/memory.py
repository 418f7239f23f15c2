"""A table that is already in memory, such as a data frame's columns and values, to rows."""

import math
from collections.abc import Iterable, Sequence
from datetime import date, time, timedelta
from decimal import Decimal
from itertools import zip_longest
from numbers import Real

import numpy as np

from invlp.files.errors import too_large
from invlp.files.tables.grid import Cell, Grid, Row, TableLimits

_EXACT = 2**53  # identifiers beyond this would merge as floats
_ABSENT = {"NoneType", "NaTType", "NAType", "MaskedConstant"}  # by name, to import no pandas


def grid_of(
    header: Sequence[object],
    rows: Iterable[Sequence[object]],
    limits: TableLimits,
    *,
    keep_empty: bool = False,
) -> Grid:
    """Titles that are tuples, as a MultiIndex has them, are a header of several rows.

    Where each row is owed an answer, `keep_empty` lets an empty one be refused, not passed over.
    """
    titles = [title if isinstance(title, tuple) else (title,) for title in header]
    grid: list[Row] = [(1, list(map(_cell, level))) for level in zip_longest(*titles)]
    count, taken = 0, []
    for values in rows:  # All are counted before any is converted, which takes far longer.
        taken.append(tuple(values))
        count += len(taken[-1]) or 1
        if count > limits.cells:
            raise too_large(f"the table has more than {limits.cells:,} cells")
    grid += [(number, list(map(_cell, values))) for number, values in enumerate(taken, 2)]
    return Grid([row for row in grid if keep_empty or row[1].count("") < len(row[1])], delimiter="")


def _cell(value: object) -> Cell:
    if isinstance(value, float):
        return "" if math.isnan(value) else float(value)
    if type(value) is int and abs(value) <= _EXACT:
        return float(value)
    if isinstance(value, str):
        return str(value).strip()
    if type(value).__name__ in _ABSENT:
        return ""
    if isinstance(value, np.datetime64 | np.timedelta64):
        return _cell(value.astype(f"{value.dtype.kind}8[us]").item())
    if isinstance(value, int | np.integer | np.bool_):
        return float(value) if abs(int(value)) <= _EXACT else str(Decimal(int(value)))
    if isinstance(value, np.floating):
        return _cell(float(str(value)))  # so that a float32 0.1 stays 0.1
    if isinstance(value, Real | Decimal):
        return _cell(float(value))
    if isinstance(value, date | time | timedelta):
        return value
    return value.decode(errors="replace").strip() if isinstance(value, bytes) else str(value)
