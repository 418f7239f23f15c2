"""Stored rows in the shapes of `app.schemas`, as plain data: what is stored was validated once."""

from datetime import UTC, datetime
from typing import Any

import orjson

from app.packing import unpack
from app.schemas import Change
from invlp.core.programs import stored_variables
from invlp.schemas import ExperimentFit, ModelSpec
from storage.records import ChangeRow, ExperimentRow, HistoryRow, ModelRow

View = dict[str, Any]

_NO_FIT = ExperimentFit().model_dump()
_OLD_FIT = _NO_FIT | {"outlier": False, "forgotten": False}  # what earlier releases left out


def moment(timestamp: float) -> datetime:
    return datetime.fromtimestamp(timestamp, UTC)


def summary(model: ModelRow) -> View:
    return {
        "name": model.name,
        "created_at": moment(model.created_at),
        "updated_at": moment(model.updated_at),
        "version": model.version,
        "experiments": model.experiments,
        "pending": model.pending,
        "status": model.status,
    }


def model(row: ModelRow, spec: bytes) -> View:
    document = orjson.loads(spec)
    if not {"offset", "memory"} <= document.keys():  # Stored by a release that had fewer fields.
        document = ModelSpec.model_validate(document).model_dump(mode="json")
    return {**document, **summary(row)}


def estimate(model: ModelRow, stored: bytes) -> bytes:
    """The stored estimate, with what has happened in the model's queue since."""
    if stored.endswith(b"]}"):  # Release 0.1.0 ended with the warnings.
        stored = stored[:-1] + b',"variation":null}'
    if b'"forgotten":' not in stored:  # Releases up to 0.2.0 forgot nothing.
        stored = stored[:-1] + b',"forgotten":0}'
    if not model.set_aside:
        return stored.replace(b'"pending":0', b'"pending":%d' % model.pending, 1)
    message = (
        f"Set aside and not used: {model.set_aside:,} of the experiments. "
        "The list of experiments gives the reason for each; retract them, or discard their "
        "change, to clear this warning."
    )
    view = orjson.loads(stored) | {"pending": model.pending}
    view["warnings"].append({"code": "set_aside", "message": message, "experiments": []})
    return orjson.dumps(view)


def entry(row: HistoryRow) -> View:
    return {
        "variation": None,
        "forgotten": 0,
        **orjson.loads(row.estimate),
        **orjson.loads(row.step),
    }


def change(row: ChangeRow) -> View:
    return {field: getattr(row, field) for field in Change.model_fields}


def experiment(row: ExperimentRow, variables: list[str] | None = None) -> View:
    """With `variables`, and a row that has its arrays, the observations are shown too.

    The variables are none if the experiment has a program of its own.
    """
    view = {
        "id": row.id,
        "status": row.status,
        "reason": row.reason,
        "change": row.change,
        **orjson.loads(row.details),
        "samples": row.sample_count,
        **(_OLD_FIT | orjson.loads(row.fit) if row.fit else _NO_FIT),
    }
    if variables is not None and row.samples:  # A trip has none: it is in the details.
        names = variables or stored_variables(row.rows or b"")
        samples = unpack(row.samples or b"", -1, len(names)).tolist()
        view["observations"] = [
            {
                name: value if value == value else None
                for name, value in zip(names, each, strict=True)
            }
            for each in samples
        ]
        view |= raw_rows(row, len(variables))
    return view


def raw_rows(row: ExperimentRow, n: int) -> View:
    if not n:
        return {"A": None, "b": None, "program": orjson.loads(row.rows or b"")}
    if not row.rows:
        return {"A": None, "b": None}
    rows = unpack(row.rows, -1, n + 1)
    return {"A": rows[:, :-1].tolist(), "b": rows[:, -1].tolist()}
