"""The declarations of an MPS file, free or fixed.

A line of data has several fields, so a word of the format is a heading only on a line of its own.
"""

import math
import re
from collections.abc import Callable

from invlp.errors import BadInput
from invlp.files.programs.declared import SMALLEST, Column, Declared, Side, plain_text
from solvers import LARGEST

_ROWS = {"ROWS", "LAZYCONS", "USERCUTS"}
_SETTINGS = {"OBJSENSE", "OBJSENS", "OBJNAME"}
_REFUSED = {
    **dict.fromkeys(("QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX"), "quadratic terms"),
    **dict.fromkeys(("SOS", "SETS"), "SOS constraints"),
    **dict.fromkeys(("PWLOBJ", "PWLNAM", "PWLCON"), "piecewise-linear terms"),
    "CSECTION": "conic constraints",
    "INDICATORS": "indicator constraints",
    "GENCONS": "general constraints",
    "SCENARIOS": "several scenarios",
}
_SECTIONS = {"NAME", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA", *_ROWS, *_SETTINGS, *_REFUSED}
_SIDES: dict[str, tuple[Side, ...]] = {
    **dict.fromkeys(("G", "LO", "LI", "MI"), ("lower",)),
    **dict.fromkeys(("L", "UP", "UI", "PL"), ("upper",)),
    **dict.fromkeys(("E", "FX"), ("lower", "upper")),
}
_WITH_VALUE, _WITHOUT_VALUE = {"LO", "UP", "FX", "LI", "UI"}, {"MI", "PL", "FR", "BV"}
_SENSE = re.compile(r"(max|min)(?:imi[sz]e|imum)?", re.IGNORECASE)
_PULP_SENSE = re.compile(r"^\*[ \t]*SENSE:[ \t]*(max|min)", re.IGNORECASE | re.MULTILINE)
_FIXED = re.compile(r" (..) (.{8})  (.{8})  (.{12})   (.{8})  (.{12})(?: .*)?")
_OBJECTIVE, _UNUSED = -1, -2  # in place of a row's index


def declare_mps(text: str) -> Declared:
    text = plain_text(text).replace("\u2013", "-")
    free = _Reader(text, str.split)
    try:
        return free.read()
    except BadInput as error:
        fixed = _Reader(text, _fixed_fields)
        try:
            return fixed.read()
        except BadInput:
            if fixed.line > free.line:
                raise
            raise error from None


def _fixed_fields(line: str) -> list[str]:
    """Only the fixed layout allows spaces in a name."""
    fields = _FIXED.fullmatch(line.ljust(61))
    if fields is None or "'MARKER'" in line:
        return line.split()
    return [field.strip() for field in fields.groups() if field.strip()]


class _Reader:
    def __init__(self, text: str, split: Callable[[str], list[str]]) -> None:
        self.text, self.split, self.declared = text, split, Declared("mps")
        self.line, self.section = 0, "NAME"
        self.objective: str | None = None
        self.rows: dict[str, int] = {}
        self.kinds: list[str] = []
        self.entries: list[dict[int, float]] = []  # by column, then by row
        self.marked = False
        self.numbers: dict[str, dict[int, float]] = {"RHS": {}, "RANGES": {}}
        self.sets: dict[tuple[str, object], str] = {}

    def read(self) -> Declared:
        if comment := _PULP_SENSE.search(self.text):
            self.declared.sense = comment[1].lower()
        readers = {"COLUMNS": self._entries, "BOUNDS": self._bound}
        readers |= dict.fromkeys(_ROWS, self._row) | dict.fromkeys(self.numbers, self._sides)
        for number, line in enumerate(self.text.split("\n"), 1):
            self.line, fields = number, self.split(line)
            if not fields or (fields[0][0] == "*" and self._is_comment(line, fields)):
                continue
            if self.section == "ENDATA" and fields[0].upper() not in {"NAME", *_REFUSED}:
                self.declared.remark("ignored_text", self.line, "all that follows ENDATA")
                break
            if fields[0].upper() in _SECTIONS and self._is_heading(line, fields):
                self._open(fields)
            else:
                readers.get(self.section, self._setting)(fields)
        if self.section != "ENDATA":
            raise self._fault(f"the file ends in the {self.section} section, without ENDATA")
        self._finish()
        return self.declared

    def _fault(self, cause: str) -> BadInput:
        return self.declared.fault(self.line, cause)

    def _misshapen(self, fields: list[str], cause: str) -> BadInput:
        return self._fault(f"`{' '.join(fields)[:120]}` in {self.section} {cause}")

    def _is_comment(self, line: str, fields: list[str]) -> bool:
        """An indented star may also begin the name of a column."""
        return line[0] == "*" or fields[0] == "*" or self.rows.keys().isdisjoint(fields[1:2])

    def _is_heading(self, line: str, fields: list[str]) -> bool:
        word = fields[0].upper()
        if self.section == "OBJNAME" and self.objective is None:
            return False
        if len(fields) == 1 or not (self.rows or self.section in _ROWS):
            return True
        if line[0].isspace() or word == self.section:
            return False
        return self.section == "ENDATA" or len(fields) == 2 or word == "CSECTION"

    def _open(self, fields: list[str]) -> None:
        if self.section == "ENDATA" and fields[0].upper() == "NAME":
            return  # quadratic terms may follow as a second file
        self.section = fields[0].upper()
        if self.section in _SETTINGS and fields[1:]:
            self._setting(fields[1:])

    def _setting(self, fields: list[str]) -> None:
        if self.section in _REFUSED:
            raise self.declared.not_linear(self.line, _REFUSED[self.section])
        if self.section == "OBJNAME" and not self.rows:
            self.objective = " ".join(fields)
        elif self.section == "OBJNAME":
            raise self._fault("OBJNAME must come before ROWS")
        elif self.section not in _SETTINGS:
            raise self._fault(f"expected a section like ROWS, found `{fields[0][:40]}`")
        elif sense := _SENSE.fullmatch(fields[0]):
            self.declared.sense = sense[1].lower()
        else:
            raise self._fault(f"OBJSENSE is {fields[0][:40]!r}; write MAX or MIN")

    def _number(self, text: str, fields: list[str]) -> float:
        try:
            if not math.isnan(value := float(text)):
                return value
        except ValueError:
            if re.fullmatch(r"[-+]?\d++\.?\d*+[dD][-+]?\d++", text):  # as Fortran writes it
                return float(text.lower().replace("d", "e"))
        hint = "; write decimals with a point" if "," in text else ""
        raise self._misshapen(fields, f"has something else ({text[:40]}) for a number{hint}")

    def _row(self, fields: list[str]) -> None:
        kind = fields[0].upper()
        if kind == "N" and len(fields) == 6 and fields[2].lstrip("-").isdigit():
            raise self.declared.not_linear(self.line, "several objectives")
        if len(fields) < 2 or kind not in {*"NLGE"} or (fields[2:] and fields[2][0] != "$"):
            raise self._misshapen(fields, "is not N, L, G or E and a name")
        name = fields[1]
        if name in self.rows:
            raise self._fault(f"several constraints are named {name!r}")
        if kind != "N":
            self.rows[name] = len(self.kinds)
            self.kinds.append(kind)
            self.declared.add_row(name, self.line)
        elif self.objective in (None, name):
            self.objective, self.rows[name] = name, _OBJECTIVE
        else:
            self.rows[name] = _UNUSED
            words = f"the row {name!r} has no limit, and the objective is {self.objective!r}"
            self.declared.remark("ignored_text", self.line, words)

    def _pairs(self, fields: list[str], start: int) -> list[tuple[int, float]]:
        """The rows that a line names, each with its number."""
        pairs: list[tuple[int, float]] = []
        for at in range(start, len(fields), 2):
            if (row := self.rows.get(fields[at])) is None:
                if pairs and fields[at][0] == "$":
                    break
                raise self._misshapen(fields, f"names {fields[at][:80]!r}, which is not in ROWS")
            if at + 1 == len(fields):
                raise self._misshapen(fields, "lacks a number")
            pairs.append((row, self._number(fields[at + 1], fields)))
        if not pairs:
            raise self._misshapen(fields, "is neither a known section nor a row with a number")
        return pairs

    def _entries(self, fields: list[str]) -> None:
        if "'MARKER'" in fields or (fields[1:2] == ["MARKER"] and "INT" in fields[-1]):
            self._marker(fields)
            return
        name, pairs = fields[0], self._pairs(fields, 1)
        if (column := self.declared.columns.get(name)) is None:
            column = self.declared.add_column(name, self.line)
            self.entries.append({})
        column.integer |= self.marked
        entries = self.entries[column.index]
        for row, value in pairs:
            if row == _UNUSED:
                continue
            if row in entries:
                raise self._misshapen(fields, "is a duplicate of an earlier coefficient")
            if not SMALLEST < abs(value) <= LARGEST:
                place = None if row == _OBJECTIVE else row
                value = self.declared.coefficient(value, place, name, self.line)
            entries[row] = value

    def _marker(self, fields: list[str]) -> None:
        kind = fields[-1].strip("'").upper()
        if kind.startswith("SOS"):
            raise self.declared.not_linear(self.line, "SOS constraints")
        if kind not in ("INTORG", "INTEND"):
            raise self._misshapen(fields, "is neither 'INTORG' nor 'INTEND'")
        self.marked = kind == "INTORG"

    def _is_second_set(self, name: str, owner: object, place: object) -> bool:
        """A file may hold several sets of sides or bounds. The first that gives a number holds."""
        if (first := self.sets.setdefault((self.section, place), name)) != name:
            words = f"the set {name!r} of {self.section}, since {first!r} has a number for {owner}"
            self.declared.remark("ignored_text", self.line, words)
        return first != name

    def _sides(self, fields: list[str]) -> None:
        named = len(fields) > 2 and fields[1] in self.rows
        start = int(named or (fields[0] not in self.rows and len(fields) % 2 == 1))
        numbers = self.numbers[self.section]
        for index, value in self._pairs(fields, start):
            if index < 0:
                continue
            row = self.declared.rows[index]
            if self._is_second_set(fields[0] if start else "", row, index):
                continue
            if index in numbers:
                raise self._misshapen(fields, f"is a duplicate of an earlier number for {row}")
            numbers[index], row.line = value, self.line

    def _bound(self, fields: list[str]) -> None:
        kind, columns = fields[0].upper(), self.declared.columns
        comments = (at for at, text in enumerate(fields) if at > 2 and text[0] == "$")
        rest = fields[1 : next(comments, None)]
        if kind in ("SC", "SI"):
            name = next((text for text in reversed(rest[:2]) if text in columns), "")
            what = f"semi-continuous or semi-integer variables: {name!r}"
            raise self.declared.not_linear(self.line, what)
        if kind not in _WITH_VALUE | _WITHOUT_VALUE or not 0 < len(rest) < 4:
            raise self._misshapen(fields, "is no bound like `UP BOUND x 4`")
        if len(rest) == 1 or (len(rest) == 2 and rest[0] in columns and rest[1] not in columns):
            rest = ["", *rest]
        if (column := columns.get(rest[1])) is None:
            raise self._fault(f"BOUNDS names {rest[1][:80]!r}, which is not in COLUMNS")
        if kind in _WITH_VALUE and len(rest) < 3:
            raise self._misshapen(fields, "lacks a number")
        if not self._is_second_set(rest[0], repr(column.name), (column.index, _SIDES.get(kind))):
            infinite = -math.inf if kind == "MI" else math.inf
            self._apply(
                kind, column, self._number(rest[2], fields) if kind in _WITH_VALUE else infinite
            )

    def _apply(self, kind: str, column: Column, value: float) -> None:
        column.integer |= kind in ("LI", "UI", "BV")
        column.binary |= kind == "BV"
        if kind == "FR":
            self.declared.free(column, self.line)
        for side in _SIDES.get(kind, ()):
            self.declared.bound(column, side, value, self.line)

    def _finish(self) -> None:
        if self.objective is not None and self.rows.get(self.objective) != _OBJECTIVE:
            cause = f"OBJNAME names {self.objective[:80]!r}, which is no row of the kind N"
            raise self.declared.fault(None, cause)
        for column in self.declared.columns.values():
            if column.integer and not (column.binary or column.bounds):
                column.binary = True
                words = f"the integer {column.name!r} has none, and so is 0 or 1"
                self.declared.remark("assumed_bounds", column.line, words)
        for index, row in enumerate(self.declared.rows):
            for side, value in self._limits(index).items():
                row.sides[side] = self.declared.limit(value, side, row, row.line)
        lines = [
            "NAME",
            "ROWS",
            " N cost",
            *(f" G r{i}" for i in range(len(self.kinds))),
            "COLUMNS",
        ]
        for j, entries in enumerate(self.entries):
            lines.append(f" x{j} cost {entries.pop(_OBJECTIVE, 0)}")
            lines += [f" x{j} r{i} {value}" for i, value in entries.items()]
        self.declared.text = "\n".join([*lines, "RHS", "ENDATA\n"])

    def _limits(self, row: int) -> dict[Side, float]:
        kind, side = self.kinds[row], self.numbers["RHS"].get(row, 0.0)
        if (span := self.numbers["RANGES"].get(row)) is None:
            return dict.fromkeys(_SIDES[kind], side)
        if kind == "G" or (kind == "E" and span > 0):
            return {"lower": side, "upper": side + abs(span)}
        return {"lower": side - abs(span), "upper": side}
