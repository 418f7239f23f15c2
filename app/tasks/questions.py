"""What can be asked of a model without changing it. Each answer is JSON, ready to send."""

from dataclasses import asdict

import numpy as np
import orjson

import solvers
from app.errors import Conflict
from app.tasks.copies import Copy
from invlp import results, schemas
from invlp.errors import BadInput
from invlp.files.fitted import fitted_program
from invlp.files.programs import ProgramFormat
from invlp.inputs import read_values
from invlp.model import Model, blaming
from invlp.schemas.models import Strategy


def suggest(copy: Copy, options: schemas.SuggestOptions) -> bytes:
    model = _with_inputs(copy.model)
    strategy = options.strategy or model.spec.strategy
    advice = copy.learner.suggest(
        model.program,
        strategy=strategy,
        candidates=options.candidates,
        seed=options.seed,
        count=options.count,
        fixed=dict(_fixed(model, text) for text in options.fix),
        exact=options.exact,
        seconds=options.seconds,
    )
    return _suggestion(copy, advice, strategy).model_dump_json().encode()


def rank(copy: Copy, body: bytes, options: schemas.Choice) -> bytes:
    model = _with_inputs(copy.model)
    request = schemas.parse(schemas.RankBody, body, model.limits)
    request = request.model_copy(
        update=options.model_dump(exclude=request.model_fields_set, exclude_defaults=True)
    )
    inputs = [
        model.inputs.point(each.inputs, f"candidates[{index}].inputs")
        for index, each in enumerate(request.candidates)
    ]
    strategy = request.strategy or model.spec.strategy
    advice = copy.learner.rank(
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
    ranking = schemas.Ranking(**dict(_suggestion(copy, advice, strategy)), scores=scores)
    return ranking.model_dump_json().encode()


def predict(copy: Copy, body: bytes) -> bytes:
    model = copy.model
    request = schemas.parse(schemas.PredictBody, body, model.limits)
    conditions = model.conditions(request)
    found = copy.learner.predict(model.polyhedron(conditions), request.using)
    prediction = results.prediction(model, found, conditions.inputs, copy.version)
    return prediction.model_dump_json().encode()


def cone(copy: Copy, inequalities: bool) -> bytes:
    found = results.cone(copy.model, copy.learner.cone(), copy.version, inequalities=inequalities)
    return found.model_dump_json().encode()


def solutions(copy: Copy, limit: int) -> bytes:
    found = results.solutions(copy.model, copy.learner.solutions(limit), copy.version)
    return found.model_dump_json().encode()


def program(copy: Copy, setting: schemas.Setting, using: str, form: ProgramFormat) -> bytes:
    """Not JSON, but the text of a file."""
    return fitted_program(copy.model, copy.learner, setting, form, using).encode()


def validation(copy: Copy) -> bytes:
    return results.validation(copy.learner.validate(), copy.version).model_dump_json().encode()


def error_rates(copy: Copy) -> bytes:
    """Those over the ranges are null if no inputs can be drawn that give a usable program."""
    model, learner = copy.model, copy.learner
    try:
        rates = learner.error_rates(model.program if model.inputs else None)
    except solvers.InvalidProblem:
        rates = learner.error_rates()
    if model.spec.strategy == "design" and rates.over_ranges is not None:
        # The experiments on record were chosen for being hard to predict.
        rates = rates.for_ranges()
    return orjson.dumps(asdict(rates))


def _with_inputs(model: Model) -> Model:
    if not model.inputs:
        raise Conflict(
            "this model has no inputs to choose, so there is nothing to suggest", code="no_inputs"
        )
    return model


def _suggestion(copy: Copy, advice: solvers.Advice, strategy: Strategy) -> schemas.Suggestion:
    if not advice.suggestions:
        raise BadInput(
            advice.message or "none of the inputs tried gives a feasible program",
            code="no_feasible_input",
        )
    return results.suggestion(copy.model, advice, strategy, copy.version)


def _fixed(model: Model, text: str) -> tuple[int, float]:
    with blaming("fix"):
        ((name, given),) = read_values([text]).items()
    place, value = model.inputs.place(name, "fix"), model.inputs.number(name, given, "fix")
    with blaming(f"fix {name!r}"):
        model.program.inputs.fix({place: value})
    return place, value
