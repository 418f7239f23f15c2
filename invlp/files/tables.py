"""A CSV, TSV or xlsx table to experiments: one row an observation, one column a name."""

from dataclasses import dataclass
from datetime import datetime
from email.message import Message
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from invlp.files.delimited import read_delimited
from invlp.files.errors import CellFault, refusal_at, rows_named, too_large, warning
from invlp.files.grid import TableLimits
from invlp.files.headings import Columns, Headings
from invlp.files.numbers import Mark
from invlp.files.records import Record, RecordReader
from invlp.files.reports import XLSX
from invlp.files.text import decode
from invlp.files.times import Order
from invlp.files.workbook import is_workbook, read_workbook
from invlp.schemas import Notice

__all__ = [
    "MEDIA_TYPES",
    "Columns",
    "Table",
    "TableExperiment",
    "TableLimits",
    "TableOptions",
    "read_table",
]

# The content decides the format: Windows labels CSV files as application/vnd.ms-excel.
MEDIA_TYPES = (
    "text/csv",
    "text/tab-separated-values",
    XLSX,
    "application/vnd.ms-excel",
    "text/plain",
    "application/octet-stream",
)
_DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|"}


class TableOptions(BaseModel):
    """Settles what a table leaves ambiguous. Each is detected when it is left out."""

    model_config = ConfigDict(frozen=True)

    decimal: Mark | None = Field(None, description="The decimal mark of a table's numbers.")
    delimiter: Literal["comma", "semicolon", "tab", "bar"] | None = Field(
        None, description="What separates the columns of a text table."
    )
    encoding: str | None = Field(None, description="The encoding of a text table, such as cp1252.")
    sheet: str | None = Field(None, description="The name of the workbook's sheet to read.")
    dates: Order | None = Field(None, description="Whether 01/02/2024 has the day or month first.")


@dataclass(frozen=True)
class TableExperiment:
    """`observations` are in the model's order of variables. `row` is its first in the file."""

    inputs: dict[str, float]
    observations: list[list[float | None]]
    label: str | None
    observed_at: datetime | None
    row: int

    def body(self) -> dict[str, Any]:
        """The experiment as it would be posted in JSON."""
        body: dict[str, Any] = {"inputs": self.inputs, "observations": self.observations}
        if self.label is not None:
            body["label"] = self.label
        if self.observed_at is not None:
            body["observed_at"] = self.observed_at.isoformat()
        return body


@dataclass(frozen=True)
class Table:
    experiments: list[TableExperiment]
    warnings: list[Notice]


def read_table(
    body: bytes,
    media_type: str | None,
    spec: Columns,
    options: TableOptions | None = None,
    limits: TableLimits | None = None,
) -> Table:
    """Read all of a table, or raise a `BadInput` that names the rows and columns at fault."""
    options, limits, headings = options or TableOptions(), limits or TableLimits(), Headings(spec)
    warnings: list[Notice] = []
    if is_workbook(body):
        grid = read_workbook(body, headings, options.sheet, limits)
    else:
        encoding = options.encoding or _charset(media_type)
        text, warnings = decode(body, encoding, [*spec.inputs, *spec.variables])
        grid = read_delimited(text, headings, _DELIMITERS.get(options.delimiter or ""), limits)
    layout = headings.layout(grid.rows)
    # One narrow column can stand for thousands of unobserved variables.
    if len(grid.rows) * len(spec.variables) > limits.cells:
        raise too_large(f"the table stands for more than {limits.cells:,} values")
    reader = RecordReader(grid, layout, options.decimal, options.dates)
    groups = _groups(reader.records())
    experiments = [
        TableExperiment(
            group[0].inputs,
            [[record.values.get(name) for name in spec.variables] for record in group],
            next((record.label for record in group if record.label), None),
            next((record.observed_at for record in group if record.observed_at), None),
            group[0].row,
        )
        for group in groups
    ]
    if (
        not spec.inputs
        and len(groups) == 1
        and any(w.code == "unknown_columns" for w in layout.warnings)
    ):
        message = (
            "the model has no inputs, so all rows are samples of one decision; if an ignored "
            "column changes the constraints, mark it as an input"
        )
        warnings.append(warning("no_inputs", message))
    return Table(experiments, [*warnings, *layout.warnings, *reader.warnings, *_merged(groups)])


def _charset(media_type: str | None) -> str | None:
    header = Message()
    header["content-type"] = media_type or "text/csv"
    charset = header.get_content_charset()
    # Clients claim UTF-8 by habit, and detection finds it anyway.
    return None if charset in ("utf-8", "utf8", "us-ascii") else charset


def _groups(records: list[Record]) -> list[list[Record]]:
    groups: list[list[Record]] = []
    named: dict[str, list[Record]] = {}
    faults: list[CellFault] = []
    for record in records:
        if record.group is not None:
            group = named.setdefault(record.group, [])
        else:
            group = groups[-1] if groups and groups[-1][0].inputs == record.inputs else []
        if not group:
            groups.append(group)
        elif record.inputs != group[0].inputs:
            first = group[0]
            name = next(
                name for name, value in record.inputs.items() if value != first.inputs[name]
            )
            message = (
                f"{record.inputs[name]:.12g} differs from {first.inputs[name]:.12g} in row "
                f"{first.row}, but the rows of experiment {record.group!r} must have equal inputs"
            )
            faults.append((record.row, name, message))
        group.append(record)
    if faults:
        raise refusal_at("bad_table", faults, len(faults))
    return groups


def _merged(groups: list[list[Record]]) -> list[Notice]:
    rows = [group[0].row for group in groups if len({r.label for r in group} - {None}) > 1]
    message = (
        f"the experiments that start in {rows_named(rows)} have several labels and keep the "
        "first; to keep rows apart, give them different values in a column 'experiment'"
    )
    return [warning("several_labels", message)] if rows else []
