"""How a written program says that its optimum is not unique."""

from invlp.schemas import Notice

TIED = Notice(
    code="tied_optimum",
    message="The written program has several optima, so a solver may find another decision than "
    "the predicted one.",
)


def tie_comment(form: str) -> str:
    """The first line of such an LP or MPS file."""
    return ("\\" if form == "lp" else "*") + f" warning: {TIED}\n"


def program_warnings(text: str) -> list[Notice]:
    return [TIED] if text.startswith((tie_comment("lp"), tie_comment("mps"))) else []
