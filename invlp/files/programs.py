"""LP and MPS files to models, and back. It runs native code: a service calls it in a worker."""

import math
import re
import tempfile
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from invlp.errors import BadInput
from invlp.files.errors import listed, refusal, warning
from invlp.files.lp_text import UNNAMED, Prepared, prepare_lp, prepare_mps, restore_name
from invlp.files.marks import Document
from invlp.schemas import Notice
from solvers import InvalidProblem, Polyhedron
from solvers.problem.lpfile import ProgramFile, read_program, write_program

ProgramFormat = Literal["lp", "mps"]

# Warnings of HiGHS after which the program is still what the file says.
_HARMLESS = re.compile(r"appears more than once|with spaces|fixed format|switching", re.IGNORECASE)
_LP_WORDS = re.compile(
    r"(min|max)(imi[sz]e|imum)?|s\.?t\.?|subject|such|bounds?|free|inf(inity)?|nan|end|"
    r"gen(erals?)?|integers?|bin(ary|aries)?|semis?|sos",
    re.IGNORECASE,
)


def parse_program(text: str, form: ProgramFormat) -> tuple[Document, Document, list[Notice]]:
    """The file as a model without inputs, its objective by variable, and warnings."""
    prepared = prepare_lp(text) if form == "lp" else prepare_mps(text)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / f"model.{form}"
        path.write_text(prepared.text, encoding="utf-8")
        try:
            program = read_program(path)
        except InvalidProblem as error:
            raise _malformed(form, str(error)) from None
    warnings = _check(program, prepared, form)
    names = [restore_name(name) for name in program.variables]
    shape = program.polyhedron
    model = {
        "sense": prepared.sense or program.sense,
        "variables": [
            {"name": name, "lower": _bound(lower), "upper": _bound(upper)}
            for name, lower, upper in zip(names, shape.lower, shape.upper, strict=True)
        ],
        "constraints": _constraints(program, prepared, names),
    }
    return model, dict(zip(names, program.cost.tolist(), strict=True)), warnings


def _malformed(form: str, words: str) -> BadInput:
    words = words.removeprefix("the file is not a linear program: ")
    words = re.sub(r"(ERROR|WARNING): *|;[^;]*Parser error[^;]*", "", restore_name(words))
    if size := re.search(r"\|value\| in \[([^,]+),.* at/(above|below)", words):
        words = f"a coefficient of {size[1]} is out of range; state the model in other units"
    elif line := re.search(r"; *--> *[^;]*?:(\d+):\d+", words):
        words = f"line {line[1]}: {words[: line.start()]}"
    elif line := re.search(r'Line ("[^"]*") of (\w+) section interprets', words):
        words = f"the line {line[1]} in {line[2]} names a row that is not in ROWS, or is misaligned"
    code = "not_linear" if re.search(r"quadratic|SOS|indicator", words, re.I) else "bad_model"
    return refusal(code, f"the {form.upper()} file cannot be used: {words[:400]}")


def _check(program: ProgramFile, prepared: Prepared, form: str) -> list[Notice]:
    if program.integer:
        names = listed([restore_name(name) for name in program.integer])
        raise refusal(
            "not_linear",
            f"the file has integer, binary or semi-continuous variables: {names}; only continuous "
            "linear programs can be learned, and nothing is relaxed for you",
        )
    if program.quadratic:
        raise refusal("not_linear", "the file's objective has quadratic terms; it must be linear")
    # HiGHS goes on without what it does not understand, which would be another program.
    for index, remark in enumerate(program.log):
        if not remark.startswith("-->") and not _HARMLESS.search(remark):
            cause = re.sub(r": ignored$", "", remark).replace(
                "is ignored", "must move to the right"
            )
            places = [line for line in program.log[index + 1 : index + 2] if line.startswith("-->")]
            raise _malformed(form, "; ".join([cause, *places]))
    if form == "lp" and (sums := list(filter(_is_arithmetic, program.variables))):
        raise _malformed(
            form, f"{listed(sums)} would be a name; multiply brackets out, and write x/2 as 0.5 x"
        )
    if doubled := [name for name, count in Counter(program.rows).items() if count > 1]:
        raise _malformed(form, f"several constraints are named {listed(doubled)}")
    if len(program.rows) != len(program.polyhedron.A):
        raise _malformed(form, "several constraints have the same name")
    used = program.polyhedron.A.any(axis=0) | (program.cost != 0)
    idle = [name for name, on in zip(program.variables, used, strict=True) if not on]
    if prepared.declared is not None and (unknown := set(idle) - prepared.declared):
        raise _malformed(form, f"BOUNDS names {listed(sorted(unknown))}, which is not in COLUMNS")
    message = f"in no constraint and not in the objective, so perhaps misspelt: {listed(idle)}"
    return [warning("unused_variables", restore_name(message))] if idle else []


def _is_arithmetic(name: str) -> bool:
    """The format allows brackets and slashes in names, so `2 (x + y)` has a variable `(x`."""
    return name.count("(") != name.count(")") or re.search(r"/[\d.]*$", name) is not None


def _bound(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None


def _constraints(program: ProgramFile, prepared: Prepared, names: list[str]) -> list[Document]:
    shape, constraints, taken = program.polyhedron, [], set(program.rows)
    for index, (name, row) in enumerate(zip(program.rows, shape.A, strict=True)):
        sides = {"lower": shape.row_lower[index], "upper": shape.row_upper[index]}
        sides.update([prepared.sides[name]] if name in prepared.sides else [])
        if sides["lower"] == sides["upper"]:
            sides = {"equals": sides["lower"]}
        if name.startswith(UNNAMED):
            name = _unused(f"c{index + 1}", taken)
        finite = {side: float(value) for side, value in sides.items() if math.isfinite(value)}
        coefficients = {names[j]: float(row[j]) for j in np.flatnonzero(row)}
        if finite:
            constraints.append(
                {"name": restore_name(name), "coefficients": coefficients or {names[0]: 0.0}}
                | finite
            )
    return constraints


def _unused(name: str, taken: set[str]) -> str:
    while name in taken:
        name += "_"
    taken.add(name)
    return name


def format_program(
    form: ProgramFormat,
    polyhedron: Polyhedron,
    cost: NDArray[np.float64],
    sense: str,
    variables: Sequence[str],
    rows: Sequence[str],
) -> str:
    """The text of a file. A comment at its top lists the names that the format does not allow."""
    columns, lines = _legal(variables, form), _legal(rows, form)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / f"model.{form}"
        write_program(path, polyhedron, cost, sense, columns, lines)
        text = path.read_text(encoding="utf-8")
    comment = "\\" if form == "lp" else "*"
    pairs = zip([*columns, *lines], [*variables, *rows], strict=True)
    return (
        "".join(f"{comment} {new} stands for {old!r}\n" for new, old in pairs if new != old) + text
    )


def _legal(names: Sequence[str], form: ProgramFormat) -> list[str]:
    """Given one name that it dislikes, HiGHS would replace them all by numbers."""
    taken, legal = set(names), []
    for name in names:
        if form == "lp":
            new = re.sub(r"[^A-Za-z0-9_.,()]", "_", name.replace("[", "(").replace("]", ")"))[:200]
            new = re.sub(r"[()]", "_", new) if _is_arithmetic(new) else new
            new = f"_{new}" if _LP_WORDS.fullmatch(new) or new[0] in "0123456789.," else new
        else:
            new = re.sub(r"\s|^[*$']", "_", name)
        legal.append(name if new == name else _unused(new, taken))
    return legal
