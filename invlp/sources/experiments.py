"""Experiments from whatever a caller has: paths, dicts, lists and data frames."""

from collections.abc import Mapping, Sequence
from typing import Any

from pydantic import BaseModel

from invlp.core.admission import Batch
from invlp.errors import BadInput
from invlp.files.documents import parse_json
from invlp.files.models import is_export
from invlp.files.tables import Columns, Table, TableLimits, TableOptions, read_rows, read_table
from invlp.files.text import decode
from invlp.limits import Limits
from invlp.schemas import BatchBody, ExperimentBody, ModelSpec, validate
from invlp.schemas.archive import require_readable
from invlp.sources.arguments import is_path, plain, read_bytes
from invlp.sources.frames import as_frame, header_and_rows

_EXPORTED = ("id", "status", "created_at", "vertex")


def json_batch(content: bytes, encoding: str | None, limits: Limits) -> Batch | None:
    """A file of one experiment, a list of them, a batch or an export. None for a table."""
    return (
        _documents(parse_json(decode(content, encoding)[0]), limits) if is_json(content) else None
    )


def is_json(content: bytes) -> bool:
    return content.lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n")[:1] in (b"{", b"[")


def _documents(document: Any, limits: Limits) -> Batch:
    if is_export(document) and isinstance(listed := document.get("experiments"), list):
        require_readable(document)
        kept = (e for e in listed if isinstance(e, dict) and e.get("status") != "set_aside")
        document = [{k: v for k, v in each.items() if k not in _EXPORTED} for each in kept]
    if not (isinstance(document, dict) and "experiments" in document):
        document = {"experiments": document if isinstance(document, list) else [document]}
    if isinstance(listed := document["experiments"], list):
        limits.require("max_experiments", len(listed), "experiments")
        for samples in (each.get("observations") for each in listed if isinstance(each, dict)):
            count = len(samples) if isinstance(samples, list) else 0
            limits.require("max_samples", count, "observations of one experiment")
    return Batch(validate(BatchBody, document).experiments)


def load_batch(data: Any, spec: ModelSpec, options: TableOptions, limits: Limits) -> Batch:
    if isinstance(data, Batch):
        return data
    if is_path(data):
        content = read_bytes(data)
        return json_batch(content, options.encoding, limits) or table_batch(
            content, spec, options, limits
        )
    if _are_documents(data):
        return _documents(plain(data), limits)
    return _batch_of(read_rows(*as_table(data), Columns.of(spec), options, table_limits(limits)))


def table_batch(
    content: bytes,
    spec: ModelSpec,
    options: TableOptions | None,
    limits: Limits,
    media_type: str | None = None,
) -> Batch:
    """The experiments in a table's file."""
    return _batch_of(
        read_table(content, media_type, Columns.of(spec), options, table_limits(limits))
    )


table_limits = TableLimits.of


def _batch_of(table: Table) -> Batch:
    batch = Batch([], [each.row for each in table.experiments], table.warnings)
    for index, each in enumerate(table.experiments):
        with batch.errors_at(index):
            batch.bodies.append(validate(ExperimentBody, each.body()))
    return batch


def _are_documents(data: Any) -> bool:
    """Whether they are experiments as the API has them."""
    if isinstance(data, Mapping):
        return bool(data.keys() & {"experiments", "observations"})
    if not _are_rows(data):
        return False
    return not data or any(isinstance(e, BaseModel) or "observations" in e for e in data)


def _are_rows(data: Any) -> bool:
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
    if _are_rows(data) and all(isinstance(each, Mapping) for each in data):
        header = list(dict.fromkeys(name for each in data for name in each))
        return header, ([each.get(name) for name in header] for each in data)
    raise BadInput(f"data: got {type(data).__name__}; give a path, a DataFrame or a list of dicts")
