"""Whatever happened before, a learner knows what a fresh one would."""

import numpy as np
import pytest

from solvers import (
    Experiment,
    Learner,
    Polyhedron,
    Prior,
)
from tests.solvers.problems import KINDS, SQUARE, random_experiments


def test_the_cuts_of_a_replaced_polyhedron_go_with_it():
    learner, cover = Learner(2, prior=Prior("positive")), Polyhedron([[1, 1]], row_lower=1)
    learner.tell(cover, [[1, 0]])
    learner.tell(cover.with_rows([[1, 1]], [9]), [[0, 1]])
    steep = Experiment(Polyhedron([[3, 1]], row_lower=1), [[1 / 3, 0]])
    estimate = learner.update({1: steep}).estimate
    assert (estimate.status, estimate.loss) == ("optimal", pytest.approx(0, abs=1e-9))


@pytest.mark.parametrize("seed", range(20))
def test_any_sequence_of_changes_equals_a_fresh_learner(seed):
    random = np.random.default_rng(seed)
    supply = iter(random_experiments(random, KINDS[seed % 5], count=40))
    settings = {"loss": "squared", "ties": "allow" if seed % 4 == 3 else "forbid", "time_limit": 60}
    priors, prior = [Prior(), Prior(["positive", None, None]), Prior(known={1: 1.0})], Prior()
    learner, present, blobs = Learner(3, **settings), {}, {}
    for step in range(12):
        action = random.choice(["add", "twin", "replace", "extend", "retract", "prior", "restore"])
        key, add = random.choice(list(present) or [0]).item(), {}
        if len(present) < 3 or action == "add":
            add = {2 * step + 1: next(supply), 2 * step + 2: next(supply)}
        elif action == "twin":
            add = {2 * step + 1: Experiment(present[key].polyhedron, next(supply).observations)}
        elif action == "replace":
            add = {key: next(supply)}
        elif action == "extend":
            more = np.vstack([present[key].observations, next(supply).observations])
            add = {key: Experiment(present[key].polyhedron, more)}
        elif action == "retract":
            del present[key]
            learner.update(remove=[key])
        elif action == "prior":
            learner.update(prior=(prior := priors[random.integers(3)]))
        else:
            saved, learner = learner.checkpoint(), Learner(3, prior=prior, **settings)
            blobs |= saved.records
            learner.restore(saved.state, {k: (each, blobs[k]) for k, each in present.items()})
        present |= add
        found = learner.update(add).estimate if add else learner.estimate
        fresh = Learner(3, prior=prior, **settings).update(present).estimate
        assert (found.status, found.loss) == ("optimal", pytest.approx(fresh.loss)), action


@pytest.mark.parametrize("method", ["search", "kkt"])
@pytest.mark.parametrize("hint", [[0, 0], [1, 0]])
def test_a_hint_decides_an_exact_tie(method, hint):
    other = SQUARE.with_rows([[1, 1]], [1.5])
    alone = {1: Experiment(SQUARE, [[0.5, 0]])}
    opposed = {1: Experiment(SQUARE, [[0, 0]]), 2: Experiment(other, [[1, 0]])}
    for experiments in (alone, opposed):
        learner = Learner(2, method=method)
        learner.update(experiments, hints=dict.fromkeys(experiments, np.array(hint)))
        assert (learner.estimate.status, learner.fit(1).vertex.tolist()) == ("optimal", hint)
