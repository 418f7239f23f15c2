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
from storage import Transaction
from storage.records import ModelRow

_RECENT, _BURST = 20, 50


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
    """Where decisions vary, the learner's own rate has that in it.

    Otherwise its costs foresee errors from ignorance, but not the noise that forces repairs, and
    the history tells how often those come. Its plain misses would be a poor guide where samples
    are to be had: they lag, and a suggested experiment is chosen for being hard to predict.
    """
    rates = {"total": None, "irreducible": 0.0, "over_ranges": None, "sampled": None}
    with contextlib.suppress(WorkerLost, Busy):
        rates = orjson.loads(await cached_answer(service, model, questions.error_rates))
    recent = await service.read(_recent, model)
    missed = sum(miss for miss, _ in recent) / len(recent) if recent else None
    contradicted = sum(clash for _, clash in recent) / len(recent) if recent else None
    total, floor = rates["total"], rates["irreducible"] or 0.0
    if total is None:
        total = missed
    elif not rates.get("by_record"):
        # Either the estimate was wrong or the new observation was, and only the first is an error.
        total += (1 - total) * (contradicted or 0) / 2
    return PredictionError(
        estimate=total,
        reducible=None if total is None else max(total - floor, 0),
        irreducible=None if total is None else floor,
        over_ranges=rates["over_ranges"],
        sampled=rates["sampled"],
        missed=missed,
        contradicted=contradicted,
        recent=len(recent),
    )


def _recent(tx: Transaction, model: ModelRow) -> list[tuple[bool, bool]]:
    """For the latest experiments: was each missed, and did it contradict the others?"""
    found: list[tuple[bool, bool]] = []
    for stored in storage.models.latest_steps(tx, model, 5 * _RECENT):
        step = Step.model_validate_json(stored)
        for id_ in sorted(step.predicted if step.cause == "experiments" else (), reverse=True):
            row = storage.experiments.one(tx, model.uid, id_)
            if row is None or row.fit is None:
                continue
            forced_repair = step.repaired and len(step.subjects) == 1
            overruled = orjson.loads(row.fit)["overruled"]
            found.append((not step.predicted[id_], forced_repair or overruled))
            if len(found) == _RECENT:
                return found
    return found
