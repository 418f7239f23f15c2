"""The relaxation that gives the bound."""

import pytest

from solvers.deadline import Deadline
from solvers.repair.master import Master
from tests.solvers.repair.clashes import at, consistency, joint, points


def cut_master(problem, *clash):
    master = Master(problem.records)
    master.add(consistency(problem).check(at(problem, *clash)))
    return master


def test_without_cuts_each_experiment_gets_its_nearest_vertex():
    problem = joint([0.1, 0], [0.7, 0])
    choice, bound = Master(problem.records).solve(at(problem, [1, 1], [1, 1]), Deadline(60))
    assert (points(choice), bound) == ([[0, 0], [1, 0]], pytest.approx(0.1 + 0.3))


def test_a_cut_moves_the_experiment_that_is_cheapest_to_move():
    problem = joint([0.1, 0], [0.7, 0])
    master = cut_master(problem, [0, 0], [1, 0])
    choice, bound = master.solve(at(problem, [1, 1], [1, 1]), Deadline(60))
    assert (points(choice), bound) == ([[0, 0], [0, 0]], pytest.approx(0.1 + 0.7))
    assert master.cheapest(1, at(problem, [0, 0], [1, 0])).x.tolist() == [1, 0]


def test_a_vertex_that_is_not_listed_escapes_a_cut_at_the_price_of_the_bound():
    problem = joint([0.1, 0], [0.7, 0])
    master = cut_master(problem, [0, 0], [1, 0])
    problem.records[1].bound = 0.2
    choice, bound = master.solve(at(problem, [1, 1], [1, 1]), Deadline(60))
    assert (choice[1], choice[2].x.tolist(), bound) == (None, [1, 0], pytest.approx(0.2 + 0.3))


def test_a_cut_is_stored_with_its_newest_experiment_and_found_again():
    problem = joint([0.1, 0], [0.7, 0])
    (cut,) = cut_master(problem, [0, 0], [1, 0]).cuts
    assert (problem.records[1].cuts, problem.records[2].cuts) == ([], [cut])
    assert Master(problem.records).involved == [1, 2]


def test_without_time_the_bound_is_that_of_the_nearest_vertices():
    problem = joint([0.1, 0], [0.7, 0])
    _, bound = cut_master(problem, [0, 0], [1, 0]).solve(at(problem, [1, 1], [1, 1]), Deadline(0))
    assert bound == pytest.approx(0.1 + 0.3)
