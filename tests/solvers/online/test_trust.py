"""Ranges, hidden directions, confidence and warnings, on problems that can be checked by hand."""

import numpy as np
import pytest

from solvers import Learner, Polyhedron, Prior
from tests.solvers.problems import SQUARE


def demand(weights):
    """Cover one unit with either of two sources."""
    return Polyhedron([weights], row_lower=1)


def between_one_and_three(**prior):
    """The second source costs between one and three times the first."""
    learner = Learner(2, prior=Prior("positive", **prior))
    learner.tell(demand([1, 1]), [[1, 0]])
    learner.tell(demand([1, 3]), [[0, 1 / 3]])
    return learner


def codes(learner):
    return {warning.code: warning.experiments for warning in learner.estimate.warnings}


def test_ranges_are_exact_at_the_scale_of_the_estimate():
    report = between_one_and_three().cone()
    assert [report.lower, report.upper] == pytest.approx(np.array([[0.25, 0.5], [0.5, 0.75]]))
    anchored = between_one_and_three(known={0: 2}).cone()
    assert [anchored.lower, anchored.upper] == pytest.approx(np.array([[2, 2], [2, 6]]))
    assert (report.exact, report.complete, len(report.hidden)) == (True, True, 0)


def test_a_coefficient_without_a_limit_has_an_infinite_range():
    learner = Learner(2, prior=Prior("positive", known={0: 2}))
    learner.tell(demand([1, 1]), [[1, 0]])
    assert (learner.cone().lower[1], learner.cone().upper[1]) == (pytest.approx(2), np.inf)


def test_the_inequalities_hold_for_admissible_costs_only():
    rows = between_one_and_three().cone().inequalities
    assert [(rows @ [1, c]).min() >= 0 for c in (0.9, 1.1, 2.9, 3.1)] == [False, True, True, False]


def test_an_equality_hides_its_direction_and_the_centre_has_no_part_along_it():
    learner = Learner(3)
    learner.tell(Polyhedron([[1, 1, 1]], 1, 1), [[1, 0, 0]])
    assert learner.cone().hidden == pytest.approx(np.ones((1, 3)))
    assert learner.estimate.center.sum() == pytest.approx(0, abs=1e-9)


def test_a_linear_prior_narrows_the_set():
    report = between_one_and_three(known={0: 1}, rows=[[-2, 1]], row_lower=0).cone()
    assert (report.lower[1], report.upper[1]) == pytest.approx((2, 3))


def test_confidence_is_the_share_of_the_cone_that_agrees():
    """Costs are spread evenly over the angle of the cone."""
    learner = between_one_and_three()
    sure, open_ = learner.predict(demand([1, 4])), learner.predict(demand([1, 2.5]))
    assert (sure.decision.tolist(), sure.confidence) == ([0, 0.25], 1)
    share = (np.arctan(2.5) - np.arctan(1)) / (np.arctan(3) - np.arctan(1))
    assert (open_.decision.tolist(), open_.confidence) == ([0, 0.4], pytest.approx(share, abs=0.08))


def test_a_tie_under_the_closest_cost_is_broken_toward_the_centre():
    learner = between_one_and_three(reference=[2, 1])
    assert learner.estimate.closest == pytest.approx([1.5, 1.5])
    assert learner.predict(demand([1, 1])).decision.tolist() == [1, 0]


def test_an_overruled_experiment_is_named():
    learner = Learner(2)
    for observation in ([0, 0], [0, 0], [0.8, 0]):
        learner.tell(SQUARE, [observation])
    assert codes(learner) == {"overruled": (3,)}
    assert (learner.fit(3).loss, learner.fit(3).nearest_loss) == pytest.approx((0.8, 0.2))


@pytest.mark.parametrize(
    ("centre", "noise", "expected"),
    [([0, 1], 0.05, set()), ([0.3, 1], 0.01, {"poor_fit"}), ([0.5, 1], 1.0, {"near_tie"})],
)
def test_observations_are_judged_by_their_own_scatter(centre, noise, expected):
    learner = Learner(2)
    learner.tell(SQUARE, centre + noise * np.array([[1, 0.5], [-1, -0.5], [0.5, -1], [-0.5, 1]]))
    assert codes(learner).keys() == expected


def test_a_reference_that_projects_to_zero_is_rejected():
    learner = Learner(2, prior=Prior(reference=[-1, -1]))
    estimate = learner.tell(SQUARE, [[0, 0]])
    assert "reference_rejected" in codes(learner)
    assert estimate.cost.tolist() == estimate.center.tolist() == pytest.approx([0.5, 0.5])


def test_allowed_ties_flatten_the_cone_and_say_so():
    learner = Learner(2, ties="allow")
    learner.tell(SQUARE, [[0, 0]])
    estimate = learner.tell(SQUARE, [[1, 0]])
    assert (estimate.loss, set(codes(learner))) == (0, {"no_interior"})
    assert estimate.center == pytest.approx([0, 1])
