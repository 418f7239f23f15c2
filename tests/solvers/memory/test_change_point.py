"""The test for a change, on scores whose truth is known."""

import numpy as np
import pytest
from scipy.stats import chi2

from solvers.memory.change_point import LONGEST_SCORE, _chances, likeliest_split
from solvers.memory.timeline import ALARM


def steady(random, count=200, size=8):
    return random.normal(size=(count, size)) / np.sqrt(size)


def test_the_chance_is_that_of_the_equations_summed_pair_by_pair():
    rows, place = steady(np.random.default_rng(0), 30, 3), 20
    rows[place:] += 0.4
    rows -= rows.mean(axis=0)
    a = np.where(np.arange(30) < place, -1 / place, 1 / (30 - place))
    apart = ~np.eye(30, dtype=bool)
    weights, products = np.outer(a, a)[apart], (rows @ rows.T)[apart]
    variance = 2 * max(weights**2 @ products**2, (weights**2).sum() * (products**2).mean())
    spectrum = np.linalg.eigvalsh(rows.T @ rows)
    freedom = (spectrum**2).sum() ** 3 / (spectrum**3).sum() ** 2
    expected = chi2.sf(freedom + weights @ products * np.sqrt(2 * freedom / variance), freedom)
    assert _chances(rows, [7, place])[1] == pytest.approx(expected)


@pytest.mark.parametrize("size", [1, 8, 60])
def test_skewed_steady_scores_have_small_chances_no_more_often_than_they_say(size):
    random, chances = np.random.default_rng(size), []
    for _ in range(400):
        rows = random.exponential(size=(40, size)) * (random.random((40, 1)) < 0.4) / size**0.5
        chances.append(_chances(rows - rows.mean(axis=0), [28])[0])
    assert np.mean(np.array(chances) < 0.02) <= 0.04


@pytest.mark.parametrize("size", [8, 300])
def test_a_shift_is_found_where_it_is(size):
    rows = steady(np.random.default_rng(1), size=size)
    rows[170:, 0] += 1.5
    place, chance = likeliest_split(rows)
    assert abs(place - 170) <= 1
    assert chance < ALARM


def test_a_few_huge_scores_that_even_agree_are_no_change():
    rows = steady(np.random.default_rng(2))
    rows[-5:] = 1000 * LONGEST_SCORE
    assert likeliest_split(rows)[1] > ALARM


def test_scores_that_say_nothing_show_nothing():
    assert likeliest_split(np.zeros((50, 3))) == likeliest_split(np.ones((5, 3))) == (0, 1)
