"""What can be asked of a model without changing it. Each answer is JSON, ready to send."""

from dataclasses import asdict

import orjson
from pydantic import BaseModel

import solvers
from app.tasks.copies import Copy
from invlp import schemas
from invlp.answers import questions, results
from invlp.answers.program import fitted_program
from invlp.files.programs import ProgramFormat


def suggest(copy: Copy, options: schemas.SuggestOptions) -> bytes:
    return _json(questions.suggest(copy.model, copy.learner, options, copy.version))


def rank(copy: Copy, body: bytes, options: schemas.Choice) -> bytes:
    request = schemas.parse(schemas.RankBody, body, copy.model.limits)
    request = request.model_copy(
        update=options.model_dump(exclude=request.model_fields_set, exclude_defaults=True)
    )
    return _json(questions.rank(copy.model, copy.learner, request, copy.version))


def predict(copy: Copy, body: bytes) -> bytes:
    request = schemas.parse(schemas.PredictBody, body, copy.model.limits)
    return _json(questions.predict(copy.model, copy.learner, request, copy.version))


def replay(copy: Copy, limit: int) -> bytes:
    return _json(results.replay(copy.model, copy.learner.replay(limit), copy.version))


def cone(copy: Copy, inequalities: bool) -> bytes:
    found = results.cone(copy.model, copy.learner.cone(), copy.version, inequalities=inequalities)
    return _json(found)


def solutions(copy: Copy, limit: int) -> bytes:
    return _json(results.solutions(copy.model, copy.learner.solutions(limit), copy.version))


def program(copy: Copy, setting: schemas.Setting, using: str, form: ProgramFormat) -> bytes:
    """Not JSON, but the text of a file."""
    return fitted_program(copy.model, copy.learner, setting, form, using).encode()


def validation(copy: Copy) -> bytes:
    return _json(results.validation(copy.learner.validate(), copy.version))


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


def _json(answer: BaseModel) -> bytes:
    return answer.model_dump_json().encode()
