"""Experiments with equal polyhedra."""

import numpy as np
import pytest

from solvers import (
    Experiment,
    Learner,
    Prior,
)
from solvers.repair.pooling import Pools
from tests.solvers import oracle
from tests.solvers.problems import KINDS, fed, random_experiments
from tests.solvers.repair.clashes import joint


@pytest.mark.parametrize("seed", range(10))
def test_pooling_gives_the_loss_of_brute_force(seed):
    experiments = random_experiments(np.random.default_rng(seed), KINDS[seed % 5], count=5)
    experiments = [
        Experiment(experiments[k % 2].polyhedron, e.observations) for k, e in enumerate(experiments)
    ]
    loss = list(oracle.NORMS)[seed % 4]
    estimate = fed(Learner(3, loss=loss), experiments).estimate
    least, _ = oracle.optimal_assignments(experiments, loss)
    assert (estimate.status, estimate.loss) == ("optimal", pytest.approx(least))


def test_nothing_is_pooled_where_equal_polyhedra_may_have_different_vertices():
    seen = [0, 0], [1, 0]
    assert Pools().of(joint(*seen)).members == {1: [1, 2]}
    assert Pools().of(joint(*seen, ties=True)) is None
    assert Pools().of(joint(*seen, prior=Prior(known={0: 0}))) is None
