"""The order of the costs, against one LP for each pair."""

import itertools

import numpy as np
import pytest
from scipy.optimize import linprog

from solvers import Learner, Polyhedron, Prior, solve
from tests.solvers.problems import shopper, told


@pytest.mark.parametrize("seed", range(6))
def test_the_order_is_what_holds_throughout_the_cone_less_what_follows(seed):
    random, program = np.random.default_rng(seed), shopper(7)
    tastes = random.uniform(1, 4, 7)
    learner = Learner(7, sense="max", prior=Prior("positive", {0: tastes[0]} if seed % 2 else {}))
    for _ in range(12):
        told(learner, program, program.inputs.draw(random), tastes)
    report, unit = learner.cone(), np.eye(7)
    rows = report.inequalities.toarray()
    holds = {
        (i, j)
        for i, j in itertools.permutations(range(7), 2)
        if linprog(unit[j] - unit[i], -rows, np.zeros(len(rows)), bounds=(0, 1)).fun > -1e-9
    }
    implied = {(i, k) for i, j in holds for other, k in holds if j == other}
    assert set(report.order) == holds - implied
    assert holds


def test_an_interval_stays_open_where_only_the_prior_would_close_it():
    """The dearest of three sources is never used, so the data set no ceiling for it."""
    learner = Learner(3, prior=Prior("positive", {0: 1}), behavior="varying")
    for demand in np.linspace(0.2, 1.8, 12):
        sources = Polyhedron([[1, 1, 1]], demand, demand, upper=1)
        learner.tell(sources, [solve(sources, [1, 2, 500])])
    report = learner.cone()
    assert (report.upper[2], report.order, report.most_useful) == (np.inf, ((0, 1), (1, 2)), 2)
