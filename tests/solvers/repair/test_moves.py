"""Each proof and each heuristic on its own, from the worst incumbent."""

import numpy as np
import pytest

from solvers.deadline import Deadline
from solvers.denoise.enumeration import Enumerations
from solvers.effort import Effort
from solvers.method.incumbent import Incumbent
from solvers.repair.benders import Benders
from solvers.repair.cell_proof import CellProof
from solvers.repair.columns import Columns
from solvers.repair.heuristics import LineSearch, LocalSearch, Rebuild
from solvers.tuning import Tuning
from tests.solvers.problems import SQUARE
from tests.solvers.repair.clashes import at, consistency, joint, points

# Two say x = 0 and one says x = 1. All at (0, 0) lose 1.0, and all at (1, 1) lose 5.0.
SEEN = [0.1, 0], [0.2, 0], [0.7, 0]


def worst():
    problem = joint(*SEEN)
    judge = consistency(problem)
    incumbent = Incumbent(problem, judge.check)
    assert incumbent.offer(at(problem, *[[1, 1]] * 3))
    return problem, judge, incumbent


def test_the_incumbent_takes_only_what_is_better_and_consistent():
    problem, _, incumbent = worst()
    assert not incumbent.offer(at(problem, [0, 0], [0, 0], [1, 0]))
    assert incumbent.offer(at(problem, *[[1, 0]] * 3))
    assert not incumbent.offer(at(problem, *[[0, 1]] * 3))
    assert (incumbent.loss, incumbent.bound) == pytest.approx((2.0, 0.6))


@pytest.mark.parametrize("name", ["rebuild", "line search"])
def test_a_heuristic_finds_the_majority_and_leaves_the_bound(name):
    _, judge, incumbent = worst()
    moves = {
        "rebuild": Rebuild(incumbent, judge, Tuning()),
        "line search": LineSearch(incumbent, Tuning()),
    }
    moves[name].run(Deadline(60))
    assert (points(incumbent.assignment), incumbent.bound) == ([[0, 0]] * 3, pytest.approx(0.6))


def test_local_search_walks_an_unlisted_vertex_downhill():
    problem = joint([0.1, 0.2])
    judge, record = consistency(problem), problem.records[1]
    incumbent = Incumbent(problem, judge.check)
    incumbent.offer(at(problem, [1, 1]))
    record.candidates, record.bound = [incumbent.assignment[1]], 0.0
    record.candidate(SQUARE.scaled.lift(np.array([1.0, 0.0])))
    LocalSearch(incumbent, judge, Tuning()).run(Deadline(60))
    assert (points(incumbent.assignment), incumbent.loss) == ([[0, 0]], pytest.approx(0.3))


@pytest.mark.parametrize("name", ["benders", "cells"])
def test_a_proof_closes_the_gap(name):
    _, judge, incumbent = worst()
    columns = Columns(incumbent, Enumerations(Tuning(), Effort()))
    proof = {
        "benders": Benders(incumbent, judge, columns, Tuning(), Effort()),
        "cells": CellProof(incumbent, columns, lambda deadline: None),
    }[name]
    for _ in range(5):
        proof.run(Deadline(60))
    assert (incumbent.proved, incumbent.loss, incumbent.bound) == (True, *[pytest.approx(1.0)] * 2)
