"""An LP or MPS file as a model: what it declares, around the matrix that HiGHS reads from it."""

import math
import re
import tempfile
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from invlp.files.disk import using_temporary_files
from invlp.files.errors import listed, warning
from invlp.files.marks import Document
from invlp.files.programs.declared import Column, Declared, ProgramFormat
from invlp.files.programs.lp_text import declare_lp
from invlp.files.programs.mps_text import declare_mps
from invlp.files.programs.spelling import unused
from invlp.schemas import Notice
from solvers import InvalidProblem
from solvers.problem.lpfile import ProgramFile, read_program

# Terms of one variable are added up, and may cancel.
_HARMLESS = re.compile(r"appears more than once|less than or equal|at/below", re.IGNORECASE)
_ROUNDING = 1e-13  # of a row's largest coefficient; anything less is left over from arithmetic


def parse_program(text: str, form: ProgramFormat) -> tuple[Document, Document, list[Notice]]:
    """The file as a model without inputs, its objective by variable, and warnings."""
    declared = declare_lp(text) if form == "lp" else declare_mps(text)
    program = _read(declared)
    names, matrix = list(declared.columns), program.polyhedron.A
    _drop_tiny(declared, matrix)
    model = {
        "sense": declared.sense,
        "variables": [_variable(declared, column) for column in declared.columns.values()],
        "constraints": _constraints(declared, matrix),
    }
    warnings = declared.warnings()
    used = matrix.any(axis=0) | (program.cost != 0)
    if idle := [name for name, on in zip(names, used, strict=True) if not on]:
        message = f"in no constraint and not in the objective, so perhaps misspelt: {listed(idle)}"
        warnings.append(warning("unused_variables", message))
    return model, dict(zip(names, program.cost.tolist(), strict=True)), warnings


def _read(declared: Declared) -> ProgramFile:
    if not declared.columns:
        raise declared.fault(None, "it has no variables")
    with using_temporary_files(), tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / f"model.{declared.form}"
        path.write_text(declared.text, encoding="utf-8")
        try:
            program = read_program(path)
        except InvalidProblem as error:
            raise declared.fault(None, str(error)[:400]) from None
    # HiGHS goes on without what it does not understand, which would be another program.
    for remark in program.log:
        if not remark.startswith("-->") and not _HARMLESS.search(remark):
            raise declared.fault(None, f"HiGHS says {remark[:400]!r}")
    for letter, read, names in (
        ("x", program.variables, [repr(name) for name in declared.columns]),
        ("r", program.rows, [f"{row} in line {row.line}" for row in declared.rows]),
    ):
        for index, name in enumerate(names):
            if read[index : index + 1] != (f"{letter}{index}",):
                raise declared.fault(None, f"HiGHS lost {name}")
        if len(read) > len(names):
            raise declared.fault(None, "HiGHS found more in it than it declares")
    return program


def _drop_tiny(declared: Declared, matrix: NDArray[np.float64]) -> None:
    largest = {row: np.abs(matrix[row]).max() for row in {tiny.row for tiny in declared.tiny}}
    for tiny in declared.tiny:
        if abs(tiny.value) >= _ROUNDING * largest[tiny.row]:
            raise declared.out_of_range(tiny.value, tiny.row, tiny.variable, tiny.line)
        words = f"{tiny.value:g} for {tiny.variable!r} in {declared.rows[tiny.row]}"
        declared.remark("tiny_coefficients", tiny.line, words)


def _variable(declared: Declared, column: Column) -> Document:
    lower, upper = (v if math.isfinite(v) else None for v in declared.settled_bounds(column))
    variable = {"name": column.name, "lower": lower, "upper": upper}
    return variable | {"integer": True} if column.integer else variable


def _constraints(declared: Declared, matrix: NDArray[np.float64]) -> list[Document]:
    names, taken = np.array(list(declared.columns), dtype=object), set()
    for row in declared.rows:
        if row.name in taken:
            raise declared.fault(row.line, f"several constraints are named {row.name!r}")
        if row.name:
            taken.add(row.name)
    constraints = []
    for index, (row, numbers) in enumerate(zip(declared.rows, matrix, strict=True)):
        sides: Document = {side: v for side, v in row.sides.items() if math.isfinite(v)}
        if sides.get("lower", -math.inf) > sides.get("upper", math.inf):
            raise declared.fault(row.line, f"the lower limit of {row} is above its upper")
        if not sides:
            continue
        if sides.get("lower") == sides.get("upper"):
            sides = {"equals": sides["lower"]}
        name = row.name or unused(f"c{index + 1}", taken)
        used = np.flatnonzero(numbers)
        coefficients = dict(zip(names[used], numbers[used].tolist(), strict=True))
        constraints.append({"name": name, "coefficients": coefficients or {names[0]: 0.0}} | sides)
    return constraints
