"""Confidence and error rates against held-out decisions, ties, and advice where decisions vary."""

from dataclasses import replace

import numpy as np
import pytest

from examples.studies.customer import fickle_customer
from examples.studies.families import diet
from solvers import (
    Experiment,
    InputSpace,
    Learner,
    Polyhedron,
    Prior,
    Program,
    Term,
)
from solvers.advice.calibration import Calibration
from solvers.estimator import PredictiveDraws
from tests.solvers.problems import SQUARE, codes, learner_for, visits


@pytest.mark.parametrize(("behavior", "tolerance"), [("exact", 0.15), ("varying", 0.1)])
@pytest.mark.parametrize("variation", [0.03, 0.3])
def test_confidence_and_the_error_rate_are_those_of_held_out_decisions(
    behavior, tolerance, variation
):
    study = fickle_customer(8, variation)
    learner = learner_for(study, behavior=behavior, time_limit=1)
    learner.update(visits(study, 100))
    pairs = [
        (learner.predict(e.polyhedron), e.observations[0]) for e in visits(study, 200).values()
    ]
    right = np.mean([np.allclose(found.decision, seen, atol=1e-6) for found, seen in pairs])
    assert np.mean([found.confidence for found, _ in pairs]) == pytest.approx(right, abs=tolerance)
    assert learner.prediction_error(study.model.program) == pytest.approx(1 - right, abs=tolerance)
    misses = [[(found.expected - seen) ** 2, (found.decision - seen) ** 2] for found, seen in pairs]
    by_mean, by_decision = np.mean(misses, axis=(0, 2))
    assert by_mean < by_decision


def test_more_data_cure_only_the_reducible_error():
    study, rates = fickle_customer(8, 0.15), []
    for count in (15, 400):
        learner = learner_for(study, behavior="varying")
        learner.update(visits(study, count))
        rates.append(learner.error_rates(study.model.program))
    few, many = rates
    assert few.sampled > 3 * many.sampled
    truth = [
        not np.allclose(e.observations[0], study.decide(e.polyhedron, study.cost))
        for e in visits(study, 400).values()
    ]
    assert many.irreducible == pytest.approx(np.mean(truth), abs=0.08)
    assert many.total - many.irreducible < 0.05


@pytest.mark.parametrize(("fitted", "expected"), [(0.3, 0.32), (0.6, 0.6), (0.9, 0.79)])
def test_chances_are_moved_only_as_far_as_the_record_demands(fitted, expected):
    chances, none = np.tile([0.5, 0.7], 200), np.zeros(0)
    calibration = Calibration.fitted(chances, PredictiveDraws(none, none, none, fitted, 0.1), 500)
    assert calibration(chances).mean() == pytest.approx(expected, abs=0.01)


def test_a_tie_that_the_prior_forces_is_reported_and_settled_by_habit():
    for seen in ([0, 0], [1, 0]):
        learner = Learner(2, prior=Prior(known={0: 0}))
        learner.tell(SQUARE, [seen])
        found = learner.predict(SQUARE)
        assert (found.decision.tolist(), codes(found), found.confidence) == (
            seen,
            {"tied_optimum"},
            0.5,
        )
        assert np.sign(found.cost).tolist() == [1 - 2 * seen[0], 1]


@pytest.mark.parametrize("strategy", ["asp", "design", "random"])
@pytest.mark.parametrize("count", [0, 10])
def test_every_strategy_works_from_the_posterior_of_an_unbounded_program(strategy, count):
    study = replace(diet(8, 0.0, 1), variation=0.1)
    learner = learner_for(study, behavior="varying", prior=Prior())
    learner.update(visits(study, count))
    advice = learner.suggest(study.model.program, strategy=strategy, count=2, seconds=0.5)
    assert all(study.model.program.inputs.contains(each.inputs) for each in advice.suggestions)
    assert len(advice.suggestions) == 2


def test_design_passes_over_a_coin_toss_for_what_is_not_known():
    """a and b are known to be worth the same, so that only c has anything to teach."""
    terms = [Term("upper", input=j, column=j) for j in range(3)]
    base = Polyhedron([[1, 1, 1]], 1, 1, upper=0)
    program = Program(base, terms, InputSpace([0] * 3, [1] * 3, integer=range(3)))
    toss, lesson, random = [1, 1, 0], [1, 0, 1], np.random.default_rng(0)
    learner = Learner(3, behavior="varying")
    seen = {key: np.eye(3)[random.integers(2)] for key in range(1, 201)}
    learner.update({key: Experiment(program.at(toss), [x]) for key, x in seen.items()})
    assert learner.predict(program.at(toss)).confidence == pytest.approx(0.5, abs=0.1)
    advice = learner.rank(program, [toss, lesson], strategy="design")
    assert advice.suggestions[0].index == 1
    assert advice.scores[1].information > 5 * advice.scores[0].information
