"""Experiments and their corrections."""

import itertools
from collections.abc import Awaitable, Callable

import orjson

import storage.experiments
from app import views
from app.errors import Conflict, NotFound
from app.schemas.changes import ExperimentStatus
from app.tasks import intake
from app.tasks.intake import Checked, Upload
from app.usecases import changes, models, paging, questions
from app.usecases.changes import Patience, Report
from app.usecases.service import Service
from app.views import View
from invlp.errors import InvlpError
from invlp.limits import Limits
from invlp.schemas import SuggestOptions
from invlp.schemas.common import LARGEST_ID
from storage import Transaction, Unreachable
from storage.records import ExperimentRow, ModelRow

# A page with observations ends early when it holds this many numbers.
_PAGE_VALUES = 500_000


async def add(
    service: Service, name: str, upload: Upload, patience: Patience, *, suggest: bool = True
) -> View:
    check = _checker(service, intake.experiment, upload)
    report = await changes.submit(service, name, "experiments", (), upload, patience, check)
    outcome = {"experiment": _only(report), **report.outcome(), "suggestion": None}
    if suggest and report.change.status == "applied" and outcome["experiment"]["inputs"]:
        try:
            answer = await questions.suggest_for(service, report.model, SuggestOptions())
            outcome["suggestion"] = orjson.loads(answer)
        except (InvlpError, Unreachable) as error:
            # The experiment has been accepted whatever happens here.
            message = f"There is no suggestion: {error}."
            outcome["warnings"].append(
                {"code": "no_suggestion", "message": message, "experiments": []}
            )
    return outcome


async def add_batch(service: Service, name: str, upload: Upload, patience: Patience) -> View:
    check = _checker(service, intake.batch, upload)
    report = await changes.submit(service, name, "experiments", (), upload, patience, check)
    return {"experiments": report.experiments, **report.outcome()}


async def extend(service: Service, name: str, id_: int, upload: Upload, patience: Patience) -> View:
    async def check(model: ModelRow, spec: bytes) -> Checked:
        row = await service.glance(_existing, model, id_)
        if row.status == "set_aside":
            raise Conflict(
                f"experiment {id_} was set aside; retract it and post it again", code="not_accepted"
            )
        arguments = (spec, upload, service.limits, row.sample_count)
        return await service.inspect(intake.observations, *arguments, uid=model.uid)

    report = await changes.submit(service, name, "observations", [id_], upload, patience, check)
    return {"experiment": _only(report), **report.outcome(), "suggestion": None}


async def retract(service: Service, name: str, id_: int, patience: Patience) -> View:
    async def check(model: ModelRow, _: bytes) -> Checked:
        await service.glance(_existing, model, id_)
        return Checked()

    report = await changes.submit(service, name, "retraction", [id_], Upload(), patience, check)
    return report.outcome()


async def replace_prior(service: Service, name: str, upload: Upload, patience: Patience) -> View:
    check = _checker(service, intake.prior, upload)
    report = await changes.submit(service, name, "prior", (), upload, patience, check)
    return report.outcome()


async def show(service: Service, name: str, id_: int) -> View:
    def read(tx: Transaction) -> View:
        model, spec = models.with_spec(tx, name)
        return views.experiment(_existing(tx, model, id_, arrays=True), _variables(spec))

    return await service.read(read)


async def page(
    service: Service,
    name: str,
    cursor: str | None = None,
    limit: int = 100,
    *,
    observations: bool = False,
    status: ExperimentStatus | None = None,
    overruled: bool | None = None,
    newest_first: bool = False,
) -> View:
    seen = paging.after(cursor)
    first, last = (1, seen - 1) if newest_first and seen else (seen + 1, LARGEST_ID)

    def read(tx: Transaction) -> View:
        model, spec = models.with_spec(tx, name)

        def rows(most: int, arrays: bool) -> list[ExperimentRow]:
            return storage.experiments.between(
                tx,
                model.uid,
                first,
                last,
                limit=most,
                status=status,
                overruled=overruled,
                arrays=arrays,
                newest_first=newest_first,
            )

        found, size, variables = rows(limit + 1, False), limit, None
        if observations:
            variables = _variables(spec)
            totals = itertools.accumulate(row.sample_count * len(variables) for row in found)
            size = min(limit, 1 + sum(total < _PAGE_VALUES for total in totals))
        found, following = paging.cut(found, size, lambda row: row.id)
        shown = rows(size, True) if observations else found
        return {"experiments": [views.experiment(r, variables) for r in shown], "next": following}

    return await service.read(read)


def _checker(
    service: Service, task: Callable[[bytes, Upload, Limits], Checked], upload: Upload
) -> Callable[[ModelRow, bytes], Awaitable[Checked]]:
    return lambda model, spec: service.inspect(task, spec, upload, service.limits, uid=model.uid)


def _only(report: Report) -> View:
    if not report.experiments:
        raise NotFound(f"experiment {report.change.experiments[0]} has been retracted since")
    return report.experiments[0]


def _existing(tx: Transaction, model: ModelRow, id_: int, arrays: bool = False) -> ExperimentRow:
    row = storage.experiments.one(tx, model.uid, id_, arrays=arrays)
    if row is None:
        raise NotFound(f"the model {model.name!r} has no experiment {id_}")
    return row


def _variables(spec: bytes) -> list[str]:
    return [variable["name"] for variable in orjson.loads(spec)["variables"]]
