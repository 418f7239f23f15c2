"""No solver's "infeasible" is taken on its word, and no verdict is still an answer."""

import math
import subprocess
import sys

import numpy as np
import pytest

from benchmarks.server import ROOT
from solvers import InputSpace, InvalidProblem, Polyhedron
from solvers.arrays import compress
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


def test_the_users_own_highs_runs_on_several_threads_afterwards():
    script = (
        "import highspy, solvers; P = solvers.Polyhedron\n"
        "for threads in (2, 3):\n"
        "    solvers.solve(P([[1, 1]], row_lower=1), [2, 1])\n"
        "    solvers.solve(P([[2, 3]], row_lower=1, integer=[0, 1]), [2, 1])\n"
        "    h = highspy.Highs(); h.silent(); h.setOptionValue('threads', threads)\n"
        "    h.addVar(0, 1); print(h.run().name); h.resetThreadScheduler(True)"
    )
    output = subprocess.run(
        [sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True
    )
    assert output.stdout == "kOk\nkOk\n", output.stderr


def test_a_time_limit_counts_from_its_own_solve():
    def used():
        """With more on its clock than the limits below, after a search that cannot finish."""
        rows = np.random.default_rng(0).integers(100, size=(7, 60)).astype(float)
        half, program = rows.sum(axis=1) // 2, LinearProgram()
        program.load(np.zeros(60), compress(rows), (half, half), (np.zeros(60), np.ones(60)))
        assert program.solve_mixed(np.ones(60, dtype=bool), 0.4) is None
        one, box = np.ones(1), (np.zeros(2), np.ones(2))
        return program.load(np.array([1.0, 2]), compress(np.ones((1, 2))), (one, one), box)

    assert used().nearest(np.zeros(2), 0.3) == pytest.approx([0.5, 0.5])
    assert used().solve_mixed(np.zeros(2, dtype=bool), 0.3) == "optimal"
    assert used().solve() == "optimal"
