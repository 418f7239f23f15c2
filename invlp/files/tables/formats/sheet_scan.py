"""What a sheet's XML shows and its values do not: its size, its errors and its formulas."""

import re

from invlp.files.errors import too_large
from invlp.files.tables.grid import UNSAVED, TableLimits

_REFERENCE = re.compile(r"\$?([A-Za-z]{1,3})\$?(\d+)")


class SheetScan:
    """Follows a sheet's XML. `faults` has the text of cells that only look empty.

    `zeros` are the formulas that are saved as 0, and `computed` says that another has a number.
    """

    def __init__(self, limits: TableLimits, lengths: list[int]) -> None:
        self.faults: dict[tuple[int, int], str] = {}
        self.zeros: list[tuple[int, int]] = []
        self.computed = False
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
                self.faults[self._row, self._column] = UNSAVED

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
        if self.faults.pop((self._row, self._column), None) and self._type == "n":
            if data.strip() in ("0", "0.0"):
                self.zeros.append((self._row, self._column))
            else:
                self.computed = True
        if self._type == "e":
            self.faults[self._row, self._column] = data.strip()
        elif self._type == "s":
            # Every cell gets its own copy of a shared text.
            self._characters += self._lengths[int(data)]
            if self._characters > self._limits.unpacked_bytes:
                raise too_large(
                    f"a sheet has more than {self._limits.unpacked_bytes:,} characters",
                    "max_unpacked_bytes",
                )
