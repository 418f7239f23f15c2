"""Linear programs in LP and MPS files. HiGHS reads both, and writes MPS."""

import errno
import os
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy import sparse

from solvers.arrays import LARGEST, Floats, compress
from solvers.backends.highs import LinearProgram, parse_model
from solvers.errors import InvalidProblem
from solvers.problem.lp_writer import lp_text
from solvers.problem.polyhedron import Polyhedron
from solvers.tolerances import LP_FEASIBILITY

MOST_ENTRIES = 50_000_000  # a polyhedron is dense: 400 MB


@dataclass(frozen=True)
class ProgramFile:
    """A file's program. `integer` names its integer variables; `log` has the reader's remarks."""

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
        remarks = Path(folder) / "log"
        parsed = parse_model(str(path), str(remarks))
        # HiGHS drops the remarks that a full disk does not take. One more byte then fails too.
        with remarks.open("ab") as file:
            file.write(b"\n")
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
    if parsed.semicontinuous:
        raise InvalidProblem(
            "unsupported", "the file has semi-continuous or semi-integer variables"
        )
    names = tuple(lp.col_names_)
    limits = (lp.row_lower_, lp.row_upper_, lp.col_lower_, lp.col_upper_)
    return ProgramFile(
        Polyhedron(matrix.toarray(), *limits, parsed.integer),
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
    """Write a file in the format that its name ends in. A full disk is an `OSError`."""
    p = _with_whole_bounds(polyhedron)
    if Path(path).suffix.lower() == ".lp":
        Path(path).write_text(lp_text(p, cost, sense, variables, rows), encoding="utf-8")
        return
    lp = LinearProgram().load(cost, compress(p.A), (p.row_lower, p.row_upper), (p.lower, p.upper))

    def written() -> bytes:
        Path(path).write_bytes(b"")  # HiGHS does not say why it cannot open a file.
        if not lp.write(str(path), sense == "max", list(variables), list(rows), p.integer):
            suffix = Path(path).suffix
            raise InvalidProblem("bad_value", f"the program cannot be written as {suffix}")
        return Path(path).read_bytes()

    # HiGHS ignores a write that fails. A disk that stays full costs the file its end, and one
    # that is full for a moment leaves a gap, which a second file does not have in the same place.
    if not (first := written()).endswith((b"ENDATA\n", b"ENDATA\r\n")) or written() != first:
        Path(path).unlink()
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC), str(path))


def _with_whole_bounds(p: Polyhedron) -> Polyhedron:
    """GLPK refuses an integer variable with a fractional bound."""
    lower, upper = p.lower.copy(), p.upper.copy()
    lower[p.integer] = np.ceil(lower[p.integer] - LP_FEASIBILITY) + 0.0
    upper[p.integer] = np.floor(upper[p.integer] + LP_FEASIBILITY)
    return p.with_sides(np.append(lower, p.row_lower), np.append(upper, p.row_upper))
