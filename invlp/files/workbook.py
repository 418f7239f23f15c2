"""An xlsx workbook to rows.

calamine reads the values. It lays a sheet out as one rectangle, and shows an error or a formula
that was never computed as an empty cell. So a streaming pass over the XML comes first: it measures
the rectangle before the memory is spent, and finds those cells.
"""

import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Callable
from xml.parsers import expat

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from invlp.files.errors import listed, refusal, too_large
from invlp.files.grid import Cell, Grid, Row, TableLimits
from invlp.files.headings import HEADER_WITHIN, Headings

_REFERENCE = re.compile(r"\$?([A-Za-z]{1,3})\$?(\d+)")
_UNCOMPUTED = "a formula with no saved value"
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, expat.ExpatError, CalamineError),
    *(LookupError, ValueError, EOFError, RuntimeError, OSError, OverflowError),
)


def is_workbook(body: bytes) -> bool:
    if body.startswith(b"\xd0\xcf\x11\xe0"):
        raise refusal(
            "bad_table",
            "the file is an old .xls workbook or has a password; save it as plain .xlsx or CSV",
        )
    return body.startswith(b"PK\x03\x04")


def read_workbook(body: bytes, headings: Headings, sheet: str | None, limits: TableLimits) -> Grid:
    """Unless it is named, the sheet is the one visible sheet with the model's columns."""
    try:
        with zipfile.ZipFile(io.BytesIO(body)) as archive:
            return _Workbook(body, archive, limits).grid(headings, sheet)
    except _DAMAGE:
        raise refusal(
            "bad_table", "the file is damaged or is not an xlsx workbook; save it again as .xlsx"
        ) from None


class _Workbook:
    def __init__(self, body: bytes, archive: zipfile.ZipFile, limits: TableLimits) -> None:
        self._archive, self._limits = archive, limits
        if sum(member.file_size for member in archive.infolist()) > limits.unpacked_bytes:
            raise too_large(f"the workbook unpacks to more than {limits.unpacked_bytes:,} bytes")
        self._members = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
        for member in archive.infolist():
            self._verify(member)
        self._parts = self._sheet_parts()
        self._lengths = self._string_lengths()
        self._book = CalamineWorkbook.from_filelike(io.BytesIO(body))

    def _verify(self, member: zipfile.ZipInfo) -> None:
        # zipfile stops at the stated size and then fails the checksum; calamine would read on.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise zipfile.BadZipFile(member.filename)
        with self._archive.open(member) as stream:
            while stream.read(1 << 20):
                pass

    def _scan(
        self,
        part: str,
        start: Callable[[str, dict[str, str]], None],
        text: Callable[[str], None] | None = None,
    ) -> None:
        def refuse(*_: object) -> None:
            raise ValueError("a workbook has no document type")

        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartDoctypeDeclHandler = refuse
        parser.StartElementHandler = lambda tag, fields: start(tag.rpartition(":")[2], fields)
        parser.CharacterDataHandler = text
        with self._archive.open(self._members[part.lower()]) as stream:
            parser.ParseFile(stream)

    def _sheet_parts(self) -> dict[str, str]:
        targets, parts = {}, {}

        def start(tag: str, fields: dict[str, str]) -> None:
            if tag == "Relationship":
                target = posixpath.join("xl", fields["Target"].removeprefix("xl/"))
                targets[fields["Id"]] = posixpath.normpath(target).lstrip("/")
            elif tag == "sheet":
                links = [value for key, value in fields.items() if key.endswith(":id")]
                parts[fields["name"]] = targets[links[0]]

        self._scan("xl/_rels/workbook.xml.rels", start)
        self._scan("xl/workbook.xml", start)
        return parts

    def _string_lengths(self) -> list[int]:
        lengths: list[int] = []

        def start(tag: str, fields: dict[str, str]) -> None:
            if tag == "si":
                lengths.append(0)
            if max(len(lengths), int(fields.get("uniqueCount", 0))) > self._limits.cells:
                raise too_large(f"the workbook has more than {self._limits.cells:,} texts")

        def text(data: str) -> None:
            if lengths:
                lengths[-1] += len(data)

        if "xl/sharedstrings.xml" in self._members:
            self._scan("xl/sharedstrings.xml", start, text)
        return lengths

    def grid(self, headings: Headings, sheet: str | None) -> Grid:
        sheets = [s for s in self._book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
        if sheet is not None:
            names = [s.name for s in sheets if s.name.casefold() == sheet.casefold()]
            if not names:
                known = listed([s.name for s in sheets])
                raise refusal("bad_table", f"there is no sheet {sheet!r}, only {known}")
            return Grid(self._rows(names[0]))
        best: list[Row] = []
        best_fit, rivals = (False, -1), []
        for name in (s.name for s in sheets if s.visible == SheetVisibleEnum.Visible):
            rows = self._rows(name)
            top = [cells for _, cells in rows[:HEADER_WITHIN]]
            usable = any(map(headings.suffice, top[: len(rows) - 1]))
            fit = usable, max(map(headings.count, top), default=0)
            if fit > best_fit:
                best, best_fit = rows, fit
            if usable:
                rivals.append(name)
        if len(rivals) > 1:
            raise refusal(
                "ambiguous_table",
                f"the sheets {listed(rivals)} all have the model's columns; choose one with the "
                "option 'sheet'",
            )
        return Grid(best)

    def _rows(self, name: str) -> list[Row]:
        survey = _Survey(self._limits, self._lengths)
        self._scan(self._parts[name], survey.start, survey.text)
        sheet = self._book.get_sheet_by_name(name)
        table = [list(map(_cell, row)) for row in sheet.to_python(skip_empty_area=False)]
        for (row, column), fault in survey.faults.items():
            table.extend([] for _ in range(row + 1 - len(table)))
            table[row].extend([""] * (column + 1 - len(table[row])))
            table[row][column] = fault
        budget = self._limits.cells
        for (top, left), (bottom, _) in sheet.merged_cell_ranges or []:
            # A cell merged down over several rows is the value of each.
            for cells in table[top + 1 : min(bottom + 1, top + budget)]:
                budget -= 1
                if left < min(len(cells), len(table[top])):
                    cells[left] = table[top][left]
        return [(k, cells) for k, cells in enumerate(table, 1) if any(c != "" for c in cells)]


def _cell(value: Cell) -> Cell:
    if isinstance(value, str):
        return value.strip()
    return float(value) if isinstance(value, int) else value


class _Survey:
    """Follows a sheet's XML. `faults` has the text of cells that only look empty."""

    def __init__(self, limits: TableLimits, lengths: list[int]) -> None:
        self.faults: dict[tuple[int, int], str] = {}
        self._limits, self._lengths = limits, lengths
        self._row = self._column = -1
        self._height = self._width = self._characters = 0
        self._tag = self._type = ""

    def start(self, tag: str, fields: dict[str, str]) -> None:
        self._tag = tag
        if tag == "row":
            self._row, self._column = int(fields.get("r", self._row + 2)) - 1, -1
        elif tag == "c":
            self._type, self._column = fields.get("t", "n"), self._column + 1
            if "r" in fields:
                self._move(fields["r"])
        elif tag in ("v", "is", "f"):
            self._height = max(self._height, self._row + 1)
            self._width = max(self._width, self._column + 1)
            if self._height * self._width > self._limits.cells:
                raise too_large(
                    f"a sheet spans {self._height:,} rows by {self._width:,} columns, more than "
                    f"{self._limits.cells:,} cells"
                )
            # A formula that gives "" is saved with the type of text, and is truly empty.
            if tag == "f" and self._type != "str":
                self.faults[self._row, self._column] = _UNCOMPUTED

    def _move(self, reference: str) -> None:
        match = _REFERENCE.fullmatch(reference)
        if match is None:
            raise ValueError(reference)
        column = 0
        for letter in match[1].upper():
            column = column * 26 + ord(letter) - 64
        self._row, self._column = int(match[2]) - 1, column - 1

    def text(self, data: str) -> None:
        if self._tag != "v" or not data.strip():
            return
        self.faults.pop((self._row, self._column), None)
        if self._type == "e":
            self.faults[self._row, self._column] = data.strip()
        elif self._type == "s":
            # Every cell gets its own copy of a shared text.
            self._characters += self._lengths[int(data)]
            if self._characters > self._limits.unpacked_bytes:
                raise too_large(f"a sheet has more than {self._limits.unpacked_bytes:,} characters")
