"""A model with its learned objective as an LP or MPS file."""

import solvers
from invlp.answers.deciders import asked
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
    """The costs are the estimate's own, to six digits. A comment at the top says if they tie."""
    learner = asked(model, learner, setting.decider)
    with errors_at():
        if model.network and isinstance(learner, solvers.NetworkLearner):
            polyhedron = learner.flow(model.network.ends(vars(setting)))
        else:
            polyhedron = model.polyhedron(model.conditions(setting))
        try:
            found = learner.predict(polyhedron, using)
            cost, codes = found.cost, {warning.code for warning in found.warnings}
        except solvers.InvalidProblem as error:
            if getattr(learner.estimate, using) is None:
                raise BadInput(f"using: {error}") from None
            # A program with no optimum is written anyway.
            cost, codes = polyhedron.cost(getattr(learner.estimate, using)), set()
        assert cost is not None
        names, sense = model.names_in(polyhedron), model.spec.sense
        text = format_program(form, polyhedron, cost, sense, names.variables, names.constraints)
    return (tie_comment(form) if TIED.code in codes else "") + text
