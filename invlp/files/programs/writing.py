"""A program as the text of an LP or MPS file that other solvers load."""

import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from invlp.files.disk import using_temporary_files
from invlp.files.programs.declared import ProgramFormat
from invlp.files.programs.spelling import legal_names
from solvers import Polyhedron
from solvers.problem.lpfile import write_program


def format_program(
    form: ProgramFormat,
    polyhedron: Polyhedron,
    cost: NDArray[np.float64],
    sense: str,
    variables: Sequence[str],
    rows: Sequence[str],
) -> str:
    """The text of a file. A comment at its top lists the names that the format does not allow."""
    columns, lines = legal_names(variables, form), legal_names(rows, form)
    with using_temporary_files(), tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / f"model.{form}"
        write_program(path, polyhedron, cost, sense, columns, lines)
        text = path.read_text(encoding="utf-8")
    comment = "\\" if form == "lp" else "*"
    pairs = zip([*columns, *lines], [*variables, *rows], strict=True)
    return (
        "".join(f"{comment} {new} stands for {old!r}\n" for new, old in pairs if new != old) + text
    )
