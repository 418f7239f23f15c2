"""No solver's "infeasible" is taken on its word, and no verdict is still an answer."""

import math
import subprocess
import sys

import numpy as np
import pytest

from benchmarks.server import ROOT
from solvers import InputSpace, InvalidProblem, Polyhedron
from solvers.backends.cbc import MixedProgram, MixedSolution
from solvers.backends.highs import LinearProgram
from solvers.errors import SolverFailure


def narrow_wedge():
    program = MixedProgram()
    a, b = (program.variable(0, 100_000, cost=-1, integer=True) for _ in range(2))
    program.row([a, b], [1, -0.99], upper=0.5)
    program.row([a, b], [-1, 1], upper=0.5)
    return program


def test_inputs_in_a_narrow_wedge_are_found():
    space = InputSpace([0, 0], [1e5, 1e5], [0, 1], rows=[[1, -0.99], [-1, 1]], row_upper=0.5)
    assert space.contains(space.draw(np.random.default_rng(0)))
    assert narrow_wedge().solve(10).x.tolist() == [50, 50]


def test_a_false_infeasible_is_overturned_and_a_true_one_stands(monkeypatch):
    monkeypatch.setattr(
        MixedProgram, "_attempt", lambda *_, **__: MixedSolution(None, math.inf, True)
    )
    program = narrow_wedge()
    solution = program.solve(10)
    assert (solution.x.tolist(), solution.bound, solution.proved) == ([50, 50], -100, True)
    program.row([0], lower=51)
    assert program.solve(10) == MixedSolution(None, math.inf, True)


def test_an_empty_polyhedron_is_named_even_if_highs_gives_no_verdict(monkeypatch):
    real, failures = LinearProgram.solve, [SolverFailure("HiGHS ended with kUnknown")]

    def solve(self, **options):
        if failures:
            raise failures.pop()
        return real(self, **options)

    monkeypatch.setattr(LinearProgram, "solve", solve)
    with pytest.raises(InvalidProblem, match="polyhedron is empty"):
        Polyhedron([[1, 1]], row_lower=3, upper=1).check_feasible()
    failures.append(SolverFailure("HiGHS ended with kUnknown"))
    with pytest.raises(SolverFailure):
        Polyhedron([[1, 1]], row_lower=1, row_upper=1.5, upper=1).check_feasible()


def test_it_solves_after_the_users_own_highs_has_run_on_several_threads():
    script = (
        "import highspy, solvers; h = highspy.Highs(); h.silent(); h.setOptionValue('threads', 2);"
        "h.addVar(0, 1); h.run();"
        "print(solvers.solve(solvers.Polyhedron([[1, 1]], row_lower=1), [2, 1]))"
    )
    output = subprocess.run(
        [sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True
    )
    assert output.stdout == "[0. 1.]\n", output.stderr
