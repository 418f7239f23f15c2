"""A table in memory: a data frame, a dict of columns or a list of dicts."""

from collections.abc import Mapping, Sequence
from typing import Any

from pydantic import BaseModel

from invlp.errors import BadInput
from invlp.sources.arguments import plain
from invlp.sources.frames import as_frame, header_and_rows


def are_rows(data: Any) -> bool:
    return isinstance(data, list | tuple) and all(isinstance(e, Mapping | BaseModel) for e in data)


def as_table(data: Any) -> tuple[Sequence[object], Any]:
    """A header and rows."""
    if (frame := as_frame(data)) is not None:
        return header_and_rows(frame)
    if isinstance(data, Mapping):
        columns = list(map(plain, data.values()))
        if not any(isinstance(each, list) for each in columns):
            return list(data), [columns]
        if len({len(each) if isinstance(each, list) else None for each in columns}) > 1:
            raise BadInput("data: its columns must be lists of one length", code="wrong_length")
        return list(data), zip(*columns, strict=True)
    if are_rows(data) and all(isinstance(each, Mapping) for each in data):
        header = list(dict.fromkeys(name for each in data for name in each))
        return header, ([each.get(name) for name in header] for each in data)
    raise BadInput(f"data: got {type(data).__name__}; give a path, a DataFrame or a list of dicts")
