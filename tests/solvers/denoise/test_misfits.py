"""What is a poor fit, and what is only noise."""

from dataclasses import replace

import numpy as np
import pytest

from examples.studies.roads import roads
from solvers import Experiment, Learner, Polyhedron, Prior
from tests.solvers.problems import codes, learner_for, visits

DOUGH = Polyhedron(np.zeros((0, 2)), upper=[20_000, 5])


def test_dense_noise_in_single_observations_is_no_poor_fit():
    study = replace(roads(4), sigma=0.1)
    assert "poor_fit" not in codes(learner_for(study).update(visits(study, 20)).estimate)


def test_a_few_rounded_rows_are_no_poor_fit_but_one_mistyped_row_is():
    learner, random = Learner(2), np.random.default_rng(0)
    tops = random.uniform(30, 50, (30, 2))
    seen = np.where(np.arange(30)[:, None] % 5, tops, tops.round(-1))
    shelves = [Polyhedron(np.zeros((0, 2)), upper=top) for top in tops]
    rounded = {key: Experiment(shelves[key - 1], [x]) for key, x in enumerate(seen, 1)}
    assert "poor_fit" not in codes(learner.update(rounded).estimate)
    precise = {
        key: Experiment(shelves[key - 1], [x - 8 * (key == 7)]) for key, x in enumerate(tops, 1)
    }
    (warning,) = Learner(2).update(precise).estimate.warnings
    assert (warning.code, warning.experiments) == ("poor_fit", (7,))


@pytest.mark.parametrize(
    ("observations", "variables"),
    [([[20_000, 500]], (1,)), ([[20_000, 5], [19_900, 5], [2_000_000, 5]], (0,))],
    ids=["a small variable beside a large one", "one sample of three"],
)
def test_a_value_far_outside_its_bounds_is_named(observations, variables):
    warnings = {each.code: each for each in Learner(2).tell(DOUGH, observations).warnings}
    assert (warnings["out_of_bounds"].variables, "poor_fit" in warnings) == (variables, True)


def test_experiments_that_contradict_only_the_prior_are_not_said_to_vary():
    learner = Learner(2, prior=Prior(known={0: 1, 1: 2}))
    cover = {
        key: Experiment(Polyhedron([[1, 1]], row_lower=key), [[0, key]]) for key in range(1, 7)
    }
    assert codes(learner.update(cover).estimate) == {"overruled", "against_prior"}
