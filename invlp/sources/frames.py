"""Data frames of pandas, polars and the like. None of those is imported to recognise one."""

from collections.abc import Iterable, Sequence
from typing import Any

import narwhals.stable.v2 as nw

from invlp.errors import BadInput


def as_frame(data: Any) -> Any:
    """The frame itself, with a lazy one collected; None for anything else."""
    if isinstance(data, dict | list | tuple | str | int | float | None):
        return None
    if hasattr(data, "itertuples"):  # pandas, whose titles narwhals refuses if they repeat
        return data
    frame = nw.from_native(data, pass_through=True)
    if isinstance(frame, nw.LazyFrame):
        try:
            frame = frame.collect()
        except Exception as error:  # of any kind that the user's query may raise
            cause = str(error).partition("\n")[0]
            raise BadInput(f"data: the lazy frame could not be collected: {cause}") from error
    return frame.to_native() if isinstance(frame, nw.DataFrame) else None


def header_and_rows(frame: Any) -> tuple[Sequence[object], Iterable[Sequence[object]]]:
    if hasattr(frame, "itertuples"):  # pandas, whose index holds data if it has a name
        named = [
            name for name in frame.index.names if name is not None and name not in frame.columns
        ]
        frame = frame.reset_index(named) if named else frame
        return list(frame.columns), frame.itertuples(index=False, name=None)
    wrapped = nw.from_native(frame, eager_only=True)
    return wrapped.columns, wrapped.iter_rows()


def records(frame: Any) -> list[dict[Any, Any]]:
    header, rows = header_and_rows(frame)
    return [dict(zip(header, row, strict=True)) for row in rows]
