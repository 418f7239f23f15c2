"""Tableaux against a plain solve with their basis."""

import numpy as np
import pytest

from solvers.geometry.tableau import tableau


@pytest.mark.parametrize(("m", "slacks", "density"), [(6, 2, 1), (150, 120, 0.03), (150, 0, 0.02)])
def test_a_tableau_is_the_system_solved_for_its_basis(m, slacks, density):
    random = np.random.default_rng(m)
    matrix = random.normal(size=(m, m)) * (random.random((m, m)) < density)
    matrix[:, :2] = random.normal(size=(m, 2))
    system = np.hstack([matrix, -np.eye(m)])
    required = np.append([0, 1], m + random.permutation(m)[:slacks])
    order = random.permutation(np.setdiff1d(np.arange(2 * m), required))
    solved = tableau(system, required, order)
    basis = required.tolist()
    for column in order:
        basis += [column] * int(np.linalg.matrix_rank(system[:, [*basis, column]]) > len(basis))
    assert solved.chosen.tolist() == basis[len(required) :]
    expected = np.linalg.solve(system[:, basis], system)
    np.testing.assert_allclose(np.vstack([solved.required, solved.optional]), expected, 1e-5, 1e-5)
    assert tableau(system, np.append(required, required[-1]), order) is None
