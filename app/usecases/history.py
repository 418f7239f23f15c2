"""Past estimates, new ones as they come, and how well they have predicted."""

import contextlib
from collections.abc import AsyncIterator

import orjson

import storage.experiments
import storage.models
from app import views
from app.errors import Busy, WorkerLost
from app.schemas import PredictionError, Step
from app.tasks import questions
from app.usecases import paging
from app.usecases.questions import cached_answer
from app.usecases.service import Service, again, find
from app.views import View
from invlp.answers import history
from storage import Transaction
from storage.records import ModelRow

_BURST = 50


async def page(
    service: Service,
    name: str,
    cursor: str | None = None,
    limit: int = 1000,
    *,
    prediction_error: bool = True,
) -> View:
    after = paging.after(cursor)

    def read(tx: Transaction) -> tuple[ModelRow, View]:
        model = find(tx, name)
        rows = storage.models.entries(tx, model, after, limit + 1)
        rows, following = paging.cut(rows, limit, lambda row: row.version)
        return model, {"history": [views.entry(row) for row in rows], "next": following}

    model, view = await service.read(read)
    error = await _prediction_error(service, model) if prediction_error else None
    return view | {"prediction_error": error and error.model_dump()}


async def follow(service: Service, model: ModelRow, seen: int | None) -> AsyncIterator[View | None]:
    """Every entry after version `seen`, or from the current one on, and None while all is quiet.

    Ends when the service drains, and raises `NotFound` when the model is deleted.
    """
    last = model.version - 1 if seen is None or seen > model.version else seen

    def read(tx: Transaction) -> list[View]:
        now = again(tx, model)
        rows = storage.models.entries(tx, now, last, _BURST) if now.version > last else []
        return [
            views.entry(row)
            | (
                orjson.loads(views.estimate(now, row.estimate))
                if row.version == now.version
                else {}
            )
            for row in rows
        ]

    with service.notifier.watch(model.uid) as watcher:
        while not service.draining:
            entries = await service.read(read)
            for entry in entries:
                last = entry["version"]
                yield entry
            if len(entries) < _BURST:
                yield None
                await watcher.wait()


async def _prediction_error(service: Service, model: ModelRow) -> PredictionError:
    rates = {"total": None, "irreducible": 0.0, "over_ranges": None, "sampled": None}
    with contextlib.suppress(WorkerLost, Busy):
        rates = orjson.loads(await cached_answer(service, model, questions.error_rates))
    return history.prediction_error(rates, await service.read(_recent, model))


def _recent(tx: Transaction, model: ModelRow) -> list[tuple[bool, bool]]:
    def overruled(id_: int) -> bool | None:
        row = storage.experiments.one(tx, model.uid, id_)
        return orjson.loads(row.fit)["overruled"] if row and row.fit else None

    steps = storage.models.latest_steps(tx, model, history.RECENT_STEPS)
    return history.recent(map(Step.model_validate_json, steps), overruled)
