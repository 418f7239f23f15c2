"""What can be asked of a model's learner, by name. The library and the service both ask here."""

from collections.abc import Callable
from dataclasses import asdict
from itertools import chain, groupby

import numpy as np

import solvers
from invlp import schemas
from invlp.answers import results
from invlp.core.admission import Admission, Batch, errors_of_item
from invlp.core.compiled import CompiledModel, Conditions, errors_at
from invlp.core.inputs import read_values
from invlp.core.requests import Requests
from invlp.errors import BadInput, Conflict
from invlp.schemas.models import Strategy

_NO_ROWS = np.zeros((0, 0))


def predict(
    model: CompiledModel, learner: solvers.Learner, request: schemas.PredictBody, version: int
) -> schemas.Prediction:
    conditions = model.conditions(request)
    found = learner.predict(model.polyhedron(conditions), request.using)
    return results.prediction(model, found, conditions, version)


def predict_many(
    model: CompiledModel,
    learner: solvers.Learner,
    requests: Requests,
    version: int,
    progress: Callable[[int, int], None] | None = None,
) -> schemas.PredictionBatch:
    bodies, conditions, found = requests.bodies, list[Conditions](), list[schemas.Prediction]()
    model.limits.require("max_experiments", len(bodies), "predictions at once")
    model.limits.require("max_cells", len(bodies) * len(model.variables), "rows times variables")
    with errors_of_item("requests", requests.rows, lambda: len(conditions)):
        for body in bodies:
            conditions.append(model.conditions(body))
    with errors_of_item("requests", requests.rows, lambda: len(found)), errors_at():
        for using, run in groupby(range(len(bodies)), lambda k: bodies[k].using):
            for each in learner.predict_many((model.polyhedron(conditions[k]) for k in run), using):
                found.append(results.prediction(model, each, conditions[len(found)], version))
                if progress is not None:
                    progress(len(found), len(bodies))
    outside = model.range_warnings([each.inputs for each in conditions]) if bodies else []
    kinds: dict[str, schemas.Notice] = {}
    for notice in chain(outside, *(each.warnings for each in found)):
        kinds.setdefault(notice.code, notice)
    warnings = [*requests.warnings, *kinds.values()]
    return schemas.PredictionBatch(version=version, predictions=found, warnings=warnings)


def score(
    model: CompiledModel,
    learner: solvers.Learner,
    batch: Batch,
    version: int,
    progress: Callable[[int, int], None] | None = None,
) -> schemas.HeldOutScore:
    model.limits.require("max_experiments", len(batch.bodies), "experiments to score")
    admission = Admission(model, batch)
    unseen = [each.experiment for each in admission]
    try:
        found = learner.score(unseen, progress)
    except solvers.InvalidProblem as error:
        if error.experiment is None:
            raise
        with batch.errors_at(error.experiment - 1), errors_at():
            raise
    return schemas.HeldOutScore(**asdict(found), version=version, warnings=admission.warnings)


def suggest(
    model: CompiledModel, learner: solvers.Learner, options: schemas.SuggestOptions, version: int
) -> schemas.Suggestion:
    if model.spec.own_programs:
        raise Conflict(
            "each experiment of this model has a program of its own, so a suggestion needs "
            "candidates: give the situations to choose among",
            code="no_inputs",
        )
    strategy = _strategy(model, options)
    advice = learner.suggest(
        model.program,
        strategy=strategy,
        candidates=options.candidates,
        seed=options.seed,
        count=options.count,
        fixed=dict(_fixed(model, text) for text in options.fix),
        exact=options.exact,
        seconds=options.seconds,
    )
    return _suggestion(model, advice, strategy, version)


def rank(
    model: CompiledModel, learner: solvers.Learner, request: schemas.RankBody, version: int
) -> schemas.Ranking:
    strategy = _strategy(model, request)
    given, choice = [], request.model_dump(include={"seed", "count", "exact"})
    for index, each in enumerate(request.candidates):
        place = f"candidates[{index}]"
        if each.program or model.spec.own_programs:
            with errors_at(place):
                given.append(model.conditions(schemas.Setting(**dict(each))))
        else:
            given.append(Conditions(model.inputs.point(each.inputs, f"{place}.inputs"), _NO_ROWS))
    if model.spec.own_programs:
        polyhedra = list(map(model.polyhedron, given))
        advice = learner.rank_polyhedra(polyhedra, strategy=strategy, **choice)
    else:
        inputs = np.array([each.inputs for each in given])
        advice = learner.rank(model.program, inputs, strategy=strategy, **choice)
    scores = [
        schemas.Score(
            index=index,
            feasible=each is not None,
            eta=each.eta if each else None,
            information=each.information if each else None,
        )
        for index, each in enumerate(advice.scores)
    ]
    return schemas.Ranking(**dict(_suggestion(model, advice, strategy, version)), scores=scores)


def _strategy(model: CompiledModel, choice: schemas.Choice) -> Strategy:
    if not (model.inputs or model.spec.own_programs):
        raise Conflict(
            "this model has no inputs to choose, so there is nothing to suggest", code="no_inputs"
        )
    return choice.strategy or model.spec.strategy


def _suggestion(
    model: CompiledModel, advice: solvers.Advice, strategy: Strategy, version: int
) -> schemas.Suggestion:
    if not advice.suggestions:
        raise BadInput(
            advice.message or "none of the inputs tried gives a feasible program",
            code="no_feasible_input",
        )
    return results.suggestion(model, advice, strategy, version)


def _fixed(model: CompiledModel, text: str) -> tuple[int, float]:
    with errors_at("fix"):
        ((name, given),) = read_values([text]).items()
    place, value = model.inputs.place(name, "fix"), model.inputs.number(name, given, "fix")
    with errors_at(f"fix {name!r}"):
        model.program.inputs.fix({place: value})
    return place, value
