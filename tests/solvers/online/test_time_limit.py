"""There is an answer whatever the time limit, and it is a good one."""

import numpy as np
import pytest

from examples.studies.roads import roads
from solvers import Prior, solve
from solvers.deadline import Deadline
from solvers.online.companion import VaryingCompanion
from tests.solvers.problems import codes, learner_for, visits

pytestmark = pytest.mark.slow


def loss_of(cost, experiments):
    return sum(
        np.abs(solve(e.polyhedron, cost) - e.observations).sum() for e in experiments.values()
    )


def assert_explains(learner, experiments):
    for key, each in experiments.items():
        assert solve(each.polyhedron, learner.estimate.center) == pytest.approx(
            learner.fit(key).vertex
        )


@pytest.fixture
def patient_guess(monkeypatch):
    """The search keeps its limit. Whether the guess ends must not depend on the machine's speed."""
    guess = VaryingCompanion.guess
    monkeypatch.setattr(
        VaryingCompanion, "guess", lambda companion, _: guess(companion, Deadline(120))
    )


def test_without_time_the_answer_is_as_good_as_the_fit_for_varying_decisions(patient_guess):
    study = roads(4, 0.3)
    experiments = visits(study, 100)
    hasty, convex = learner_for(study, time_limit=1e-9), learner_for(study, behavior="varying")
    estimate, cost = hasty.update(experiments).estimate, convex.update(experiments).estimate.cost
    assert estimate.loss <= loss_of(cost, experiments) + 1e-6
    assert {"unproved", "varying_decisions"} <= codes(estimate) & codes(hasty.cone())
    assert "longer time limit" in estimate.warnings[-1].message
    assert_explains(hasty, experiments)


def test_the_answer_is_never_worse_than_the_reference():
    study = roads(4, 0.3)
    experiments = visits(study, 60)
    good = learner_for(study, time_limit=2).update(experiments).estimate
    hasty = learner_for(study, time_limit=1e-9, prior=Prior("positive", reference=good.center))
    assert hasty.update(experiments).estimate.loss <= good.loss + 1e-6


@pytest.mark.parametrize("variation", [0.0, 0.3])
def test_a_network_too_large_to_list_edges_in_gets_an_estimate_and_advice(variation, patient_guess):
    study = roads(12, variation)
    experiments, learner = visits(study, 12), learner_for(study, time_limit=1)
    assert learner.update(experiments).estimate.loss <= loss_of(study.cost, experiments) + 1e-6
    assert_explains(learner, experiments)
    assert 0 <= learner.predict(experiments[1].polyhedron).confidence <= 1
    (suggestion,) = learner.suggest(study.model.program, seconds=0.5).suggestions
    assert study.model.program.inputs.contains(suggestion.inputs)


def test_a_projection_without_time_gives_way_to_the_centre(monkeypatch):
    monkeypatch.setattr("solvers.online.algorithm.LEAST_PROJECTION", 0)
    monkeypatch.setattr("solvers.online.algorithm.ALLOWANCE", 0)
    study = roads(12)
    reference = np.random.default_rng(0).uniform(1, 10, len(study.cost))
    learner = learner_for(study, time_limit=1e-9, prior=Prior("positive", reference=reference))
    experiments = visits(study, 12)
    estimate = learner.update(experiments).estimate
    assert (estimate.closest, "closest_unfinished" in codes(estimate)) == (None, True)
    assert estimate.cost.tolist() == estimate.center.tolist()
    assert_explains(learner, experiments)
