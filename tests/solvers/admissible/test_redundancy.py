"""Rows that others imply, and rows that a solver is never given."""

import numpy as np

from solvers.admissible.center import analytic_center
from solvers.admissible.redundancy import undominated, within_reach
from solvers.admissible.row_generation import LazyRows
from solvers.arrays import compress


def unit(*rows):
    rows = np.array(rows, dtype=float)
    return compress(rows / np.linalg.norm(rows, axis=1, keepdims=True))


def test_rows_that_the_signs_imply_and_repeated_rows_are_dropped():
    rows = unit([1, 2, 3], [1, 1, -1], [1, 1, -1], [1, -1, 1])
    assert undominated(rows, np.ones(3)).tolist() == [False, True, False, True]


def test_of_bounds_on_one_ratio_the_tightest_is_kept():
    rows = unit([1, -2], [1, -3], [1, -1])
    assert undominated(rows, np.ones(2)).tolist() == [False, True, False]
    assert undominated(rows, np.zeros(2)).tolist() == [False, True, True]


def test_a_row_that_is_positive_on_the_whole_cone_is_out_of_reach():
    """The cone is 1 <= y / x <= 2."""
    center = analytic_center(unit([-1, 1], [2, -1]), np.array([1, 1.5]))
    assert within_reach(unit([3, -1], [1.5, -1], [2, -1]), center).tolist() == [False, True, True]


def test_row_generation_holds_only_the_rows_that_were_violated():
    """The least x with x >= each floor."""
    floors, lazy = np.array([1.0, 3.0, 2.0]), LazyRows(batch=1)
    least = lazy.solve(lambda: floors[lazy.held].max(initial=0), lambda x: x - floors, None)
    assert (least, lazy.held.tolist()) == (3, [1])
