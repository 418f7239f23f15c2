"""A model with its learned objective as an LP or MPS file."""

from collections.abc import Mapping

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
