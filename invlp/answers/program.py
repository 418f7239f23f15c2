"""A model with its learned objective as an LP or MPS file."""

import solvers
from invlp.core.compiled import CompiledModel, errors_at
from invlp.errors import BadInput
from invlp.files.programs import ProgramFormat, format_program
from invlp.files.ties import TIED, tie_comment
from invlp.schemas import Setting


def fitted_program(
    model: CompiledModel,
    learner: solvers.Learner,
    setting: Setting,
    form: ProgramFormat,
    using: str = "cost",
) -> str:
    """The costs are the estimate's own. A comment at the top says if they tie."""
    polyhedron = model.polyhedron(model.conditions(setting))
    with errors_at():
        try:
            codes = {warning.code for warning in learner.predict(polyhedron, using).warnings}
        except solvers.InvalidProblem as error:
            if getattr(learner.estimate, using) is None:
                raise BadInput(f"using: {error}") from None
            codes = set()  # A program with no optimum is written anyway.
        cost = polyhedron.criteria.cost(getattr(learner.estimate, using)) + 0.0
        text = format_program(
            form, polyhedron, cost, model.spec.sense, model.variables, model.constraints
        )
    return (tie_comment(form) if TIED.code in codes else "") + text
