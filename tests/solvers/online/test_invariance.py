"""Where the origin lies, and how large the unit is, changes no proved answer."""

import numpy as np
import pytest

from solvers import (
    Experiment,
    Learner,
    Polyhedron,
)
from tests.solvers import oracle
from tests.solvers.problems import KINDS, random_experiments


def moved(experiment, shift, unit):
    """In the variables unit * x + shift."""
    p, offset = experiment.polyhedron, experiment.polyhedron.A @ shift
    sides = p.row_lower * unit + offset, p.row_upper * unit + offset
    polyhedron = Polyhedron(p.A, *sides, p.lower * unit + shift, p.upper * unit + shift)
    return Experiment(polyhedron, experiment.observations * unit + shift)


@pytest.mark.parametrize("loss", ["l1", "l2", "linf", "squared"])
@pytest.mark.parametrize("seed", range(5))
def test_moving_the_origin_and_rescaling_give_the_least_loss(loss, seed):
    random = np.random.default_rng(seed)
    experiments = random_experiments(random, KINDS[seed])
    least, _ = oracle.optimal_assignments(experiments, loss)
    for distance, unit in ((1e5, 1), (1e9, 1), (0, 1e5), (0, 1e-5), (1e8, 1e2)):
        shift = distance * np.array([1, -2, 0.5])
        learner = Learner(3, loss=loss, time_limit=60)
        found = learner.update({k: moved(e, shift, unit) for k, e in enumerate(experiments, 1)})
        expected = least * unit ** (2 if loss == "squared" else 1)
        assert (found.estimate.status, found.estimate.loss) == (
            "optimal",
            pytest.approx(expected, rel=1e-5),
        )


@pytest.mark.parametrize("method", ["search", "kkt"])
def test_small_residuals_count_in_a_large_polyhedron(method):
    """Two vertices lie 1 apart, 100,000 from the origin and from all others."""
    polyhedron = Polyhedron([[1, 1]], row_upper=199_999, upper=100_000)
    learner = Learner(2, loss="squared", method=method)
    estimate = learner.tell(polyhedron, [[99_999.51, 99_999.49]])
    assert learner.fit(1).vertex == pytest.approx([100_000, 99_999], abs=1e-6)
    assert estimate.loss == pytest.approx(2 * 0.49**2)


def test_a_side_that_rounding_left_of_zero_is_no_scale():
    flows = Polyhedron([[1, -1, 0], [0, 1, -1]], 1e-20, 1e-20, upper=[3, 4, 5])
    assert Learner(3).tell(flows, [[2.9, 3.1, 3]]).loss == pytest.approx(0.2)
