"""One experiment's vertices in order of loss, against brute force."""

import numpy as np
import pytest

from solvers.deadline import Deadline
from solvers.denoise.enumeration import Enumeration
from solvers.denoise.loss import LOSSES
from solvers.denoise.record import Record
from solvers.effort import Effort
from solvers.tuning import Tuning
from tests.solvers import oracle
from tests.solvers.problems import KINDS, random_experiments


@pytest.mark.parametrize("seed", range(30))
def test_no_vertex_below_the_bound_is_left_unlisted(seed):
    random, loss = np.random.default_rng(seed), list(LOSSES)[seed % 4]
    noise = random.choice([0.05, 0.5])
    (experiment,) = random_experiments(random, KINDS[seed % 5], 5, 1, noise, seed % 3 == 0, m=4)
    points = oracle.vertices(experiment.polyhedron)
    losses = np.sort([oracle.loss_of(experiment, x, loss) for x in points])
    record = Record(experiment, loss)
    enumeration = Enumeration(record, Tuning(few_bases=0, leaf_bases=1 + 30 * (seed % 2)), Effort())
    enumeration.begin(Deadline(60), None)
    for _ in range(4):
        listed = [vertex.loss for vertex in record.candidates if vertex.loss < record.bound - 1e-7]
        assert listed == pytest.approx(losses[losses < record.bound - 1e-7].tolist())
        assert record.candidates[0].loss == pytest.approx(losses[0])
        assert enumeration.extend(losses[-1] + 1, Deadline(60))
