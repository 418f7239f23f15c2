"""Listing a face by its supports, against brute force."""

import itertools

import numpy as np
import pytest

from solvers import Experiment, Polyhedron
from solvers.deadline import Deadline
from solvers.denoise.enumeration import Enumeration
from solvers.denoise.loss import L1, LOSSES
from solvers.denoise.record import Record
from solvers.denoise.supports import basic_solutions
from solvers.denoise.vertex_search import VertexSearch
from solvers.effort import Effort
from solvers.tuning import Tuning
from tests.solvers import oracle
from tests.solvers.problems import KINDS, random_experiments

# Branching alone, branching down to small faces, and listing at once.
ENTRIES = (0, 400, Tuning().leaf_entries)
GAPS = (0, 1e-6, 1e-3, 0.03, -1e-6, -0.03)


def every_basis(matrix, sides):
    """The nonnegative basic solutions of a system of full row rank."""
    m, q = matrix.shape
    bases = np.array(list(itertools.combinations(range(q), m)))
    blocks = matrix[:, bases].transpose(1, 0, 2)
    regular = np.abs(np.linalg.det(blocks)) > 1e-9
    points = np.zeros((regular.sum(), q))
    np.put_along_axis(points, bases[regular], np.linalg.solve(blocks[regular], sides), axis=1)
    return points[(points > -1e-11).all(axis=1)]


def supports(points):
    return {tuple(np.flatnonzero(point > 1e-10)) for point in points}


def network(random, nodes, roads, gains):
    """Each road leaves one node and enters another. The last node has no row."""
    pairs = [(a, a + 1) for a in range(nodes - 1)]
    pairs += [random.choice(nodes, 2, replace=False) for _ in range(roads - len(pairs))]
    matrix = np.zeros((nodes, roads))
    for road, (start, end) in enumerate(pairs):
        matrix[[start, end], road] = 1, -random.uniform(0.5, 1) if gains else -1
    return matrix[:-1]


@pytest.mark.parametrize("seed", range(60))
def test_the_supports_are_those_of_all_feasible_bases(seed):
    random = np.random.default_rng(seed)
    if seed % 3:
        matrix = network(random, 6, 14, gains=seed % 3 == 1)
    else:
        matrix = np.hstack([np.eye(5), random.integers(-2, 3, (5, 9))])
    amounts = random.choice([0, 1e-6, 0.01, 1], 14, p=[0.76, 0.08, 0.08, 0.08])
    sides = matrix @ (amounts * random.uniform(0.5, 1, 14))
    room = random.choice([0.3, 2, 1e100], 14)
    expected = every_basis(matrix, sides)
    found = basic_solutions(matrix, sides, room, 10**6)
    assert found @ matrix.T == pytest.approx(np.tile(sides, (len(found), 1)), abs=1e-7)
    assert supports(found) == supports(expected[(expected <= room).all(axis=1)])


def test_a_degenerate_vertex_is_met_once():
    matrix = network(np.random.default_rng(0), 6, 14, gains=False)
    assert basic_solutions(matrix, np.zeros(5), np.ones(14), 0).tolist() == [[0] * 14]


def test_too_many_supports_or_an_unsafe_pivot_give_no_list():
    assert len(basic_solutions(np.ones((1, 3)), np.ones(1), np.ones(3), 3)) == 3
    assert basic_solutions(np.ones((1, 3)), np.ones(1), np.ones(3), 2) is None
    assert basic_solutions(np.array([[1, 1e-9]]), np.ones(1), np.ones(2), 9) is None


def assert_listed_in_order(experiment, points, loss, entries):
    losses = np.sort([oracle.loss_of(experiment, x, loss) for x in points])
    tuning = Tuning(few_bases=0, leaf_bases=1, leaf_entries=entries, first_listed=3)
    record = Record(experiment, loss)
    enumeration = Enumeration(record, tuning, Effort())
    enumeration.begin(Deadline(60), None)
    for _ in range(4):
        below = record.bound - 1e-8
        listed = [vertex.loss for vertex in record.candidates if vertex.loss < below]
        assert listed == pytest.approx(losses[losses < below].tolist(), abs=1e-8)
        assert record.candidates[0].loss == pytest.approx(losses[0], abs=1e-8)
        assert enumeration.extend(losses[-1] + 1, Deadline(60))


@pytest.mark.slow
@pytest.mark.parametrize("entries", ENTRIES[:2])
@pytest.mark.parametrize("seed", range(30))
def test_branching_lists_what_supports_do_not(seed, entries):
    random = np.random.default_rng(seed)
    noise = random.choice([0.05, 0.5])
    (experiment,) = random_experiments(random, KINDS[seed % 5], 5, 1, noise, seed % 3 == 0, m=4)
    points = oracle.vertices(experiment.polyhedron)
    assert_listed_in_order(experiment, points, list(LOSSES)[seed % 4], entries)


def flows(matrix, supply, capacities):
    """Every vertex: the roads outside a basis are empty or full."""
    m, q = matrix.shape
    full, points = np.array(list(itertools.product((0, 1), repeat=q - m))), []
    for basis in map(list, itertools.combinations(range(q), m)):
        if abs(np.linalg.det(matrix[:, basis])) > 1e-9:
            x, others = np.zeros((len(full), q)), np.delete(np.arange(q), basis)
            x[:, others] = full * capacities[others]
            x[:, basis] = np.linalg.solve(matrix[:, basis], (supply - x @ matrix.T).T).T
            points.append(x[((x > -1e-11) & (x < capacities + 1e-11)).all(axis=1)])
    points = np.vstack(points)
    tight = np.hstack([points < 1e-10, points > capacities - 1e-10])
    return points[np.unique(tight, axis=0, return_index=True)[1]]


@pytest.mark.parametrize("seed", range(36))
def test_no_route_is_missed_where_capacities_nearly_coincide(seed):
    """A load fills a chain of roads, two of which are narrower or wider than it by a gap."""
    random = np.random.default_rng(seed)
    matrix, capacities = network(random, 5, 11, gains=seed // 6 % 2), random.uniform(2, 4, 11)
    supply = 2 * np.eye(4)[0]
    chain = np.append(np.linalg.solve(matrix[:, :4], supply), np.zeros(7))
    capacities[:4] += 1
    narrow = random.choice(4, 2, replace=False)
    capacities[narrow] = chain[narrow] - GAPS[seed % 6] * random.uniform(0.5, 1, 2)
    # A road past the chain keeps the program feasible.
    matrix[:, -1] = np.eye(4)[0]
    polyhedron = Polyhedron(matrix, supply, supply, upper=capacities)
    experiment = Experiment(polyhedron, chain + 0.1 * random.normal(size=(5, 11)))
    points = flows(matrix, supply, capacities)
    for entries in ENTRIES:
        assert_listed_in_order(experiment, points, list(LOSSES)[seed // 9], entries)


def test_a_small_amount_with_many_routes_takes_few_nodes():
    """A load exceeds the direct road's capacity by a tenth of the noise."""
    random = np.random.default_rng(0)
    matrix, supply = network(random, 9, 34, gains=False), 5.01 * np.eye(8)[0]
    matrix[:, -1] = np.eye(8)[0]
    region = Polyhedron(matrix, supply, supply, upper=5).scaled
    loss = L1(5 * np.eye(34)[-1] + 0.1 * random.normal(size=(10, 34)), region)
    searches = [VertexSearch(loss, Tuning(leaf_entries=each)) for each in ENTRIES[::2]]
    for search in searches:
        search.start()
        search.aim(np.inf, 3 * loss.noise, 64)
        assert search.run(Deadline(60))
    branched, listed = searches
    assert (listed.best[0], listed.limit) == pytest.approx((branched.best[0], branched.limit))
    assert 10 * listed.visited < branched.visited
