"""What can be asked of a model's learner, by name. The library and the service both ask here."""

import numpy as np

import solvers
from invlp import schemas
from invlp.answers import results
from invlp.core.compiled import CompiledModel, errors_at
from invlp.core.inputs import read_values
from invlp.errors import BadInput, Conflict
from invlp.schemas.models import Strategy


def predict(
    model: CompiledModel, learner: solvers.Learner, request: schemas.PredictBody, version: int
) -> schemas.Prediction:
    conditions = model.conditions(request)
    found = learner.predict(model.polyhedron(conditions), request.using)
    return results.prediction(model, found, conditions.inputs, version)


def suggest(
    model: CompiledModel, learner: solvers.Learner, options: schemas.SuggestOptions, version: int
) -> schemas.Suggestion:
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
    inputs = [
        model.inputs.point(each.inputs, f"candidates[{index}].inputs")
        for index, each in enumerate(request.candidates)
    ]
    advice = learner.rank(
        model.program,
        np.array(inputs),
        strategy=strategy,
        seed=request.seed,
        count=request.count,
        exact=request.exact,
    )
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
    if not model.inputs:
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
