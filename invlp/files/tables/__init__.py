"""Tables of observations, from files or from memory, in the layouts that tools write."""

from invlp.files.tables.choice_model import choice_model
from invlp.files.tables.columns import Columns, require_variables
from invlp.files.tables.formats.memory import grid_of
from invlp.files.tables.grid import Grid, TableLimits
from invlp.files.tables.reading import (
    MEDIA_TYPES,
    Table,
    TableOptions,
    plain_grid,
    read_rows,
    read_table,
    read_values,
)
from invlp.files.tables.values.deciders import all_for
from invlp.files.tables.values.experiments import TableExperiment

__all__ = [
    "MEDIA_TYPES",
    "Columns",
    "Grid",
    "Table",
    "TableExperiment",
    "TableLimits",
    "TableOptions",
    "all_for",
    "choice_model",
    "grid_of",
    "plain_grid",
    "read_rows",
    "read_table",
    "read_values",
    "require_variables",
]
