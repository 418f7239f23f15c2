"""The centre stands in for the mean of the admissible set, which predicts best."""

import numpy as np
import pytest

from examples.studies.customer import customer
from solvers import Experiment
from solvers.admissible import center
from solvers.admissible.sampling import sample


@pytest.mark.parametrize("rounds", [1, 2, 3])
def test_any_number_of_reweightings_brings_the_centre_nearer_to_the_mean(rounds):
    study = customer(40)
    learner, inputs = study.model.learner(), [study.draw() for _ in range(30)]
    experiments = [Experiment(study.model.program.at(u), study.observe(u)) for u in inputs]
    learner.update(dict(enumerate(experiments, 1)))
    rows = learner.cone().inequalities
    distances, mean = [], None
    for count in (rounds, 0):
        found = center.analytic_center(rows, learner.estimate.center, reweightings=count)
        if mean is None:
            mean = sample(found, 20, np.random.default_rng(0)).mean(axis=0)
        ratios = np.log(found.theta / mean)
        distances.append(np.abs(ratios - np.median(ratios)).mean())
    assert distances[0] < 0.8 * distances[1]
