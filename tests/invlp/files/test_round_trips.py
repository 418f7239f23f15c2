"""The optimum of a program stays the same through the reader, the writer and other solvers."""

import json
import re
import shutil
import subprocess
from pathlib import Path

import highspy
import mip
import numpy as np
import pytest

from invlp.files.programs import format_program
from solvers import Polyhedron
from solvers.problem.lpfile import read_program
from tests.invlp.files.optima import arrays, optimum, read

WRITTEN = Path(__file__).parent / "written"
OPTIMA = json.loads((WRITTEN / "optima.json").read_text())
FILES = sorted(path.name for path in WRITTEN.glob("*-*.*"))
INF = np.inf


def by_invlp(path):
    return optimum(read(path.read_bytes())[0])


def by_highs(path):
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0)
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getObjectiveValue()


def by_cbc(path):
    model = mip.Model(solver_name="CBC")
    model.verbose, model.max_mip_gap = 0, 0
    model.read(str(path))
    assert model.optimize() == mip.OptimizationStatus.OPTIMAL
    return model.objective_value


def by_glpk(path):
    if not shutil.which("glpsol"):
        pytest.skip("GLPK is not installed")
    options, text = ["--lp"], path.read_text()
    if path.suffix == ".mps":
        # GLPK knows no OBJSENSE, and takes the sense from its command line.
        text, maximize = re.subn(r"OBJSENSE\s+MAX\n", "", text)
        options = ["--freemps", "--max" if maximize else "--min"]
        path.write_text(text)
    report = path.with_suffix(".txt")
    subprocess.run(["glpsol", *options, path, "-o", report], check=True)
    assert re.search(r"Status:.* OPTIMAL", report.read_text())
    return float(re.search(r"Objective: .* = (\S+)", report.read_text())[1])


SOLVERS = pytest.mark.parametrize("solver", [by_invlp, by_highs, by_cbc, by_glpk])
FORMS = pytest.mark.parametrize("form", ["lp", "mps"])


def expected(name, spec):
    """python-mip, and CPLEX in MPS, write a maximum as the minimum of the negated objective."""
    known = OPTIMA[name.partition(".")[0]]
    negated = name.startswith("mip-linear") or name == "cplex-linear.mps"
    assert spec.sense == ("min" if negated else known["sense"])
    return pytest.approx(-known["optimum"] if negated else known["optimum"])


def saved(folder, form, *program):
    path = folder / f"model.{form}"
    path.write_text(format_program(form, *program), encoding="utf-8")
    return path


@pytest.mark.parametrize("name", FILES)
def test_a_file_that_a_tool_wrote_has_the_optimum_that_the_tool_found(name):
    spec, _ = read((WRITTEN / name).read_bytes(), filename=name)
    assert optimum(spec) == expected(name, spec)
    assert len(spec.variables) == 18
    assert sum(each.integer for each in spec.columns) == (9 if "integer" in name else 0)


@SOLVERS
@FORMS
@pytest.mark.parametrize("name", FILES)
def test_written_again_it_has_that_optimum_in_every_solver(name, form, solver, tmp_path):
    spec, _ = read((WRITTEN / name).read_bytes(), filename=name)
    rows = [row.name for row in spec.constraints]
    path = saved(tmp_path, form, *arrays(spec), spec.sense, spec.variable_names, rows)
    assert solver(path) == expected(name, spec)


@SOLVERS
@FORMS
def test_awkward_names_load_in_every_solver(form, solver, tmp_path):
    words = (
        "E1 e e12x ee inf Infinity inflow nan1 free End st s.t. subject to Bounds bin gen semi sos "
        "Integers Generals max obj Obj name NAME RHS RHS_V RANGE BOUND ROWS ENDATA MARKER 'MARKER' "
        "S1 S2 2nd .5 (x) x, x/2 a:b a-b a+b - + * $x \\ x[1] x(1) größe 茶 水 MARK0000 r rlo"
    )
    names = [*words.split(), "x" * 255, "x" * 254 + "y", "茶" * 255, "a b", "a\nb"]
    n = len(names)
    shape = Polyhedron(np.eye(n), 0.5, np.arange(n) + 1.5, upper=1000, integer=range(0, n, 2))
    best = sum(j + (1.5 if j % 2 else 1) for j in range(n))
    assert solver(saved(tmp_path, form, shape, np.ones(n), "max", names, names)) == best


@SOLVERS
@FORMS
@pytest.mark.parametrize(
    ("shape", "best"),
    [
        (Polyhedron(np.empty((0, 2)), lower=-1.5, upper=2), -1.5),
        (Polyhedron([[0, 0], [1, 0], [1, 0]], [-INF, -INF, 2], [1, INF, INF]), 2),
        (Polyhedron([[1, 1]], -9, lower=-1.5, upper=2.5, integer=[0, 1]), -1),
        (Polyhedron([[2, 0]], 7, integer=[0, 1]), 4),
        (Polyhedron([[2, 0]], -7, lower=[-INF, 0], upper=[-1, 1], integer=[0, 1]), -3),
    ],
    ids=["no rows", "empty and free rows", "fractional bounds", "no upper bound", "no lower bound"],
)
def test_odd_shapes_load_in_every_solver(shape, best, form, solver, tmp_path):
    rows = [f"r{index}" for index in range(len(shape.A))]
    path = saved(tmp_path, form, shape, np.array([1.0, 0.0]), "min", ["x", "y"], rows)
    assert solver(path) == best


@FORMS
def test_integers_bounds_and_the_order_of_variables_come_back(form, tmp_path):
    shape = Polyhedron([[0, 0, 1 / 3, 1]], 1, INF, [0, 0, -2, 0], [INF, 1, 7, INF], [0, 1, 2])
    program = read_program(saved(tmp_path, form, shape, np.eye(4)[3], "max", "abcd", ["r"]))
    assert (program.variables, program.integer) == (tuple("abcd"), tuple("abc"))
    assert program.polyhedron.integer.tolist() == [0, 1, 2]
    assert program.polyhedron.digest == shape.digest
