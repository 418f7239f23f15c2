"""Prepares LP and MPS text for HiGHS, where it would refuse a common form or misread one.

Every change keeps the lines where they are, so that an error names the user's line.
"""

import re
from dataclasses import dataclass, field

from invlp.files.errors import refusal

# Possessive quantifiers keep the time linear in long runs of spaces or digits.
_NUMBER = r"[-+]?[ \t]*+(?:(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d+)?|inf(?:inity)?)"
_RANGE = re.compile(
    rf"^[ \t]*+(?:(?P<name>[^\s:<>=]++)[ \t]*+:)?[ \t]*+(?P<side>{_NUMBER})[ \t]*+(?P<way>[<>])=?"
    rf"(?P<rest>[^<>=:]++(?P=way)=?\s*+{_NUMBER})",
    re.IGNORECASE | re.MULTILINE,
)
_ROWS_END = re.compile(r"^[ \t]*(bounds?|end)[ \t]*$", re.IGNORECASE | re.MULTILINE)
_HEADING = re.compile(
    r"(?:\A\s*(?:max|min)imi[sz]e|^[ \t]*(?:subject +to|such +that)):", re.I | re.M
)
# From a word processor or a web page. HiGHS would take a no-break space for part of a name.
_TYPESET = str.maketrans(
    dict.fromkeys("\u00a0\u2009\u202f\u3000", " ")
    | {"\u200b": "", "\u2212": "-", "\u2013": "-", "≤": "<=", "≥": ">="}
)
_INDEX = re.compile(r"(?<=[\w\]])\[([^\s\[\]^*]+)\]")  # x[1,2], as Gurobi and JuMP write it
_BRACKETS = str.maketrans("⟦⟧", "[]")
_MPS_SENSE = re.compile(r"^OBJSENSE\b[ \t]*(?:\n(?:[ \t]*(?:\*.*)?\n)*[ \t]*)?(\S*)", re.I | re.M)
_MPS_COLUMNS = re.compile(r"^COLUMNS *\n(.*?)(?:^(?:RHS|RANGES|BOUNDS|ENDATA) *$|\Z)", re.M | re.S)
_PULP_SENSE = re.compile(r"^\*[ \t]*SENSE:[ \t]*(max|min)", re.IGNORECASE | re.MULTILINE)
_SENSES = {
    **dict.fromkeys(("max", "maximize", "maximise"), "max"),
    **dict.fromkeys(("min", "minimize", "minimise"), "min"),
}
UNNAMED = "HiGHS_R"


@dataclass(frozen=True)
class Prepared:
    """`sides` has, by row, the bound that a two-sided constraint lost on the way to HiGHS.

    `sense` overrides what HiGHS reads. `declared` is the variables that an MPS file defines.
    """

    text: str
    sides: dict[str, tuple[str, float]] = field(default_factory=dict)
    sense: str | None = None
    declared: frozenset[str] | None = None


def restore_name(name: str) -> str:
    return name.translate(_BRACKETS)


def prepare_lp(text: str) -> Prepared:
    text = re.sub(r"\\.*", "", text).translate(_TYPESET)
    text = _INDEX.sub(r"⟦\1⟧", _HEADING.sub(lambda heading: heading[0][:-1] + " ", text))
    sides: dict[str, tuple[str, float]] = {}

    def one_sided(match: re.Match[str]) -> str:
        name = match["name"] or f"{UNNAMED}ange{len(sides)}"
        side = float("".join(match["side"].split()))
        sides[name] = ("lower" if match["way"] == "<" else "upper", side)
        return f" {name}: {match['rest']}"

    end = found.start() if (found := _ROWS_END.search(text)) else len(text)
    return Prepared(_RANGE.sub(one_sided, text[:end]) + text[end:] + "\n", sides)


def prepare_mps(text: str) -> Prepared:
    text = text.translate(_TYPESET)
    # HiGHS minimises after `OBJSENSE MAXIMIZE` on one line, and after PuLP's comment.
    sense = None
    if stated := _MPS_SENSE.search(text):
        sense = _SENSES.get(stated[1].lower())
        if sense is None:
            raise refusal("bad_model", f"OBJSENSE is {stated[1][:40]!r}; write MAX or MIN")
    elif comment := _PULP_SENSE.search(text):
        sense = comment[1].lower()
    columns = _MPS_COLUMNS.search(text)
    declared = None
    if columns:
        lines = [line for line in columns[1].splitlines() if line.strip()]
        # Only the fixed layout allows spaces in a name.
        declared = frozenset(n for line in lines for n in (line.split()[0], line[4:12].strip()))
    return Prepared(text + "\n", sense=sense, declared=declared)
