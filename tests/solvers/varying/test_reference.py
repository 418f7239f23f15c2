"""Expectation propagation against integrals that share no code with it."""

import itertools

import numpy as np
import pytest
from scipy.special import ndtr
from scipy.stats import multivariate_normal

from solvers import (
    Experiment,
    Polyhedron,
    Prior,
    solve,
)
from solvers.admissible.cost_space import CostSpace
from solvers.deadline import Deadline
from solvers.denoise.record import Record
from solvers.effort import Effort
from solvers.geometry.parts import independent_parts
from solvers.varying.posterior import GaussianPosterior
from solvers.varying.propagation import Propagation
from solvers.varying.truncation import Orthants, Sites


@pytest.mark.parametrize("seed", range(4))
def test_the_chance_of_an_orthant_is_that_of_numerical_integration(seed):
    random = np.random.default_rng(seed)
    root, mean = random.normal(size=(4, 6)), random.normal(size=4)
    covariance, sites = root @ root.T, Sites.flat(1, 4)
    for _ in range(30):
        fit = Orthants(mean[None], covariance[None], sites, np.ones((1, 4), dtype=bool))
        found = fit.log_probability()[0]
        fit.refine()
    exact = multivariate_normal(-mean, covariance, seed=0).cdf(np.zeros(4))
    assert found == pytest.approx(np.log(exact), abs=0.03)


def chance_of(choice, prices, costs, deviations):
    """That this good has the best disturbed value for its price, for each row of costs."""
    nodes, weights = np.polynomial.hermite_e.hermegauss(12)
    own = (costs[:, choice, None] + deviations[choice] * nodes) / prices[choice]
    beaten = [
        ndtr((own * prices[j] - costs[:, j, None]) / deviations[j]) for j in range(3) if j != choice
    ]
    return np.prod(beaten, axis=0) @ weights / weights.sum()


@pytest.mark.parametrize("seed", range(3))
def test_the_posterior_is_that_of_quadrature(seed):
    """A budget goes to one of three goods. The disturbance and the prior are as fitted."""
    random, records, seen = np.random.default_rng(seed), {}, []
    space = CostSpace(Prior("positive"), -1.0, np.ones(3))
    for key in range(1, 21):
        prices = random.uniform(1, 2, 3)
        shop = Polyhedron([prices], row_upper=1)
        basket = solve(shop, np.array([1, 1.3, 0.9]) + 0.25 * random.normal(size=3), "max")
        record = Record(Experiment(shop, [basket]), "l1")
        assert record.take_observed_vertex()
        records[key] = record
        seen.append((int(basket.argmax()), prices))
    fit = Propagation(space, Effort())
    fit.update(records, records.keys(), 0.0, None, Deadline(60))

    axis, scale = np.linspace(0.06, 5.5, 44), fit.space.scale
    grid = np.array(list(itertools.product(axis, repeat=3)))
    density = np.exp(-((grid - fit.level) ** 2).sum(axis=1) / 2)
    for choice, prices in seen:
        density *= chance_of(choice, prices, grid / scale, fit.disturbance.deviations / scale)
    shares = grid / grid.sum(axis=1, keepdims=True)
    mean = np.average(shares, axis=0, weights=density)
    deviation = np.sqrt(np.average((shares - mean) ** 2, axis=0, weights=density))
    drawn = GaussianPosterior.of(fit).samples(100, np.random.default_rng(0))
    drawn /= drawn.sum(axis=1, keepdims=True)
    assert (np.abs(drawn.mean(axis=0) - mean) < 0.2 * deviation).all()
    assert drawn.std(axis=0) == pytest.approx(deviation, rel=0.25)


def test_a_rival_is_split_into_its_detours():
    """Two stages, each with two parallel roads: changing both is two independent changes."""
    region = Polyhedron([[1, 1, 0, 0], [0, 0, 1, 1]], 1, 1).scaled
    tight = region.tight(region.lift(np.array([1.0, 0, 1, 0])))
    parts = independent_parts(region, tight, np.array([-1.0, 1, -1, 1]))
    assert parts.tolist() == [[-1, 1, 0, 0], [0, 0, -1, 1]]
