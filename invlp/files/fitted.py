"""A model with its learned objective as an LP or MPS file."""

import contextlib
from collections.abc import Mapping

import solvers
from invlp.errors import BadInput
from invlp.files.programs import ProgramFormat, format_program
from invlp.limits import Limits
from invlp.model import Model, blaming
from invlp.schemas import ModelSpec, Setting


def fitted_program(
    spec: ModelSpec,
    cost: Mapping[str, float],
    setting: Setting,
    form: ProgramFormat,
    limits: Limits,
) -> str:
    model = Model(spec, limits)
    polyhedron = model.polyhedron(model.conditions(setting))
    objective = model.variables.vector(cost, "cost")
    with blaming():
        return format_program(
            form, polyhedron, objective, spec.sense, model.variables, model.constraints
        )


def decisive_cost(
    model: Model, learner: solvers.Learner, setting: Setting, using: str = "cost"
) -> dict[str, float]:
    """The estimate, nudged where it ties, so that any solver finds the predicted decision."""
    polyhedron = model.polyhedron(model.conditions(setting))
    cost = getattr(learner.estimate, using)
    if cost is None:
        raise BadInput(
            "using: 'closest' needs a reference in the prior and the behavior exact; "
            "use 'cost' or 'center'"
        )
    # A program with no optimum has no prediction to agree with, and is written all the same.
    with contextlib.suppress(solvers.InvalidProblem):
        cost = learner.predict(polyhedron, using).cost
    return model.variables.named(cost)
