"""The one way in which a change reaches the solvers."""

from collections.abc import Iterable, Mapping
from typing import Any

import orjson

import solvers
from app.packing import unpack_experiment, unpack_model
from app.schemas import Step
from app.tasks.cache import CachedModel
from app.tasks.interruption import interrupted
from invlp.answers import history, results
from invlp.errors import BadInput
from storage.records import ChangeRow, ExperimentData, HistoryRow, Solved

_LEAST_EACH, _OWN_EACH, _CELLS_A_SECOND = 0.3, 5.0, 500_000
_FIRST_WHOLE = 30  # seconds in which hard integer programs may find any decision at all


def allowance(stored: bytes, count: int) -> float:
    """Twice the seconds that `count` experiments may need. Past that, a worker counts as hung."""
    spec = orjson.loads(stored)
    # Reading and solving one experiment takes longer the larger its program is.
    each = _LEAST_EACH + len(spec["variables"]) * (1 + len(spec["constraints"])) / _CELLS_A_SECOND
    whole = any(variable.get("integer") for variable in spec["variables"])
    if network := spec.get("network"):  # A fit's rounds take time even for a few trips.
        each += (len(network["links"]) + len(network["turns"] or ())) / _CELLS_A_SECOND
        whole = True
    elif not spec["variables"]:  # The experiments have programs of their own, of any size and kind.
        each, whole = _OWN_EACH, spec["behavior"] == "varying"
    return float(2 * (spec["time_limit"] + each * count + _FIRST_WHOLE * whole))


def solve(
    cached: CachedModel, change: ChangeRow, data: Mapping[int, ExperimentData]
) -> tuple[Solved, dict[str, Any]]:
    """What is to be stored, and the statistics to log."""
    added: dict[int, solvers.Experiment] = {}
    removed, prior = [], None
    if change.kind == "retraction":
        # The others were set aside, or have been retracted since.
        removed = [id_ for id_ in change.experiments if cached.experiments.pop(id_, None)]
    elif change.kind == "prior":
        cached.model = unpack_model(change.payload or b"", cached.model.limits)
        prior = cached.model.prior
    else:
        if change.kind == "refit":
            cached.learner = cached.model.learner()
        added = admit(cached, data)
    try:
        update = cached.learner.update(added, remove=removed, prior=prior)
    except solvers.InvalidProblem as error:
        raise BadInput(f"{_place(change, error.experiment)}{error}", code=error.code) from None
    step = history.step(
        "edit" if change.kind == "refit" else change.kind, change.experiments, update
    )
    solved = report(cached, {*update.refitted, *added}, step, cached.version + 1)
    return solved, vars(update.statistics)


def improve(cached: CachedModel, seconds: float) -> Solved:
    before = cached.learner.estimate
    update = cached.learner.improve(seconds, interrupted)
    after = update.estimate
    same = all(getattr(before, n) == getattr(after, n) for n in ("status", "loss", "loss_bound"))
    step = None if same and not update.changed else history.step("improvement", [], update)
    return report(cached, update.refitted, step, cached.version + 1)


def admit(cached: CachedModel, data: Mapping[int, ExperimentData]) -> dict[int, solvers.Experiment]:
    added = {id_: unpack_experiment(cached.model, each) for id_, each in data.items()}
    cached.experiments |= added
    return added


def report(cached: CachedModel, refitted: Iterable[int], step: Step | None, version: int) -> Solved:
    """All that has to be stored. Without a `step` the history gets no entry."""
    model, learner = cached.model, cached.learner
    estimate, checkpoint = results.estimate(model, learner.estimate, version), learner.checkpoint()
    entry, fits = None, {}
    if step is not None:
        entry = HistoryRow(
            version, step.model_dump_json().encode(), estimate.model_dump_json().encode()
        )
    for id_ in refitted:
        fit = results.fit(model, cached.experiments[id_], learner.fit_if_counting(id_))
        fits[id_] = fit.model_dump_json().encode(), bool(fit.overruled)
    held = estimate.experiments + estimate.forgotten
    return Solved(estimate.status, held, entry, checkpoint.state, fits, checkpoint.records)


def _place(change: ChangeRow, experiment: int | None) -> str:
    if experiment is None:
        return ""
    if change.kind != "experiments" or experiment not in change.experiments:
        return f"experiment {experiment}: "
    alone = len(change.experiments) == 1
    return "" if alone else f"experiments[{change.experiments.index(experiment)}]: "
