"""A model with its learned objective as an LP or MPS file."""

import solvers
from invlp.errors import BadInput
from invlp.files.programs import ProgramFormat, format_program
from invlp.model import Model, blaming
from invlp.schemas import Setting


def fitted_program(
    model: Model,
    learner: solvers.Learner,
    setting: Setting,
    form: ProgramFormat,
    using: str = "cost",
) -> str:
    """The estimate is nudged where it ties, so that any solver finds the predicted decision."""
    polyhedron = model.polyhedron(model.conditions(setting))
    with blaming():
        try:
            cost = learner.predict(polyhedron, using).cost
        except solvers.InvalidProblem as error:
            if getattr(learner.estimate, using) is None:
                raise BadInput(f"using: {error}") from None
            # A program with no optimum has no prediction to agree with, and is written anyway.
            cost = polyhedron.criteria.cost(getattr(learner.estimate, using))
        assert cost is not None
        return format_program(
            form, polyhedron, cost, model.spec.sense, model.variables, model.constraints
        )
