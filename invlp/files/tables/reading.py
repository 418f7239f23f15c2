"""A table to experiments: its bytes to rows, the rows to one layout, and the cells to values."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from email.message import Message
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from invlp.core.numbers import Mark
from invlp.files.errors import too_large, warning
from invlp.files.packed import unpacked
from invlp.files.reports import XLSX
from invlp.files.tables.columns import Columns
from invlp.files.tables.formats.delimited import read_delimited
from invlp.files.tables.formats.memory import grid_of
from invlp.files.tables.formats.workbook import is_workbook, read_workbook
from invlp.files.tables.grid import Grid, TableLimits
from invlp.files.tables.headers.headings import Headings
from invlp.files.tables.layouts.shapes import arranged
from invlp.files.tables.values.deciders import without_deciders
from invlp.files.tables.values.experiments import TableExperiment, experiments_of
from invlp.files.tables.values.plain import plain_values
from invlp.files.tables.values.records import read_records, stands_alone
from invlp.files.tables.values.times import Order
from invlp.files.text import decode
from invlp.schemas import Notice

# The content decides the format: Windows labels CSV files as application/vnd.ms-excel.
MEDIA_TYPES = (
    "text/csv",
    "text/tab-separated-values",
    XLSX,
    "application/vnd.ms-excel",
    "text/plain",
    "application/octet-stream",
    "application/gzip",
    "application/x-gzip",
)
_DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|", "space": " "}


class TableOptions(BaseModel):
    """Settles what a table leaves ambiguous. Each is detected when it is left out."""

    model_config = ConfigDict(frozen=True)

    decimal: Mark | None = Field(None, description="The decimal mark of a table's numbers.")
    delimiter: Literal["comma", "semicolon", "tab", "bar", "space"] | None = Field(
        None, description="What separates the columns of a text table."
    )
    encoding: str | None = Field(None, description="The encoding of a text table, such as cp1252.")
    sheet: str | None = Field(None, description="The name of the workbook's sheet to read.")
    dates: Order | None = Field(None, description="Whether 01/02/2024 has the day or month first.")
    decider: str | None = Field(
        None, max_length=255, description="The column that names the decider. Default: `decider`."
    )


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
    options, limits = options or TableOptions(), limits or TableLimits()
    headings = Headings(spec.with_decider(options.decider))
    grid, warnings = _grid(body, media_type, headings, options, limits)
    return table_of(grid, headings, options, limits, warnings)


def read_values(
    body: bytes, options: TableOptions, limits: TableLimits
) -> tuple[list[str], list[tuple[int, list[object]]], list[Notice]]:
    """The header, the numbered rows and the warnings of a table whose columns are any."""
    grid, warnings = plain_grid(body, options, limits)
    return *plain_values(grid, options.decimal), [*warnings, *grid.warnings]


def plain_grid(
    body: bytes,
    options: TableOptions,
    limits: TableLimits,
    names: Sequence[str] = (),
    media_type: str | None = None,
) -> tuple[Grid, list[Notice]]:
    """With no model to go by, but at most some `names` that the header may have."""
    return _grid(body, media_type, Headings(Columns(names, ())), options, limits)


def _grid(
    body: bytes,
    media_type: str | None,
    headings: Headings,
    options: TableOptions,
    limits: TableLimits,
) -> tuple[Grid, list[Notice]]:
    body, spec = unpacked(body, limits.unpacked_bytes, "bad_table"), headings.columns
    if is_workbook(body):
        return read_workbook(body, headings, options.sheet, limits), []
    words = [word for each in spec.categories.values() for word in each]
    text, warnings = decode(body, options.encoding or _charset(media_type), [*spec.names, *words])
    delimiter = _DELIMITERS.get(options.delimiter or "")
    return read_delimited(text, headings, delimiter, limits), warnings


def read_rows(
    header: Sequence[object],
    rows: Iterable[Sequence[object]],
    spec: Columns,
    options: TableOptions | None = None,
    limits: TableLimits | None = None,
) -> Table:
    """The same for a table in memory, such as a data frame's. The header counts as row 1."""
    options, limits = options or TableOptions(), limits or TableLimits()
    grid = grid_of(header, rows, limits, keep_empty=not spec.decided)
    return table_of(grid, Headings(spec.with_decider(options.decider)), options, limits, [])


def table_of(
    grid: Grid, headings: Headings, options: TableOptions, limits: TableLimits, found: list[Notice]
) -> Table:
    spec, table = headings.columns, arranged(grid, headings, limits)
    # One narrow column can stand for thousands of unobserved variables.
    if sum(len(section.rows) for section in table.sections) * len(spec.variables) > limits.cells:
        raise too_large(f"the table stands for more than {limits.cells:,} values")
    records, of_cells = read_records(
        table, spec, grid.delimiter, options.decimal, options.dates, limits
    )
    distinct = any(stands_alone(spec, section.layout) for section in table.sections)
    experiments, of_groups = experiments_of(records, spec, table.places, limits, distinct=distinct)
    if spec.decider and any("decider" not in each.layout.extras for each in table.sections):
        experiments, of_deciders = without_deciders(experiments, spec, table)
        of_groups += of_deciders
    ignored = any(each.code == "unknown_columns" for each in table.warnings)
    if spec.decided and not spec.inputs and len(experiments) == 1 and ignored:
        message = (
            "the model has no inputs, so all rows are samples of one decision; if an ignored "
            "column changes the constraints, mark it as an input"
        )
        found = [*found, warning("no_inputs", message)]
    warnings = [*found, *grid.warnings, *table.warnings, *of_cells, *of_groups]
    return Table(experiments, list({each.message: each for each in warnings}.values()))


def _charset(media_type: str | None) -> str | None:
    header = Message()
    header["content-type"] = media_type or "text/csv"
    charset = header.get_content_charset()
    # Clients claim UTF-8 by habit, and detection finds it anyway.
    return None if charset in ("utf-8", "utf8", "us-ascii") else charset
