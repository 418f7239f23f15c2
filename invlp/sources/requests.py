"""The requests for many predictions. This is the one place that makes them of a table's rows."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from pydantic import BaseModel

from invlp.core.admission import errors_of_item
from invlp.core.requests import Requests
from invlp.files.documents import parse_json
from invlp.files.tables import Columns, Table, TableOptions, read_rows, read_table
from invlp.files.text import decode
from invlp.limits import Limits
from invlp.schemas import ModelSpec, PredictBatchBody, PredictBody, validate
from invlp.sources.arguments import is_path, plain, read_bytes
from invlp.sources.experiments import as_table, is_json, table_limits


def load_requests(data: Any, spec: ModelSpec, options: TableOptions, limits: Limits) -> Requests:
    if is_path(data):
        content = read_bytes(data)
        if not is_json(content):
            return table_requests(content, spec, options, limits)
        data = parse_json(decode(content, options.encoding)[0])
    if isinstance(data, Mapping) and "requests" in data and "requests" not in spec.inputs:
        return Requests(validate(PredictBatchBody, plain(data)).requests)
    if isinstance(data, list | tuple) and (not data or any(_is_request(e, spec) for e in data)):
        return Requests(validate(PredictBatchBody, {"requests": plain(data)}).requests)
    table = as_table(data)
    return _of(read_rows(*table, _columns(spec), options, table_limits(limits)))


def table_requests(
    content: bytes,
    spec: ModelSpec,
    options: TableOptions | None,
    limits: Limits,
    media_type: str | None = None,
) -> Requests:
    """Those in a table's file."""
    return _of(read_table(content, media_type, _columns(spec), options, table_limits(limits)))


def _is_request(item: object, spec: ModelSpec) -> bool:
    """Rather than a row of inputs."""
    if not isinstance(item, Mapping):
        return isinstance(item, BaseModel)
    own = item.keys() & PredictBody.model_fields.keys() - {*spec.inputs, *spec.variable_names}
    return isinstance(item.get("inputs"), Mapping) or not (spec.inputs or (item and not own))


def _columns(spec: ModelSpec) -> Columns:
    return replace(Columns.of(spec), decided=False)


def _of(table: Table) -> Requests:
    rows, bodies = [each.row for each in table.experiments], list[PredictBody]()
    with errors_of_item("requests", rows, lambda: len(bodies)):
        for each in table.experiments:
            bodies.append(validate(PredictBody, each.setting))
    return Requests(bodies, rows, table.warnings)
