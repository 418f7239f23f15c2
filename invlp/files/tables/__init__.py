"""Tables of observations, from files or from memory, in the layouts that tools write."""

from invlp.files.tables.columns import Columns, require_variables
from invlp.files.tables.grid import TableLimits
from invlp.files.tables.reading import (
    MEDIA_TYPES,
    Table,
    TableOptions,
    read_rows,
    read_table,
    read_values,
)
from invlp.files.tables.values.experiments import TableExperiment

__all__ = [
    "MEDIA_TYPES",
    "Columns",
    "Table",
    "TableExperiment",
    "TableLimits",
    "TableOptions",
    "read_rows",
    "read_table",
    "read_values",
    "require_variables",
]
