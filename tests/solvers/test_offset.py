"""A known part of the cost, and experiments with variables of their own."""

import numpy as np
import pytest

from solvers import (
    Experiment,
    InputSpace,
    InvalidProblem,
    Learner,
    Polyhedron,
    Prior,
    Program,
    Term,
    solve,
)
from tests.solvers.problems import codes

WEIGHTS = np.array([3.0, 0.5])
BEHAVIORS = pytest.mark.parametrize("behavior", ["exact", "varying"])


def offers(random, *, integer=False):
    """Two of some offers are taken, each with a known price and two features."""
    n = int(random.integers(4, 9))
    features, prices = random.uniform(0, [[2], [12]], (2, n)), random.uniform(10, 16, n)
    return Polyhedron([np.ones(n)], 2, 2, 0, 1, range(n * integer), features, prices)


def learned(behavior, count, variation=0.0, seed=0, **options):
    random, experiments = np.random.default_rng(seed), {}
    for key in range(1, count + 1):
        polyhedron, weights = offers(random, **options), WEIGHTS * random.lognormal(0, variation, 2)
        experiments[key] = Experiment(polyhedron, [solve(polyhedron, weights)])
    learner = fresh(behavior)
    learner.update(experiments)
    return learner, experiments


def fresh(behavior):
    return Learner(None, criteria=2, offset=True, prior=Prior("positive"), behavior=behavior)


@pytest.mark.parametrize(
    ("behavior", "variation", "integer"),
    [("exact", 0, False), ("varying", 0.1, False), ("varying", 0.1, True)],
)
def test_the_weights_are_in_money_whatever_the_variables(behavior, variation, integer):
    learner, experiments = learned(behavior, 80, variation, integer=integer)
    estimate, report = learner.estimate, learner.cone()
    assert (estimate.cost, codes(estimate)) == (pytest.approx(WEIGHTS, rel=0.1), set())
    assert (report.inequalities @ WEIGHTS >= report.sides - 1e-9).all()
    assert estimate.variation == (pytest.approx(0.12, abs=0.08) if variation else None)

    random = np.random.default_rng(1)
    new = [offers(random, integer=integer) for _ in range(20)]
    right = [np.allclose(learner.predict(each).decision, solve(each, WEIGHTS)) for each in new]
    assert np.mean(right) >= 0.85
    assert learner.predict(new[0]).cost == pytest.approx(new[0].cost(estimate.cost))
    advice = learner.rank_polyhedra(new, strategy="design")
    assert advice.suggestions[0].information > np.median([s.information for s in advice.scores])

    saved, twin = learner.checkpoint(), fresh(behavior)
    twin.restore(saved.state, {k: (experiments[k], blob) for k, blob in saved.records.items()})
    assert twin.estimate.cost == pytest.approx(estimate.cost)


@pytest.mark.parametrize(
    ("behavior", "variation", "share"), [("exact", 0, 1), ("varying", 0.1, 0.8)]
)
def test_the_ranges_hold_the_weights(behavior, variation, share):
    reports = [learned(behavior, 30, variation, seed)[0].cone() for seed in range(10)]
    assert np.mean([(r.lower < WEIGHTS) & (r.upper > WEIGHTS) for r in reports]) >= share


def test_contradictions_are_repaired_among_experiments_of_any_size():
    estimate = learned("exact", 25, 0.4)[0].estimate
    assert (estimate.status, "overruled" in codes(estimate)) == ("optimal", True)


@BEHAVIORS
def test_an_offset_from_inputs_adds_to_the_variables_own_costs(behavior):
    """Buy at today's price and a handling cost that is known to be 0, or make at a cost of 7."""
    base = Polyhedron([[1, 1]], 1, 1, offset=[0, 0])
    program = Program(base, [Term("offset", 0)], InputSpace([4], [10]))
    learner = Learner(2, offset=True, prior=Prior(known={0: 0}), behavior=behavior)
    for _ in range(12):
        polyhedron = program.at(learner.suggest(program, strategy="design").suggestions[0].inputs)
        learner.tell(polyhedron, [solve(polyhedron, [0, 7])])
    assert learner.estimate.cost == pytest.approx([0, 7], abs=0.3)
    learner.update(prior=Prior(known={0: 1}))
    assert learner.estimate.cost == pytest.approx([1, 8], abs=0.4)


def test_an_offset_is_never_disturbed():
    learner, _ = learned("varying", 20, 0.3)
    unpriced = Polyhedron([[1, 1]], 1, 1, criteria=np.zeros((2, 2)), offset=[100, 100.01])
    assert learner.predict(unpriced).confidence > 0.95


def test_a_polyhedron_without_the_offset_is_refused():
    with pytest.raises(InvalidProblem, match="0 offsets, the model 1"):
        fresh("exact").check(Polyhedron([[1, 1]], 1, 1, criteria=np.eye(2)))
