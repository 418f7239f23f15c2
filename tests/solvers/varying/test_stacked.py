"""Many rows at once give what one row at a time gives."""

import numpy as np
import pytest

import solvers
from solvers.denoise.stacked import stacked_records
from solvers.problem import stacks
from solvers.problem.polyhedron import Polyhedron
from solvers.varying.truncation import inverses

KINDS = ["budget", "boxed", "cover", "transport", "degenerate", "criteria"]


def polyhedron_of(kind, random):
    prices = random.uniform(1, 4, (2, 4))
    if kind == "transport":  # One of its equalities follows from the others.
        rows = np.vstack([np.kron(np.eye(2), np.ones(2)), np.kron(np.ones(2), np.eye(2))])
        sides = np.append(
            supply := random.uniform(1, 4, 2), random.dirichlet([4, 4]) * supply.sum()
        )
        return Polyhedron(rows, sides, sides)
    if kind == "degenerate":
        return Polyhedron(np.ones((1, 4)), row_upper=random.integers(1, 4), upper=1)
    if kind == "cover":
        return Polyhedron(prices, row_lower=random.uniform(3, 9, 2))
    criteria = random.uniform(0, 2, (3, 4)) if kind == "criteria" else None
    upper = np.inf if kind == "budget" else 1
    return Polyhedron(prices, row_upper=random.uniform(3, 9, 2), upper=upper, criteria=criteria)


def fitted(kind, noise, loss):
    random, sense = np.random.default_rng(0), "min" if kind == "cover" else "max"
    experiments = {}
    for key in range(1, 25):
        polyhedron = polyhedron_of(kind, random)
        cost = random.lognormal(0, 0.3, polyhedron.weights)
        x = solvers.solve(polyhedron, cost, sense) + noise * (key % 3) * random.normal(size=4)
        fresh = polyhedron.with_sides(*polyhedron.sides)
        experiments[key] = solvers.Experiment(fresh, [x])
    prior, criteria = solvers.Prior(sign="positive"), 3 if kind == "criteria" else None
    learner = solvers.Learner(
        4, sense=sense, prior=prior, behavior="varying", loss=loss, criteria=criteria
    )
    learner.update(experiments)
    return learner, list(experiments.values())


@pytest.mark.parametrize(("noise", "loss"), [(0, "l1"), (0.03, "l1"), (0.03, "squared")])
@pytest.mark.parametrize("kind", KINDS)
def test_stacks_change_no_result(kind, noise, loss, monkeypatch):
    together, experiments = fitted(kind, noise, loss)
    assert len(stacked_records(experiments, loss)) > 20
    assert all(together.surely_pass(experiments))
    monkeypatch.setattr(stacks, "FEWEST", 1000)
    singly, same = fitted(kind, noise, loss)
    assert together.estimate.cost == pytest.approx(singly.estimate.cost, rel=1e-6)
    assert together.estimate.warnings == singly.estimate.warnings
    for key, (one, other) in enumerate(zip(experiments, same, strict=True), 1):
        assert together.fit(key).vertex == pytest.approx(singly.fit(key).vertex, abs=1e-9)
        assert one.infeasibility == pytest.approx(other.infeasibility, abs=1e-9)


def test_no_empty_or_unbounded_program_passes_in_a_stack():
    random = np.random.default_rng(0)
    learner = solvers.Learner(
        3, sense="max", prior=solvers.Prior(sign="positive"), behavior="varying"
    )
    polyhedra = [
        Polyhedron(random.normal(0.5, 1, (2, 3)), row_upper=random.normal(1, 2, 2))
        for _ in range(60)
    ]
    experiments = [solvers.Experiment(each, [[0, 0, 0]]) for each in polyhedra]
    faults = set()
    for experiment, passed in zip(
        experiments, sure := learner.surely_pass(experiments), strict=True
    ):
        try:
            learner.check(experiment)
        except solvers.InvalidProblem as error:
            faults.add((error.code, passed))
    assert (faults, any(sure)) == ({("empty_polyhedron", False), ("unbounded", False)}, True)


def test_like_choices_share_their_work_but_not_their_criteria():
    random, learners = np.random.default_rng(0), []
    first = Polyhedron(np.ones((1, 3)), 1, 1, upper=1, integer=range(3))
    rows = [(random.uniform(1, 9, (2, 3)), [np.eye(3)[random.integers(3)]]) for _ in range(30)]
    for shared in (True, False):
        own = [Polyhedron(first.A, 1, 1, upper=1, integer=range(3), criteria=c) for c, _ in rows]
        own = [first.with_criteria(each.criteria) for each in own] if shared else own
        learner = solvers.Learner(
            3, prior=solvers.Prior(sign="positive"), behavior="varying", criteria=2
        )
        learner.update({k: solvers.Experiment(own[k - 1], x) for k, (_, x) in enumerate(rows, 1)})
        learners.append(learner)
    against = [
        [d.choice.against_prior for d in e._estimator._fit.decisions.values()] for e in learners
    ]
    assert against[0] == against[1] != [False] * 30
    assert learners[0].estimate.cost == pytest.approx(learners[1].estimate.cost, rel=1e-9)


def test_small_inverses_are_lapacks():
    roots = np.random.default_rng(0).normal(size=(200, 5, 3)) * 100
    matrices = roots @ roots.mT + np.eye(5)
    assert inverses(matrices) == pytest.approx(np.linalg.inv(matrices), abs=1e-9)
