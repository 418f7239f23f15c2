"""Random small problems against brute force."""

import numpy as np
import pytest

from solvers import Experiment, Learner, Polyhedron
from solvers.geometry import edges as edge_listing
from solvers.repair.search import Search
from solvers.tuning import Tuning
from tests.solvers.comparison import assert_solves
from tests.solvers.problems import KINDS, fed, random_experiments

SEEDS = range(30)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_loss_is_least_and_algorithm_1_finds_every_optimum(seed):
    learner, assignments = assert_solves(seed)
    solutions = learner.solutions(limit=200)
    assert solutions.complete

    def canonical(points):
        return sorted((np.round(each, 6) + 0.0).tolist() for each in points)

    found = [list(solution.vertices.values()) for solution in solutions.solutions]
    assert canonical(found) == canonical(assignments)


@pytest.mark.parametrize("seed", SEEDS[:15])
def test_the_paths_for_large_programs_give_the_same_loss(seed, monkeypatch):
    """Branching instead of trying every basis, and edges found on demand instead of listed."""
    monkeypatch.setattr(edge_listing, "extreme_rays", lambda rows, most: None)
    assert_solves(200 + seed, method=Search(Tuning(few_bases=0, leaf_bases=1)))


@pytest.mark.parametrize("seed", SEEDS[:15])
def test_the_search_by_cells_gives_the_same_loss(seed):
    assert_solves(300 + seed, method=Search(Tuning(many_conflicts=0, few_bases=400 * (seed % 2))))


def test_the_search_by_cells_takes_the_nearest_of_vertices_that_the_prior_ties():
    assert_solves(5356, method=Search(Tuning(many_conflicts=0, few_bases=0)))


@pytest.mark.parametrize("seed", SEEDS[:10])
def test_units_do_not_change_the_vertices(seed):
    """A variable that is not observed can be in any unit, and so can a row."""
    random = np.random.default_rng(seed)
    experiments = random_experiments(random, KINDS[seed % 5], 4, 4)
    unit, rescaled = np.array([10.0 ** random.choice([-6, 6]), 1, 1, 1]), []
    for experiment in experiments:
        experiment.observations[:, 0] = np.nan
        p = experiment.polyhedron
        rows = 10.0 ** random.choice([-5, 0, 5], len(p.A))
        sides = p.row_lower * rows, p.row_upper * rows, p.lower * unit, p.upper * unit
        rescaled.append(
            Experiment(Polyhedron(p.A * rows[:, None] / unit, *sides), experiment.observations)
        )
    plain, mixed = fed(Learner(4), experiments).estimate, fed(Learner(4), rescaled).estimate
    assert (mixed.status, mixed.loss) == ("optimal", pytest.approx(plain.loss))
