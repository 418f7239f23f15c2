"""The declarations of an LP file in the dialect of CPLEX.

A word of the format is a heading only where a name would make no sense.
"""

import re

from invlp.errors import BadInput
from invlp.files.errors import listed
from invlp.files.programs.declared import SMALLEST, Column, Declared, Row, Side, plain_text
from invlp.files.programs.lp_faults import other_dialect, unreadable
from invlp.files.programs.lp_names import (
    LETTER,
    NAME,
    NUMBER,
    masked,
    misspelling,
    unmasked,
    writer_of,
)
from solvers import LARGEST

_HEADINGS = {
    "rows": r"subject\s++to|such\s++that|s\.t\.?|st\.?|lazy[ \t]++constraints|user[ \t]++cuts",
    "bounds": r"bounds?",
    "general_constraints": r"general[ \t]++constraints?|gencons",
    "integer": r"generals?|gen|integers?",
    "binary": r"binary|binaries|bin",
    "semi": r"semi-continuous|semi-integers?|semis?",
    "sos": r"sos[12]?",
    "piecewise": r"pwlobj|pwl",
    "scenarios": r"scenario",
    "end": r"end",
}
_REFUSED = {
    "general_constraints": "general constraints",
    "sos": "SOS constraints",
    "piecewise": "piecewise-linear terms",
    "scenarios": "several scenarios",
}
_ANY_HEADING = "|".join(f"(?P<{kind}>{words})" for kind, words in _HEADINGS.items())
_HEADING = re.compile(rf"(?:{_ANY_HEADING})(?!{LETTER})(?:[ \t]*+:)?", re.IGNORECASE)
_SENSE = re.compile(rf"(max|min)(?:imi[sz]e|imum)?(?!{LETTER})(?:[ \t]*+:)?", re.IGNORECASE)
_VALUE = rf"[-+]?\s*+(?:{NUMBER}|(?i:inf(?:inity)?+))(?!{LETTER})"
_WAY = r"<=?+|=<|>=?+|=>|==?+"
_FACTOR = rf"(?:({NUMBER})\s*+(?:\*\s*+)?+)?+"
_TERM = re.compile(rf"((?:[-+]\s*+)*+){_FACTOR}({NAME})")
_BARE = rf"(?:{NUMBER}\s*+(?:\*\s*+)?+)?+{NAME}"
_SUM = re.compile(rf"(?:(?:[-+]\s*+)*+{_BARE}(?:\s*+(?:[-+]\s*+)++{_BARE})*+)?+")
_COST = re.compile(rf"((?:[-+]\s*+)*+)(?:({NUMBER})(?!,)(?:\s*+\*)?)?")
_LONE_ROWS = re.compile(rf"^[ \t]*+({_HEADINGS['rows']})[ \t]*+:?[ \t]*+$", re.I | re.M)
_LABEL = re.compile(r"(?:([^\s+<>=]+):(?=\s)|([^\s+:<>=]++)[ \t]*+:)")
# In `inf <= 4`, the first word is a variable.
_LEFT = re.compile(rf"(?!{NAME}\s*+(?:{_WAY})\s*+{_VALUE}[ \t]*+\n)({_VALUE})\s*+({_WAY})")
_NEXT_HEADING = rf"(?i:{'|'.join(_HEADINGS.values())})(?![ \t]*+[-+<>=]|\S)"
# A statement ends with its line, or before a label or a heading: `x >= 2 y >= 0` is not two.
_END = rf"(?=[ \t]*+(?:\n|\Z)|[ \t]++(?:[^\s:<>=]++[ \t]*+:|{_NEXT_HEADING}))"
_RIGHT = re.compile(rf"({_WAY})\s*+({_VALUE}){_END}")
_BOUNDS = tuple(
    re.compile(pattern + _END)
    for pattern in (
        rf"(?P<left>{_VALUE})\s*+(?P<lway>{_WAY})\s*+(?P<name>{NAME})"
        rf"\s*+(?P<rway>{_WAY})\s*+(?P<right>{_VALUE})",
        rf"(?P<name>{NAME})\s*+(?P<rway>{_WAY})\s*+(?P<right>{_VALUE})",
        rf"(?P<left>{_VALUE})\s*+(?P<lway>{_WAY})\s*+(?P<name>{NAME})",
        rf"(?P<name>{NAME})\s++(?i:free)(?!{LETTER})",
    )
)
_NAME, _SPACE = re.compile(NAME), re.compile(r"\s*+")
_LINE_END = re.compile(r"[ \t]*+(?:\n|\Z)")


def declare_lp(text: str) -> Declared:
    try:
        return _Reader(text).read()
    except BadInput as error:
        raise other_dialect(text) or error from None


def _number(text: str) -> float:
    return float("".join(text.split()))


def _sides(way: str, *, mirrored: bool = False) -> tuple[Side, ...]:
    """What the number after `way` limits, or the number before it."""
    if not way.strip("="):
        return ("lower", "upper")
    return ("upper",) if ("<" in way) != mirrored else ("lower",)


def _rows_start(text: str) -> int:
    """Before this place, `st` is a variable of the objective and no heading."""
    comparison = re.search("[<>=]", text)
    lone = list(_LONE_ROWS.finditer(text, 0, comparison.start() if comparison else len(text)))
    plain = next((heading for heading in lone if heading[1].lower() != "st"), None)
    return (plain or lone[-1]).start(1) if lone else 0


class _Reader:
    def __init__(self, text: str) -> None:
        self.declared, self.writer = Declared("lp"), writer_of(text)
        text = plain_text(re.sub(r"\\.*", "", text))
        self.text = masked(text, self.writer, self.declared)
        self.at, self.line = 0, 1
        self.known: dict[str, Column] = {}  # by masked name
        self.costs: dict[int, float] = {}
        self.rows: list[str] = []
        self.last_heading, self.rows_start = "", _rows_start(self.text)
        self._advance(0)

    def read(self) -> Declared:
        self._objective()
        statements = {"rows": self._row, "bounds": self._bound}
        while (kind := self._heading()) != "end":
            if kind in statements:
                while not self._at_lone_heading() and statements[kind]():
                    pass
            elif kind in _REFUSED:
                if not self._at_lone_heading():
                    raise self.declared.not_linear(self.line, _REFUSED[kind])
            else:
                self._list(kind)
        if self.at < len(self.text):
            self.declared.remark("ignored_text", self.line, "all that follows `end`")
        self._check_names()
        # Naming every variable in the objective fixes their order.
        costs = (f"{self.costs.get(j, 0):+} x{j}" for j in range(len(self.known)))
        self.declared.text = "\n".join(["min", *costs, "st", *self.rows, "end\n"])
        return self.declared

    def _advance(self, to: int) -> None:
        """To the first word from there on."""
        space = _SPACE.match(self.text, to)
        to = space.end() if space else to
        self.line += self.text.count("\n", self.at, to)
        self.at = to

    def _take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if found := pattern.match(self.text, self.at):
            self._advance(found.end())
        return found

    def _unreadable(self, expected: str) -> BadInput:
        return unreadable(self.text, self.at, expected, self.declared)

    def _at_lone_heading(self) -> bool:
        heading = _HEADING.match(self.text, self.at)
        return heading is not None and _LINE_END.match(self.text, heading.end()) is not None

    def _heading(self) -> str:
        if not (heading := self._take(_HEADING)):
            raise self._unreadable("`end`" if self.at == len(self.text) else "+, - or a heading")
        self.last_heading = heading[0]
        return heading.lastgroup or ""

    def _column(self, name: str, line: int) -> Column:
        if name not in self.known:
            self.known[name] = self.declared.add_column(unmasked(name), line)
        return self.known[name]

    def _label(self) -> str | None:
        label = self._take(_LABEL)
        return unmasked(label[1] or label[2]) if label else None

    def _objective(self) -> None:
        if not (sense := self._take(_SENSE)):
            if self._at_rows():
                return
            raise self._unreadable("Minimize or Maximize")
        self.declared.sense = sense[1].lower()
        if self.text[self.at : self.at + 16].lower() == "multi-objectives":
            raise self.declared.not_linear(self.line, "several objectives")
        if not self._at_rows():
            self._label()
        if self.at < self.rows_start or not self._at_lone_heading():
            self._costs()

    def _costs(self) -> None:
        first = True
        while not self._at_rows() and (first or self.text.startswith(("+", "-"), self.at)):
            line, factor, first = self.line, self._take(_COST), False
            # A heading may follow a constant.
            ends = self._at_rows() or (self.line > line and self._at_lone_heading())
            name = None if ends else self._take(_NAME)
            if factor and factor[1] and not (name or factor[2]):
                raise self._unreadable("a term")
            if factor and name:
                value = float(factor[2] or 1) * (-1) ** factor[1].count("-")
                column = self._column(name[0], line)
                self.declared.coefficient(value, None, column.name, line)
                self.costs[column.index] = self.costs.get(column.index, 0.0) + value

    def _at_rows(self) -> bool:
        heading = _HEADING.match(self.text, self.at) if self.at >= self.rows_start else None
        return heading is not None and heading.lastgroup == "rows"

    def _row(self) -> bool:
        start, line = self.at, self.line
        name = self._label()
        left = self._take(_LEFT)
        terms = self._take(_SUM)
        right = self._take(_RIGHT)
        total = terms[0] if terms else ""
        mirrored = left and terms and total and _LINE_END.match(self.text, terms.end())
        if not right and not mirrored:
            if start == len(self.text) or (not name and _HEADING.match(self.text, start)):
                self.at, self.line = start, line
                return False
            raise self._unreadable("a comparison")
        row = self.declared.add_row(name, line)
        limits = [(side, right[2]) for side in _sides(right[1])] if right else []
        limits += [(side, left[1]) for side in _sides(left[2], mirrored=True)] if left else []
        for side, number in limits:
            if side in row.sides:
                raise self.declared.fault(line, f"{row} has two {side} limits")
            row.sides[side] = self.declared.limit(_number(number), side, row, line)
        self.rows.append(f"r{len(self.rows)}: {self._terms(total, row)} >= 0")
        return True

    def _terms(self, total: str, row: Row) -> str:
        terms, known = [], self.known
        for signs, number, name in _TERM.findall(total):
            column = known.get(name) or self._column(name, row.line)
            sign = "-" if signs.count("-") % 2 else "+"
            if number and not SMALLEST < float(number) <= LARGEST:
                value, index = float(sign + number), len(self.rows)
                self.declared.coefficient(value, index, column.name, row.line)
            else:
                terms.append(f"{sign}{number or 1} x{column.index}")
        return " ".join(terms) or "0 x0"

    def _bound(self) -> bool:
        line = self.line
        bound = next(filter(None, map(self._take, _BOUNDS)), None)
        if bound is None:
            if self.at == len(self.text) or _HEADING.match(self.text, self.at):
                return False
            words = unmasked(self.text.split("\n")[line - 1].strip()[:80])
            cause = f"`{words}` is no bound like `x <= 4`, `0.5 <= x <= 4` or `x free`"
            raise self.declared.fault(line, cause)
        parts, column = bound.groupdict(), self._column(bound["name"], line)
        for way, number in (("lway", "left"), ("rway", "right")):
            for side in _sides(parts[way], mirrored=way == "lway") if way in parts else ():
                self.declared.bound(column, side, _number(parts[number]), line)
        if len(parts) == 1:
            self.declared.free(column, line)
        return True

    def _list(self, kind: str) -> None:
        line, names = self.line, []
        while self.at < len(self.text) and not self._ends_list():
            place = self.line
            if not (name := self._take(_NAME)):
                raise self._unreadable("the name of a variable")
            column = self._column(name[0], place)
            column.integer, column.binary = True, column.binary or kind == "binary"
            names.append(column.name)
        if kind == "semi" and names:
            what = f"semi-continuous or semi-integer variables: {listed(names)}"
            raise self.declared.not_linear(line, what)

    def _ends_list(self) -> bool:
        """In a list of variables, `bin` or `end` may be one of them."""
        heading = _HEADING.match(self.text, self.at)
        if heading is None or heading[0] not in self.known:
            return heading is not None
        after = _SPACE.match(self.text, heading.end())
        if after is None or after.end() == len(self.text):
            return True
        if self.text[self.at - 1] != "\n" or "\n" not in after[0]:
            return False
        if not after[0].endswith("\n") or after[0].count("\n") > 1:
            return True  # the next line is indented or blank
        if heading.lastgroup != "end" and heading[0].islower() == self.last_heading.islower():
            words = f"{heading[0]!r} was read as a variable, not as a heading"
            self.declared.remark("ambiguous_text", self.line, words)
        return False

    def _check_names(self) -> None:
        # Tools write names like `pipe_1/2`, but none that starts with a bracket.
        columns = [c for c in self.declared.columns.values() if not self.writer or c.name[0] == "("]
        if odd := [(each, advice) for each in columns if (advice := misspelling(each.name))]:
            names = listed([column.name for column, _ in odd])
            raise self.declared.fault(odd[0][0].line, f"{names} would be a name; {odd[0][1]}")
