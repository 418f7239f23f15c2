"""Predictions of many programs at once are those of one at a time."""

from itertools import product

import numpy as np
import pytest

from solvers import InvalidProblem, Learner, Polyhedron, solve
from solvers.advice.forecast import Forecaster


def packing(random):
    return Polyhedron(random.uniform(1, 5, (3, 6)), row_upper=random.uniform(4, 12, 3), upper=1)


def covering(random):
    rows = random.uniform(0, 5, (4, 5)) * [1, 10, 100, 0.1, 1]
    return Polyhedron(rows, row_lower=random.uniform(1, 9, 4), upper=[9, 9, 9, 90, 9])


def transport(random):
    """With whole amounts, so degenerate at times, and with a redundant equation."""
    plan = random.integers(0, 3, 6)
    rows = np.vstack([np.kron(np.eye(2), np.ones(3)), np.kron(np.ones(2), np.eye(3))])
    return Polyhedron(rows, rows @ plan, rows @ plan)


def free(random):
    rows = np.vstack([np.eye(3), random.normal(size=(2, 3))])
    return Polyhedron(rows, -random.uniform(1, 2, 5), random.uniform(1, 2, 5), lower=-np.inf)


def choice(random):
    criteria, prices = random.uniform(0, 1, (3, 5)), random.uniform(0, 1, 5)
    return Polyhedron(np.ones((1, 5)), 1, 1, upper=1, criteria=criteria, offset=prices)


def knapsack(random):
    sizes, criteria = random.uniform(1, 5, (1, 5)), random.uniform(0, 1, (2, 5))
    return Polyhedron(sizes, row_lower=6, upper=2, integer=range(5), criteria=criteria)


def tying(random):
    """Often two options are alike in every criterion."""
    return Polyhedron(np.ones((1, 4)), 1, 1, criteria=random.integers(0, 3, (2, 4)))


def far_apart(random):
    size = 10.0 ** random.integers(-4, 5)
    return Polyhedron(random.uniform(1, 5, (2, 4)), row_upper=6 * size, upper=size)


def taught(family, behavior, random):
    first, sense = family(random), "max" if family in (packing, far_apart) else "min"
    criteria = first.weights if first.criteria else None
    options = {"criteria": criteria, "offset": first.criteria.offset, "time_limit": 1}
    learner = Learner(first.n, sense=sense, behavior=behavior, **options)
    cost = random.uniform(1, 2, first.weights)
    for _ in range(6):
        mood = random.lognormal(0, 0.1 * (behavior == "varying"), len(cost))
        learner.tell(polyhedron := family(random), [solve(polyhedron, cost * mood, sense)])
    return learner


def numbers(found):
    return [*found.decision, *found.expected, *found.cost, found.confidence, found.agreement]


LINEAR = [packing, covering, transport, free, choice, tying, far_apart]


@pytest.mark.parametrize(
    ("family", "behavior"), [*product(LINEAR, ["exact", "varying"]), (knapsack, "varying")]
)
def test_the_answers_are_those_of_single_calls(family, behavior, monkeypatch):
    random = np.random.default_rng(0)
    learner = taught(family, behavior, random)
    asked = [family(random) for _ in range(20)]
    singly, left, predict = list(map(learner.predict, asked)), [], Forecaster.predict
    monkeypatch.setattr(Forecaster, "predict", lambda *given: left.append(1) or predict(*given))
    for one, other in zip(singly, learner.predict_many(asked), strict=True):
        assert numbers(other) == pytest.approx(numbers(one), rel=1e-9, abs=1e-12)
        assert other.warnings == one.warnings
    # Ties and odd scales are left to single calls, but the comparison must not be of those alone.
    assert len(left) < (20 if family in (tying, far_apart) else 10)


def test_a_program_without_an_optimum_raises_in_its_turn():
    random = np.random.default_rng(0)
    learner, asked = taught(packing, "exact", random), [packing(random) for _ in range(5)]
    asked[3] = Polyhedron(np.ones((3, 6)), row_lower=7, upper=1)
    found = learner.predict_many(asked)
    assert all(next(found).agreement > 0 for _ in range(3))
    with pytest.raises(InvalidProblem, match="infeasible"):
        next(found)
