"""What an LP or MPS file declares, and the rules on which both formats agree.

HiGHS builds the matrix, but is shown no name and no limit: it splits some names, takes others for
headings, and lets one bound undo another. It knows variable j as `xj` and row i as `ri`.
"""

import math
import unicodedata
from dataclasses import dataclass, field
from typing import Literal

from invlp.errors import BadInput
from invlp.files.errors import MOST_FAULTS, refusal, warning
from invlp.schemas import Notice
from solvers import LARGEST

ProgramFormat = Literal["lp", "mps"]
Side = Literal["lower", "upper"]

SMALLEST = 1e-12  # HiGHS drops a coefficient of this size or less
_INFINITE = 1e20  # from here on, a number is the usual spelling of infinity
_LONGEST_NAME = 255
# From a word processor or a web page.
_TYPESET = str.maketrans(
    dict.fromkeys("\u00a0\u2009\u202f\u3000\f", " ")
    | {"\u200b": "", "\u2212": "-", "≤": "<=", "≥": ">="}
)
_REMARKS = {
    "ambiguous_text": "the file can be read in two ways",
    "assumed_bounds": "solvers differ on these bounds",
    "conflicting_bounds": "some bounds contradict earlier ones",
    "huge_limits": f"a limit beyond {LARGEST:g} was taken for no limit",
    "ignored_text": "part of the file is not used",
    "tiny_coefficients": "coefficients that are rounding errors were taken for 0",
}


def plain_text(text: str) -> str:
    """With one spelling of each accent, so that a name is the same wherever it stands."""
    return unicodedata.normalize("NFC", text).translate(_TYPESET)


@dataclass
class Column:
    """`bounds` has those that the file states, the last of them in `line`."""

    index: int
    name: str
    bounds: dict[Side, float] = field(default_factory=dict)
    line: int = 0
    integer: bool = False
    binary: bool = False


@dataclass
class Row:
    """A constraint. A side that is left out is no limit."""

    name: str | None
    line: int
    sides: dict[Side, float] = field(default_factory=dict)

    def __str__(self) -> str:
        return f"the constraint {self.name[:80]!r}" if self.name else "the constraint"


@dataclass(frozen=True)
class Tiny:
    """A coefficient that HiGHS cannot hold."""

    line: int
    row: int
    variable: str
    value: float


@dataclass
class Declared:
    """`text` is the file for HiGHS."""

    form: ProgramFormat
    sense: str = "min"
    text: str = ""
    columns: dict[str, Column] = field(default_factory=dict)
    rows: list[Row] = field(default_factory=list)
    tiny: list[Tiny] = field(default_factory=list)
    _remarks: dict[str, list[str]] = field(default_factory=dict)

    def fault(self, line: int | None, cause: str, code: str = "bad_model") -> BadInput:
        place = f"line {line}: " if line else ""
        return refusal(code, f"the {self.form.upper()} file cannot be used: {place}{cause}")

    def not_linear(self, line: int, what: str) -> BadInput:
        cause = (
            f"it has {what}; only linear programs with continuous, integer and binary variables "
            "can be learned, and nothing is relaxed for you"
        )
        return self.fault(line, cause, "not_linear")

    def remark(self, code: str, line: int, words: str) -> None:
        self._remarks.setdefault(code, []).append(f"line {line}: {words}")

    def warnings(self) -> list[Notice]:
        notices = []
        for code, places in self._remarks.items():
            rest = len(places) - MOST_FAULTS
            shown = places[:MOST_FAULTS] + ([f"and {rest:,} more"] if rest > 0 else [])
            notices.append(warning(code, f"{_REMARKS[code]}: {'; '.join(shown)}"))
        return notices

    def add_column(self, name: str, line: int) -> Column:
        self._check_length(name, line)
        column = self.columns[name] = Column(len(self.columns), name, line=line)
        return column

    def add_row(self, name: str | None, line: int) -> Row:
        self._check_length(name or "", line)
        self.rows.append(Row(name, line))
        return self.rows[-1]

    def _check_length(self, name: str, line: int) -> None:
        if len(name) > _LONGEST_NAME:
            raise self.fault(line, f"{name[:40]!r}… has more than {_LONGEST_NAME} characters")

    def coefficient(self, value: float, row: int | None, variable: str, line: int) -> float:
        """What HiGHS is given for `value`. The objective is no row, and may hold tiny numbers."""
        if abs(value) > LARGEST:
            raise self.out_of_range(value, row, variable, line)
        if row is not None and 0 < abs(value) <= SMALLEST:
            self.tiny.append(Tiny(line, row, variable, value))
            return 0.0
        return value

    def out_of_range(self, value: float, row: int | None, variable: str, line: int) -> BadInput:
        place = "the objective" if row is None else self.rows[row]
        return self.fault(
            line,
            f"the coefficient {value:g} is out of range, for {variable!r} in {place}; "
            "state the model in other units",
        )

    def limit(self, value: float, side: Side, owner: object, line: int) -> float:
        """A bound or a side, infinite if it is too large to be meant."""
        if abs(value) <= LARGEST:
            return value
        if (value > 0) != (side == "upper"):
            cause = f"the {side} limit {value:g} of {owner} is out of range"
            raise self.fault(line, f"{cause}; state the model in other units")
        if abs(value) < _INFINITE:
            self.remark("huge_limits", line, f"{value:g} for {owner}")
        return math.copysign(math.inf, value)

    def bound(self, column: Column, side: Side, value: float, line: int) -> None:
        value = self.limit(value, side, repr(column.name), line)
        if (before := column.bounds.get(side, value)) != value:
            words = f"the {side} bound of {column.name!r} is {value:g}, no longer {before:g}"
            self.remark("conflicting_bounds", line, words)
        column.bounds[side], column.line = value, line

    def free(self, column: Column, line: int) -> None:
        """CBC writes `x <= 4` and then `x Free` for a variable that has no lower bound."""
        self.bound(column, "lower", -math.inf, line)
        if math.isfinite(upper := column.bounds.get("upper", math.inf)):
            words = f"{column.name!r} is called free, but keeps its upper bound {upper:g}"
            self.remark("conflicting_bounds", line, words)

    def settled_bounds(self, column: Column) -> tuple[float, float]:
        lower, upper = column.bounds.get("lower", 0.0), column.bounds.get("upper", math.inf)
        if column.binary:
            lower, upper = max(lower, 0.0), min(upper, 1.0)
        elif upper < 0 and "lower" not in column.bounds:
            lower = -math.inf
            words = f"{column.name!r} is at most {upper:g}, and so has no lower bound in place of 0"
            self.remark("assumed_bounds", column.line, words)
        if lower > upper:
            cause = f"the lower bound {lower:g} of {column.name!r} is above its upper, {upper:g}"
            raise self.fault(column.line, cause)
        return lower, upper
