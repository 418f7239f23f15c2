"""A caller's arguments as paths, plain data and schemas."""

import difflib
import math
import os
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from invlp.errors import BadInput, InvlpError
from invlp.schemas import validate
from invlp.schemas.parsing import Schema


def is_path(source: object) -> bool:
    return isinstance(source, str | os.PathLike)


@contextmanager
def errors_in(source: Any) -> Iterator[None]:
    """Put a file's name on every error."""
    try:
        yield
    except InvlpError as error:
        if is_path(source):
            error.detail = f"{os.fspath(source)}: {error.detail}"
            error.args = (error.detail,)
        raise


def read_bytes(path: Any) -> bytes:
    """`-` is standard input."""
    try:
        return sys.stdin.buffer.read() if str(path) == "-" else Path(path).expanduser().read_bytes()
    except (OSError, ValueError) as error:
        raise BadInput(str(getattr(error, "strerror", None) or error), code="no_file") from None


def plain(value: Any) -> Any:
    """Data as JSON has them. numpy's and pandas' types are known by their methods."""
    if isinstance(value, BaseModel):
        return value.model_dump(mode="json", exclude_unset=True)
    if hasattr(value, "to_dict"):
        value = value.to_dict("records") if hasattr(value, "columns") else value.to_dict()
    elif hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [plain(each) for each in value]
    if isinstance(value, float) and math.isnan(value):
        return None
    return value.isoformat() if isinstance(value, date) else value


def checked(schema: type[Schema], given: Mapping[str, Any]) -> Schema:
    """Keyword arguments as a schema. None stands for one that is left out."""
    for name in given.keys() - schema.model_fields.keys():
        close = difflib.get_close_matches(name, schema.model_fields, 1)
        mend = f"did you mean {close[0]!r}?" if close else f"use {', '.join(schema.model_fields)}"
        raise BadInput(f"{name}: there is no such argument; {mend}", code="unknown_field")
    return validate(schema, {k: plain(value) for k, value in given.items() if value is not None})
