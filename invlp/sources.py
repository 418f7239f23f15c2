"""Models and experiments from whatever a caller has: paths, dicts, lists and data frames."""

import difflib
import math
import os
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from invlp.errors import BadInput, InvlpError
from invlp.files.documents import parse_json
from invlp.files.models import ModelOptions, completed, is_export, read_model
from invlp.files.tables import Columns, Table, TableLimits, TableOptions, read_rows, read_table
from invlp.files.text import decode
from invlp.limits import Limits
from invlp.schemas import BatchBody, ExperimentBody, ModelSpec, Notice, validate
from invlp.schemas.archive import require_readable
from invlp.schemas.parsing import Schema

_EXPORTED = ("id", "status", "created_at", "vertex")


@dataclass(frozen=True)
class Batch:
    """`rows` has each experiment's first row, if they come from a table.

    One that is `alone` was not given in a list, and needs no place in a message.
    """

    bodies: list[ExperimentBody]
    rows: list[int] | None = None
    warnings: list[Notice] = field(default_factory=list)
    alone: bool = False

    @classmethod
    def of_table(cls, table: Table) -> "Batch":
        batch = cls([], [each.row for each in table.experiments], table.warnings)
        for index, each in enumerate(table.experiments):
            with batch.blaming(index):
                batch.bodies.append(validate(ExperimentBody, each.body()))
        return batch

    @contextmanager
    def blaming(self, index: int) -> Iterator[None]:
        """Say where the cause of an error stood."""
        try:
            yield
        except BadInput as error:
            if self.alone:
                raise
            place, faults = f"experiments[{index}]", error.errors
            if self.rows:
                place = f"row {self.rows[index]}"
                faults = [{"row": self.rows[index], "message": error.detail}]
            raise BadInput(f"{place}: {error}", code=error.code, errors=faults) from None


def is_path(source: object) -> bool:
    return isinstance(source, str | os.PathLike)


@contextmanager
def naming(source: Any) -> Iterator[None]:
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


def model_options(options: Mapping[str, Any]) -> tuple[ModelOptions, dict[str, Any]]:
    """Those that complete a file, and the fields of a model that replace the file's."""
    given = {name: plain(value) for name, value in options.items() if value is not None}
    if isinstance(known := given.get("known"), dict):
        given["known"] = [f"{name}={value!r}" for name, value in known.items()]
    if isinstance(given.get("inputs"), list | str):
        marks = given.pop("inputs")
        given["input"] = [marks] if isinstance(marks, str) else marks
    own = ModelSpec.model_fields.keys() - ModelOptions.model_fields.keys()
    fields = {name: given.pop(name) for name in given.keys() & own}
    return checked(ModelOptions, given), fields


def load_spec(
    source: Any, limits: Limits, options: Mapping[str, Any], content: bytes | None = None
) -> tuple[ModelSpec, list[Notice]]:
    """`content` is that of the path `source`, if it has been read."""
    reading, fields = model_options(options)
    warnings: list[Notice] = []
    with naming(source):
        if is_path(source):
            reading = reading.model_copy(update={"filename": Path(source).name})
            content = read_bytes(source) if content is None else content
            spec, warnings = read_model(content, reading, limits)
        elif isinstance(document := plain(getattr(source, "spec", source)), dict):
            spec = completed({"name": "model"} | document, reading)
        else:
            raise BadInput(f"model: got {type(source).__name__}; give a path, a dict or a Model")
    return validate(ModelSpec, dict(spec) | fields) if fields else spec, warnings


def json_batch(content: bytes, encoding: str | None) -> Batch | None:
    """A file of one experiment, a list of them, a batch or an export. None for a table."""
    if content.lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n")[:1] not in (b"{", b"["):
        return None
    return _documents(parse_json(decode(content, encoding)[0]))


def _documents(document: Any) -> Batch:
    if is_export(document) and isinstance(listed := document.get("experiments"), list):
        require_readable(document)
        kept = (e for e in listed if isinstance(e, dict) and e.get("status") != "set_aside")
        document = [{k: v for k, v in each.items() if k not in _EXPORTED} for each in kept]
    if not (isinstance(document, dict) and "experiments" in document):
        document = {"experiments": document if isinstance(document, list) else [document]}
    return Batch(validate(BatchBody, document).experiments)


def load_batch(data: Any, spec: ModelSpec, options: TableOptions, limits: Limits) -> Batch:
    columns, most = Columns.of(spec), TableLimits(limits.max_unpacked_bytes, limits.max_table_cells)
    if isinstance(data, Batch):
        return data
    if is_path(data):
        content = read_bytes(data)
        return json_batch(content, options.encoding) or Batch.of_table(
            read_table(content, None, columns, options, most)
        )
    if (table := _as_table(data)) is None:
        return _documents(plain(data))
    return Batch.of_table(read_rows(*table, columns, options, most))


def _as_table(data: Any) -> tuple[Sequence[object], Any] | None:
    """A header and rows. None for experiments as the API has them."""
    if hasattr(data, "itertuples"):  # pandas, whose index holds data if it has a name
        named = [name for name in data.index.names if name is not None and name not in data.columns]
        data = data.reset_index(named) if named else data
        return list(data.columns), data.itertuples(index=False, name=None)
    if hasattr(data, "iter_rows"):  # polars
        return data.columns, data.iter_rows()
    if isinstance(data, Mapping):
        if data.keys() & {"experiments", "observations"}:
            return None
        columns = list(map(plain, data.values()))
        if not any(isinstance(each, list) for each in columns):
            return list(data), [columns]
        if len({len(each) if isinstance(each, list) else None for each in columns}) > 1:
            raise BadInput("data: its columns must be lists of one length", code="wrong_length")
        return list(data), zip(*columns, strict=True)
    if isinstance(data, list | tuple) and all(isinstance(e, Mapping | BaseModel) for e in data):
        if not data or any(isinstance(e, BaseModel) or "observations" in e for e in data):
            return None
        header = list(dict.fromkeys(name for each in data for name in each))
        return header, ([each.get(name) for name in header] for each in data)
    raise BadInput(f"data: got {type(data).__name__}; give a path, a DataFrame or a list of dicts")
