"""Random small problems, and the comparison of a learner with brute force on them."""

import numpy as np
import pytest

from solvers import Learner, Prior
from solvers.denoise.loss import LOSSES
from tests.solvers import oracle
from tests.solvers.problems import KINDS, fed, random_experiments


def random_problem(seed, kkt=False):
    """Experiments, a learner's settings, and the oracle's answer."""
    random = np.random.default_rng(seed)
    kind, n = KINDS[seed % 5], 3
    loss = str(random.choice(list(LOSSES)))
    ties = random.random() < 0.25
    # There is no big-M for a variable that is neither observed nor bounded.
    missing = random.random() < 0.3 and not (kkt and kind == "unbounded")
    experiments = random_experiments(random, kind, n, 3 if ties else 4, missing=missing)
    signs = np.ones(n) if kind == "unbounded" else random.choice([-1, 0, 0, 1], n)
    signs = signs * (random.random() < 0.5)
    known = {}
    if random.random() < 0.3:
        known, signs[0] = (
            {0: float(random.choice([0.5, 2] if kind == "unbounded" else [0, -1, 2]))},
            0,
        )
    words = [{1: "positive", -1: "negative", 0: None}[sign] for sign in signs]
    prior = Prior(words, known, reference=random.normal(size=n))
    settings = {
        "loss": loss,
        "ties": "allow" if ties else "forbid",
        "prior": prior,
        "time_limit": 60,
    }
    return experiments, settings, oracle.optimal_assignments(experiments, loss, signs, known, ties)


def assert_solves(seed, **more):
    experiments, settings, (least, assignments) = random_problem(seed, more.get("method") == "kkt")
    learner = Learner(3, **settings, **more)
    if seed % 2:
        fed(learner, experiments)
    else:
        learner.update(dict(enumerate(experiments, 1)))
    estimate = learner.estimate
    assert (estimate.status, estimate.loss) == ("optimal", pytest.approx(least))
    for key, experiment in enumerate(experiments, 1):
        values = oracle.vertices(experiment.polyhedron) - learner.fit(key).vertex
        assert (values @ estimate.center).min() >= -1e-7
        assert (values @ estimate.closest).min() >= -1e-5
    return learner, assignments
