"""(FP) by edges and by multipliers, and the cuts that it gives."""

import numpy as np
import pytest

from solvers import Polyhedron, Prior
from solvers.baseline.multipliers import StrictFeasibility
from solvers.denoise.record import Cut
from tests.solvers.problems import SQUARE
from tests.solvers.repair.clashes import at, consistency, joint

BOTH = pytest.mark.parametrize(
    "judge", [consistency, lambda problem: StrictFeasibility(problem.space, problem.ties)]
)
ANYWHERE = [0.5, 0.5]


def named(cut):
    return [key for key, _ in cut.terms]


@BOTH
def test_a_consistent_assignment_gets_a_cost_that_explains_it(judge):
    problem = joint(ANYWHERE, ANYWHERE)
    theta = judge(problem).check(at(problem, [0, 1], [0, 1]))
    assert np.sign(theta).tolist() == [1, -1]


@BOTH
def test_a_cut_names_only_the_experiments_that_clash(judge):
    segment = Polyhedron(np.zeros((0, 2)), upper=[0, 1])
    problem = joint(*[ANYWHERE] * 3, polyhedra=[SQUARE, segment, SQUARE])
    assert named(judge(problem).check(at(problem, [0, 0], [0, 0], [1, 0]))) == [1, 3]


@BOTH
def test_a_vertex_that_the_prior_rules_out_is_a_conflict_of_its_own(judge):
    problem = joint(ANYWHERE, prior=Prior("positive"))
    assert named(judge(problem).check(at(problem, [1, 0]))) == [1]


@BOTH
def test_allowed_ties_permit_an_edge_but_not_the_whole_square(judge):
    problem = joint(ANYWHERE, ANYWHERE, ties=True)
    theta = judge(problem).check(at(problem, [0, 0], [1, 0]))
    assert (theta[0], theta[1] > 0) == (pytest.approx(0), True)
    assert isinstance(judge(problem).check(at(problem, [0, 0], [1, 1])), Cut)


@BOTH
def test_a_tie_that_the_prior_forces_is_no_conflict(judge):
    problem = joint(ANYWHERE, ANYWHERE, prior=Prior(known={0: 0}))
    assert not isinstance(judge(problem).check(at(problem, [0, 0], [1, 0])), Cut)


def test_a_cut_also_forbids_other_vertices_that_clash_in_the_same_direction():
    """x = 0 against x = 1 is a conflict whatever y is."""
    problem = joint(ANYWHERE, ANYWHERE)
    cut = consistency(problem).check(at(problem, [0, 0], [1, 0]))

    def forbids(*points):
        assignment = at(problem, *points)
        return not any(assignment[key].key & blocking for key, blocking in cut.terms)

    assert (forbids([0, 1], [1, 1]), forbids([1, 0], [1, 0])) == (True, False)


def test_a_firmer_cut_blames_the_experiment_that_is_dearer_to_move():
    problem = joint([0.4, 0], [0.1, 0], [1, 0])
    judge, assignment = consistency(problem), at(problem, [0, 0], [0, 0], [1, 0])
    judge.check({key: assignment[key] for key in (1, 2)})
    cut = judge.firmer(judge.check(assignment), lambda key, _: problem.records[key].lead)
    assert named(cut) == [2, 3]
