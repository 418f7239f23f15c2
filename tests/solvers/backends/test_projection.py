"""Projections in which some coordinates have only bounds."""

import numpy as np

from solvers.backends.projection import project


def test_bounds_and_coupled_rows_hold_together():
    rows = np.array([[1, 0, 0, 0], [-1, 0, 0, 0], [0, 0.6, 0.8, 0], [0, -1, 0, 0]], dtype=float)
    target = np.array([9.0, 0, 0, 7])
    np.testing.assert_allclose(project(target, rows, np.array([1.0, -2, 5, -1])), [2, 1, 5.5, 7])
    assert project(target, rows, np.array([3.0, -2, 5, -1])) is None
