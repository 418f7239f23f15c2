"""Models as a whole: create, list, show, delete, export and import."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import storage.changes
import storage.experiments
import storage.models
from app import views
from app.errors import Outdated
from app.tasks import archive, intake
from app.usecases import paging
from app.usecases.service import Service, again, find
from app.views import View
from invlp.errors import BadInput, Conflict
from invlp.schemas import ModelSpec
from invlp.schemas.common import LARGEST_ID, MODEL_NAME
from storage import NameTaken, Transaction
from storage.records import ChangeRow, ExperimentRow, HistoryRow, ModelRow, Snapshot, WholeModel

# An import is solved again, which is allowed a second for this many bytes on top of the rest.
_IMPORT_BYTES_A_SECOND = 20_000


class Tagged(NamedTuple):
    etag: str
    body: bytes


async def create(service: Service, body: bytes) -> View:
    whole, warnings = await service.run_check(intake.new_model, body, service.limits)
    view = await _store(service, whole)
    return view | {"warnings": [each.model_dump() for each in warnings]} if warnings else view


async def import_(service: Service, body: bytes, name: str | None = None) -> View:
    search = service.settings.question_seconds
    seconds = service.settings.check_seconds + search + len(body) / _IMPORT_BYTES_A_SECOND
    whole = await service.compute(archive.read, body, name, service.limits, search, seconds=seconds)
    return await _store(service, whole)


async def export(service: Service, name: str) -> bytes:
    everything = await service.read(_everything, name)
    return await service.run_check(archive.write, *everything, service.limits)


async def page(service: Service, cursor: str | None = None, limit: int = 100) -> View:
    if cursor and not re.fullmatch(MODEL_NAME, cursor):
        raise BadInput(f"cursor: got {cursor[:80]!r}; use the value of `next` from the last page")
    rows = await service.read(storage.models.page, cursor or "", limit + 1)
    rows, following = paging.cut(rows, limit, lambda row: row.name)
    return {"models": [views.summary(row) for row in rows], "next": following}


async def show(service: Service, name: str) -> tuple[str, View]:
    """With its ETag."""
    model, spec = await service.read(with_spec, name)
    return etag(model), views.model(model, spec)


async def spec(service: Service, name: str) -> ModelSpec:
    return await service.read(lambda tx: ModelSpec.model_validate_json(with_spec(tx, name)[1]))


async def estimate(service: Service, name: str) -> Tagged:
    return await service.read_cached(_estimate, name)


async def delete(service: Service, name: str, if_match: Sequence[str] = ()) -> None:
    def write(tx: Transaction) -> None:
        model = again(tx, find(tx, name), lock=True)
        require_match(model, if_match)
        storage.models.delete(tx, model)

    await service.write(write)


def etag(model: ModelRow) -> str:
    """Of the model and of its estimate alike."""
    return f'"{model.uid}-{model.version}-{model.pending}-{model.set_aside}"'


def require_match(model: ModelRow, if_match: Sequence[str]) -> None:
    """`if_match` has the header's lines, if any. A weak tag never matches (RFC 9110, 13.1.1)."""
    tags = {tag.strip() for line in if_match for tag in line.split(",")}
    if tags and not tags & {"*", etag(model)}:
        raise Outdated(
            f"If-Match: the model {model.name!r} does not have this ETag, or no longer; read it "
            "again, and send its ETag with the quotes and without W/"
        )


def with_spec(tx: Transaction, name: str) -> tuple[ModelRow, bytes]:
    model = find(tx, name)
    return model, storage.models.spec(tx, model)


def current(tx: Transaction, model: ModelRow) -> tuple[ModelRow, bytes]:
    return (model := again(tx, model)), storage.models.spec(tx, model)


def taken(name: str) -> Conflict:
    message = f"name: a model {name!r} exists already; edit or delete it, or choose another name"
    return Conflict(message, code="name_taken")


def _estimate(tx: Transaction, name: str) -> Tagged:
    model = find(tx, name)
    return Tagged(etag(model), views.estimate(model, storage.models.estimate(tx, model)))


async def _store(service: Service, whole: WholeModel) -> View:
    try:
        model = await service.write(storage.models.create, whole)
    except NameTaken:
        raise taken(whole.name) from None
    if model.pending:
        service.dispatch.wake()
    return views.model(model, whole.spec)


def _everything(
    tx: Transaction, name: str
) -> tuple[
    ModelRow, bytes, list[ExperimentRow], list[ChangeRow], list[HistoryRow], Snapshot | None
]:
    model, spec = with_spec(tx, name)
    unsettled = storage.changes.page(tx, model.uid, 0, None, ["pending", "set_aside"])
    saved = model.status == "fitted" and not any(each.kind == "refit" for each in unsettled)
    return (
        model,
        spec,
        storage.experiments.between(tx, model.uid, 1, LARGEST_ID, arrays=True),
        unsettled,
        storage.models.entries(tx, model, -1, None),
        storage.models.snapshot(tx, model.uid, None) if saved else None,
    )
