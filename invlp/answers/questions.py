"""What can be asked of a model's learner, by name. The library and the service both ask here."""

from collections.abc import Callable
from dataclasses import asdict
from itertools import chain, groupby

import numpy as np

import solvers
from invlp import schemas
from invlp.answers import results
from invlp.answers.deciders import asked
from invlp.answers.routes import Routes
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
    learner = asked(model, learner, request.decider)
    if model.network:
        routes = Routes(model, learner, version)
        return routes.predict([routes.ends(request)], [request.using])[0]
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
    model.limits.require("max_experiments", len(requests.bodies), "predictions at once")
    if any(each.decider is not None for each in requests.bodies):
        model.require_deciders()
    if model.network:
        found, outside = _routes(Routes(model, learner, version), requests), list[schemas.Notice]()
    else:
        found, outside = _decisions(model, learner, requests, version, progress)
    kinds: dict[str, schemas.Notice] = {}
    for notice in chain(outside, *(each.warnings for each in found)):
        kinds.setdefault(notice.code, notice)
    warnings = [*requests.warnings, *kinds.values()]
    return schemas.PredictionBatch(version=version, predictions=found, warnings=warnings)


def _routes(routes: Routes, requests: Requests) -> list[schemas.Prediction]:
    ends: list[solvers.Ends] = []
    with errors_of_item("requests", requests.rows, lambda: len(ends)):
        for body in requests.bodies:
            ends.append(routes.ends(body))
    return routes.predict(ends, [body.using for body in requests.bodies])


def _decisions(
    model: CompiledModel,
    learner: solvers.Learner,
    requests: Requests,
    version: int,
    progress: Callable[[int, int], None] | None,
) -> tuple[list[schemas.Prediction], list[schemas.Notice]]:
    """With the warnings about inputs outside their ranges."""
    bodies, conditions, found = requests.bodies, list[Conditions](), dict[int, schemas.Prediction]()
    model.limits.require("max_cells", len(bodies) * len(model.variables), "rows times variables")
    with errors_of_item("requests", requests.rows, lambda: len(conditions)):
        for body in bodies:
            conditions.append(model.conditions(body))
    # Each decider's requests are answered together, and so are those of all newcomers.
    deciders = [each.decider if each.decider in learner.members else None for each in bodies]
    order = sorted(range(len(bodies)), key=lambda k: deciders[k] or "")
    with errors_of_item("requests", requests.rows, lambda: order[len(found)]), errors_at():
        for (decider, using), run in groupby(order, lambda k: (deciders[k], bodies[k].using)):
            polyhedra = (model.polyhedron(conditions[k]) for k in run)
            for each in asked(model, learner, decider).predict_many(polyhedra, using):
                place = order[len(found)]
                found[place] = results.prediction(model, each, conditions[place], version)
                if progress is not None:
                    progress(len(found), len(bodies))
    predictions = [found[place] for place in range(len(bodies))]
    outside = model.range_warnings([each.inputs for each in conditions]) if bodies else []
    return predictions, outside


def replay(
    model: CompiledModel, learner: solvers.Learner, limit: int, version: int
) -> schemas.Replay:
    if model.network:
        return Routes(model, learner, version).replay(limit)
    return results.replay(model, learner, limit, version)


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
    learner = asked(model, learner, options.decider)
    if model.network:
        return Routes(model, learner, version).suggest(options, strategy)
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
    strategy, learner = _strategy(model, request), asked(model, learner, request.decider)
    if model.network:
        return Routes(model, learner, version).rank(request, strategy)
    given, choice = [], request.model_dump(include={"seed", "count", "exact"})
    for index, each in enumerate(request.candidates):
        place = f"candidates[{index}]"
        if each.model_fields_set - {"inputs"} or model.spec.own_programs:
            with errors_at(place):
                given.append(model.conditions(schemas.PredictBody(**dict(each))))
        else:
            given.append(Conditions(model.inputs.point(each.inputs, f"{place}.inputs"), _NO_ROWS))
    if model.spec.own_programs:
        polyhedra = list(map(model.polyhedron, given))
        advice = learner.rank_polyhedra(polyhedra, strategy=strategy, **choice)
    else:
        inputs = np.array([each.inputs for each in given])
        advice = learner.rank(model.program, inputs, strategy=strategy, **choice)
    return results.ranking(_suggestion(model, advice, strategy, version), advice.scores)


def _strategy(model: CompiledModel, choice: schemas.Choice) -> Strategy:
    if model.spec.variables and not model.inputs:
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
