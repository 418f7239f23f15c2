"""Tables that we write. Users' text in them never becomes a formula."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

_EXTRAS = ("experiment", "label", "observed_at")
_FIT = ("status", "loss", "overruled")
_STEP = (
    "version",
    "created_at",
    "cause",
    "experiments",
    "status",
    "loss",
    "loss_bound",
    "repaired",
)
# A cell may also start after a semicolon or tab: many spreadsheets split a CSV file there.
# Apostrophes that are already present count too, so that guarding can be undone exactly.
_START = r"(?:^|(?<=[;\t\r\n]))"
_FORMULA = r"""(?='*+[ "]*+[=+\-@\uff1d\uff0b\uff0d\uff20])"""


def guard(text: str) -> str:
    """A spreadsheet shows a cell that starts with an apostrophe as text."""
    return re.sub(_START + _FORMULA, "'", text)


def unguard(text: str) -> str:
    return re.sub(f"{_START}'{_FORMULA}", "", text)


def csv_header(titles: Sequence[str]) -> bytes:
    """Starts with the byte-order mark, without which Excel assumes a code page."""
    return _line(titles).encode("utf-8-sig")


def csv_rows(rows: Iterable[Sequence[object]]) -> bytes:
    return "".join(map(_line, rows)).encode()


def _line(row: Sequence[object]) -> str:
    cells = [guard(cell) if isinstance(cell, str) else cell for cell in row]
    stream = io.StringIO()
    csv.writer(stream).writerow(cells)
    return stream.getvalue()


def blank_table(inputs: Sequence[str], variables: Sequence[str], *, xlsx: bool = False) -> bytes:
    """A header to fill in."""
    header = [*_extra_titles(inputs, variables), *inputs, *variables]
    if not xlsx:
        return csv_header(header)
    from openpyxl import Workbook  # slow to load, and seldom needed
    from openpyxl.styles import Font

    book = Workbook()
    sheet = book.worksheets[0]
    sheet.title, sheet.freeze_panes = "experiments", "A2"
    for column, title in enumerate(header, 1):
        cell = sheet.cell(1, column, title)
        cell.data_type, cell.font = "s", Font(bold=True)
        sheet.column_dimensions[cell.column_letter].width = min(max(len(title) + 3, 12), 40)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def experiment_header(inputs: Sequence[str], variables: Sequence[str]) -> list[str]:
    """The layout of an uploaded table, so that it can be read again, followed by the fit."""
    fit = [f"fit:{name}" for name in _FIT] + [f"vertex:{name}" for name in variables]
    return [*_extra_titles(inputs, variables), *inputs, *variables, *fit]


def experiment_rows(
    experiment: Mapping[str, Any], inputs: Sequence[str], variables: Sequence[str]
) -> Iterator[list[object]]:
    """One row for each observation."""
    before = [experiment[field] for field in ("id", "label", "observed_at")]
    before += [experiment["inputs"][name] for name in inputs]
    vertex = experiment.get("vertex") or {}
    after = [experiment.get(field) for field in _FIT] + [vertex.get(name) for name in variables]
    for observation in experiment["observations"]:
        yield [*before, *(observation.get(name) for name in variables), *after]


def history_header(variables: Sequence[str]) -> list[str]:
    return [*_STEP, "changed", "predicted", "mispredicted", *(f"cost:{v}" for v in variables)]


def history_row(entry: Mapping[str, Any], variables: Sequence[str]) -> list[object]:
    hits = list(entry["predicted"].values())
    return [
        *(entry[field] for field in _STEP),
        " ".join(map(str, entry["changed"])),
        sum(hits),
        len(hits) - sum(hits),
        *(entry["cost"][name] for name in variables),
    ]


def _extra_titles(inputs: Sequence[str], variables: Sequence[str]) -> list[str]:
    """A heading that is one of the model's names means that name."""
    taken = {name.casefold() for name in (*inputs, *variables)}
    return [f"invlp:{title}" if title in taken else title for title in _EXTRAS]
