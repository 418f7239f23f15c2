"""Linear programs in LP and MPS files, as HiGHS reads and writes them."""

import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy import sparse

from solvers.arrays import LARGEST, Floats, compress
from solvers.backends.highs import LinearProgram, parse_model
from solvers.errors import InvalidProblem
from solvers.problem.polyhedron import Polyhedron

MOST_ENTRIES = 50_000_000  # a polyhedron is dense: 400 MB


@dataclass(frozen=True)
class ProgramFile:
    """A file's program. `integer` names what is not continuous; `log` has the reader's remarks."""

    polyhedron: Polyhedron
    cost: Floats
    offset: float
    sense: str
    variables: tuple[str, ...]
    rows: tuple[str, ...]
    integer: tuple[str, ...]
    quadratic: bool
    log: tuple[str, ...]


def read_program(path: str | Path) -> ProgramFile:
    """Read a file whose name ends in .lp or .mps."""
    with tempfile.TemporaryDirectory() as folder:
        parsed = parse_model(str(path), str(Path(folder) / "log"))
    log = tuple(line.replace(str(path), "the file") for line in parsed.log)
    lp = parsed.lp
    if lp is None or lp.num_col_ == 0:
        cause = "it has no variables" if lp else "; ".join(log) or "its syntax is wrong"
        raise InvalidProblem("bad_value", f"the file is not a linear program: {cause}")
    m, n = lp.num_row_, lp.num_col_
    if m * n > MOST_ENTRIES:
        raise InvalidProblem(
            "unsupported", f"{m} rows by {n} variables is too large: at most {MOST_ENTRIES} entries"
        )
    entries = lp.a_matrix_
    matrix = sparse.csc_array((entries.value_, entries.index_, entries.start_), shape=(m, n))
    cost = np.array(lp.col_cost_)
    if not (np.abs(cost) <= LARGEST).all():
        raise InvalidProblem("bad_value", f"the objective has a coefficient beyond {LARGEST:g}")
    names = tuple(lp.col_names_)
    return ProgramFile(
        Polyhedron(matrix.toarray(), lp.row_lower_, lp.row_upper_, lp.col_lower_, lp.col_upper_),
        cost,
        float(lp.offset_),
        "max" if parsed.maximize else "min",
        names,
        tuple(lp.row_names_),
        tuple(names[j] for j in parsed.integer),
        parsed.quadratic,
        log,
    )


def write_program(
    path: str | Path,
    polyhedron: Polyhedron,
    cost: Floats,
    sense: str,
    variables: Sequence[str],
    rows: Sequence[str],
) -> None:
    """Write a file in the format that its name ends in."""
    p = polyhedron
    lp = LinearProgram().load(cost, compress(p.A), (p.row_lower, p.row_upper), (p.lower, p.upper))
    if not lp.write(str(path), sense == "max", list(variables), list(rows)):
        raise InvalidProblem("bad_value", f"the program cannot be written as {Path(path).suffix}")
