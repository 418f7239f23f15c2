"""Costs under which an unbounded program has an optimum."""

import numpy as np
import pytest

from solvers import Learner, Polyhedron, solve
from solvers.problem.forward import ForwardSolver


@pytest.mark.parametrize("sign", [1, -1])
def test_a_covering_program_without_signs_needs_no_solve_for_each_variable(sign, monkeypatch):
    n, real, solves = 100, ForwardSolver.ray, []
    monkeypatch.setattr(ForwardSolver, "ray", lambda *given: solves.append(1) or real(*given))
    rows = sign * (2 * np.eye(n - 1, n) + np.eye(n - 1, n, 1))
    bounds = {"lower": 0} if sign > 0 else {"lower": -np.inf, "upper": 0}
    covering, learner = Polyhedron(rows, row_lower=np.arange(n - 1), **bounds), Learner(n)
    decision = solve(covering, sign * np.random.default_rng(0).uniform(1, 2, n))
    cost = learner.tell(covering, [decision]).cost
    assert solve(covering, cost) == pytest.approx(decision)
    assert 0 < len(solves) < n / 2
