"""A cost that is a weighted sum of criteria."""

import numpy as np
import pytest

from solvers import Experiment, InputSpace, Learner, Polyhedron, Prior, Program, Term, solve
from solvers.geometry import edges as edge_listing
from tests.solvers import oracle
from tests.solvers.problems import KINDS, codes, fed, random_polyhedron


def weighted(p, criteria):
    return Polyhedron(p.A, p.row_lower, p.row_upper, p.lower, p.upper, criteria=criteria)


def with_extra_variables(experiment):
    """Each criterion as an unobserved variable, which a row ties to the others."""
    p, criteria = experiment.polyhedron, experiment.polyhedron.criteria.matrix.toarray()
    k, zeros, free = len(criteria), np.zeros(len(criteria)), np.full(len(criteria), np.inf)
    rows = np.block([[p.A, np.zeros((len(p.A), k))], [criteria, -np.eye(k)]])
    sides = np.append(p.row_lower, zeros), np.append(p.row_upper, zeros)
    polyhedron = Polyhedron(rows, *sides, np.append(p.lower, -free), np.append(p.upper, free))
    unseen = np.full((len(experiment.observations), k), np.nan)
    return Experiment(polyhedron, np.hstack([experiment.observations, unseen]))


def noisy(seed, k=2, n=3):
    """Each experiment has criteria of its own, and some have edges that none of them feels."""
    random, kind, experiments = np.random.default_rng(seed), KINDS[seed % 5], []
    weights = random.uniform(0.2, 1, k)
    for _ in range(4):
        criteria = random.integers(0 if kind == "unbounded" else -2, 4, (k, n))
        polyhedron = weighted(random_polyhedron(random, kind, n), criteria)
        samples = solve(polyhedron, weights) + 0.8 * random.normal(size=(2, n))
        experiments.append(Experiment(polyhedron, samples))
    return experiments


@pytest.mark.parametrize("seed", range(20))
def test_exact_equals_brute_force_and_the_model_with_extra_variables(seed, monkeypatch):
    experiments, reference = noisy(seed), [1.0, 0.2]
    extended = list(map(with_extra_variables, experiments))
    least, _ = oracle.optimal_assignments(
        extended, signs=np.array([0, 0, 0, 1, 1]), known={0: 0, 1: 0, 2: 0}
    )
    prior = Prior(
        [None] * 3 + ["positive"] * 2, {0: 0, 1: 0, 2: 0}, reference=[0, 0, 0, *reference]
    )
    other = fed(Learner(5, prior=prior, time_limit=60), extended)
    if seed % 4 == 3:  # Edges are then found on demand.
        monkeypatch.setattr(edge_listing, "extreme_rays", lambda rows, most: None)
    method = "kkt" if seed in (0, 1) else "search"
    learner = Learner(
        3, criteria=2, prior=Prior("positive", reference=reference), method=method, time_limit=60
    )
    estimate = fed(learner, experiments).estimate
    assert (estimate.status, estimate.loss) == ("optimal", pytest.approx(least))
    assert other.estimate.loss == pytest.approx(least)
    for key, experiment in enumerate(experiments, 1):
        steps = oracle.vertices(experiment.polyhedron) - learner.fit(key).vertex
        assert (steps @ experiment.polyhedron.criteria.cost(estimate.center)).min() >= -1e-7
    if all(np.allclose(learner.fit(k).vertex, other.fit(k).vertex[:3]) for k in range(1, 5)):
        assert estimate.closest == pytest.approx(other.estimate.closest[3:], abs=1e-5)


def stall(n, k, seed=0):
    """Goods with k traits, bought within a budget. The prices are the inputs."""
    random = np.random.default_rng(seed)
    base = Polyhedron(np.zeros((1, n)), row_upper=n, upper=1, criteria=random.uniform(0, 1, (k, n)))
    terms = [Term("A", input=j, column=j) for j in range(n)]
    return Program(base, terms, InputSpace(np.ones(n), np.full(n, 3))), random


def bought(program, weights, count, random, variation=0.0):
    experiments = {}
    for key in range(1, count + 1):
        polyhedron = program.at(program.inputs.draw(random))
        mood = weights * random.lognormal(0, variation, len(weights))
        experiments[key] = Experiment(polyhedron, [solve(polyhedron, mood, "max")])
    return experiments


def test_a_thousand_variables_have_seven_unknowns():
    (program, random), weights = stall(1000, 7), np.arange(1.0, 8)
    learner = Learner(1000, criteria=7, sense="max", prior=Prior("positive", {0: 1}))
    estimate = learner.update(bought(program, weights, 3, random)).estimate
    cone = learner.cone()
    assert (estimate.status, cone.inequalities.shape[1]) == ("optimal", 7)
    assert (cone.lower <= weights + 1e-9).all()
    assert (weights - 1e-9 <= cone.upper).all()
    assert estimate.cost == pytest.approx(weights, rel=0.25)


@pytest.mark.parametrize(("behavior", "variation"), [("exact", 0), ("varying", 0.1)])
def test_predictions_suggestions_and_checkpoints_follow(behavior, variation):
    (program, random), weights = stall(12, 3), np.array([1, 0.5, 2])
    settings = {
        "criteria": 3,
        "sense": "max",
        "prior": Prior("positive", {0: 1}),
        "behavior": behavior,
    }
    learner, twin = Learner(12, **settings), Learner(12, **settings)
    experiments = bought(program, weights, 40, random, variation)
    assert learner.update(experiments).estimate.cost == pytest.approx(weights, rel=0.15)
    saved = learner.checkpoint()
    twin.restore(saved.state, {k: (experiments[k], blob) for k, blob in saved.records.items()})
    assert twin.estimate.cost == pytest.approx(learner.estimate.cost)
    calls = []
    for unseen in bought(program, weights, 60, random, variation).values():
        prediction = twin.predict(p := unseen.polyhedron)
        plain = weighted(p, None)
        assert solve(plain, prediction.cost, "max") == pytest.approx(prediction.decision)
        calls.append((prediction.confidence, np.allclose(prediction.decision, unseen.mean)))
    confidence, right = np.mean(calls, axis=0)
    assert right > 0.6
    assert confidence == pytest.approx(right, abs=0.12)
    for strategy in ("asp", "design"):
        best = twin.suggest(program, strategy=strategy, seconds=0.5).suggestions[0]
        assert program.inputs.contains(best.inputs)
        assert best.information > 0.05


@pytest.mark.parametrize("behavior", ["exact", "varying"])
def test_weights_that_the_data_cannot_reveal_are_named_and_left_open(behavior):
    """One choice of three. The third criterion is alike for all, the fifth twice the fourth."""
    random, weights, experiments = np.random.default_rng(0), np.array([1, 2, 5, 1, 1]), {}
    for key in range(1, 41):
        criteria = random.uniform(0, 1, (5, 3))
        criteria[2], criteria[4] = 100 + key, 2 * criteria[3]
        polyhedron = Polyhedron([[1, 1, 1]], 1, 1, criteria=criteria)
        experiments[key] = Experiment(polyhedron, [solve(polyhedron, weights)])
    learner = Learner(3, criteria=5, prior=Prior("positive", {0: 1}), behavior=behavior)
    (warning,) = learner.update(experiments).estimate.warnings
    assert (warning.code, warning.weights) == ("unrevealed", (2,))
    cone = learner.cone()
    assert (codes(cone), cone.warnings[-1].weights) == ({"unrevealed"}, (2, 3, 4))
    assert (cone.lower[2], cone.upper[2]) == (pytest.approx(0, abs=1e-6), np.inf)
    assert 1 < cone.lower[1] <= 2 <= cone.upper[1] < 4
