"""Why a piece of an LP file cannot be read."""

import re

from invlp.errors import BadInput
from invlp.files.programs.declared import Declared
from invlp.files.programs.lp_names import NAME, NUMBER, unmasked

_REWRITE = "write it with the headings Minimize or Maximize, Subject To, Bounds and End"
_DIALECTS = (
    (
        r"^[ \t]*+(?:var|param|set)[ \t]++\w.*;",
        "AMPL or GNU MathProg",
        "convert it with `glpsol --check --math FILE --wlp model.lp`",
    ),
    (
        r"^[ \t]*+(?:/\*.*\*/[ \t]*+)?(?:max|min)[a-z]*+[ \t]*+:[^;:<>=]*+;|\A\s*+(?:/\*|//)",
        "lp_solve's dialect",
        f"convert it with `lp_solve -S3 -parse FILE -wfmps model.mps`, or {_REWRITE}",
    ),
    (r"^[ \t]*+(?:max|min)[ \t]*+=[^;=]*+;", "LINGO", f"export it as MPS, or {_REWRITE}"),
)
_QUADRATIC = re.compile(rf"\s*+(?:[-+]?\s*+(?:{NUMBER}\s*+)?\[|\^|\*\s*+(?:\*|{NAME}))")
_CONSTANT = re.compile(rf"\s*+[-+]?\s*+{NUMBER}\s*+[-+<>=]")
_COMMA = re.compile(rf"\s*+[-+<>=]*+\s*+[-+]?({NUMBER},[0-9]++)")
_COMPARED = re.compile(r"\s*+[<>=]++\s*+")


def other_dialect(text: str) -> BadInput | None:
    """For a file that could not be read."""
    for pattern, dialect, advice in _DIALECTS:
        if re.search(pattern, text[:100_000], re.IGNORECASE | re.MULTILINE):
            cause = f"it is in {dialect}, and invlp reads the LP dialect of CPLEX; {advice}"
            return Declared("lp").fault(None, cause)
    return None


def unreadable(text: str, at: int, expected: str, declared: Declared) -> BadInput:
    """The grammar stopped at the position `at`."""
    rest = text[at:].lstrip()
    line = text.count("\n", 0, len(text) - len(rest) if rest else at) + 1
    if _QUADRATIC.match(rest):
        return declared.not_linear(line, "quadratic terms")
    if re.match(rf"(?:=\s*+[01]\s*+)?(?:->|<->|<-\s++{NAME}.*[<>=])", rest):
        return declared.not_linear(line, "an indicator constraint")
    if comma := _COMMA.match(rest):
        cause = f"`{comma[1][:40]}` has a comma; write decimals with a point, and no thousands mark"
        return declared.fault(line, cause)
    if expected == "a comparison":
        if _CONSTANT.match(rest):
            return declared.fault(line, "a constant on the left must move to the right")
        if compared := _COMPARED.match(rest):
            rest, expected = rest[compared.end() :], "a number"
            if more := re.match(rf"[-+]?[ \t]*+{NUMBER}[ \t]*+(?=\S)", rest):
                rest, expected = rest[more.end() :], "the end of the constraint"
        else:
            expected = "+, - or a comparison"
    found = f"`{unmasked(rest.split(None, 1)[0])[:40]}`" if rest else "the end of the file"
    hint = "; variables belong on the left" if expected.endswith(("number", "constraint")) else ""
    hint = hint if re.match(rf"[-+]?\s*+{NAME}", rest) else ""
    return declared.fault(line, f"expected {expected}, found {found}{hint}")
