"""The prior around a reference."""

import numpy as np
import pytest

from solvers import Prior
from solvers.admissible.cost_space import CostSpace
from solvers.varying.gaussian import Gaussian, Natural, prior_of


@pytest.mark.parametrize("known", [{}, {0: 3.0}])
def test_signs_and_a_reference_take_one_factorisation_and_give_what_many_would(monkeypatch, known):
    reference = np.random.default_rng(0).uniform(-1, 5, 9)
    space = CostSpace(Prior("positive", known, reference=reference), 1, np.ones(9))
    prior, solves, solve = prior_of(space), [], Gaussian.solve
    dense = Gaussian.truncated(Natural(prior.precision, prior.shift), space.rows)
    monkeypatch.setattr(Gaussian, "solve", lambda self: solves.append(solve(self)))
    quick = Gaussian.truncated(prior, space.rows)
    assert len(solves) == 1
    np.testing.assert_allclose(quick.mean, dense.mean)
    np.testing.assert_allclose(quick.covariance, dense.covariance)
