"""The recursive logit against sums over walks that are written out."""

import itertools

import numpy as np
import pytest
from scipy import sparse, special

from solvers import Network
from solvers.network.curvature import Curvature
from solvers.network.likelihood import Likelihood
from solvers.network.logit import DivergenceError, Logit

# With parallel links 0 and 1, a cycle through 2 and 3, and the loop 6.
JOINS = np.array([(0, 1), (0, 1), (1, 2), (2, 1), (2, 3), (1, 3), (2, 2), (0, 2)])
ALL_TURNS = [(a, b) for a, b in np.ndindex(8, 8) if JOINS[a, 1] == JOINS[b, 0]]


def network(joins=JOINS, turns=None, zones=()):
    links, nodes = (list(map(str, range(count))) for count in (len(joins), joins.max() + 1))
    turns = None if turns is None else np.array(turns)
    return Network(links, nodes, joins, np.ones((len(joins), 1)), turns, None, zones)


def routes(turns, zones, longest=11):
    """All from node 0 to node 3."""
    growing = [[link] for link in np.flatnonzero(JOINS[:, 0] == 0)]
    for _ in range(longest):
        yield from (route for route in growing if JOINS[route[-1], 1] == 3)
        growing = [
            [*route, after]
            for route in growing
            for before, after in turns or ALL_TURNS
            if before == route[-1] and JOINS[before, 1] not in zones
        ]


@pytest.mark.parametrize("zones", [(), (2,)])
@pytest.mark.parametrize("turns", [None, ALL_TURNS, [t for t in ALL_TURNS if t != (0, 5)]])
def test_a_routes_chance_is_its_share_of_all_routes(turns, zones):
    graph, costs = network(turns=turns, zones=zones), np.random.default_rng(0).uniform(2, 3, 8)
    every = list(routes(turns, zones))
    expected = special.softmax([-costs[route].sum() for route in every])
    walks = [graph.walk_of_links(np.array(route)) for route in every]
    logit = Logit(graph, graph.entered @ costs)
    assert np.exp(Likelihood(graph, walks).log_chances(logit)) == pytest.approx(expected, rel=1e-5)

    by_nodes = Likelihood(graph, [graph.walk_of_nodes(np.array([0, 1, 3]))])
    either = [k for k, route in enumerate(every) if route in ([0, 5], [1, 5])]
    assert np.exp(by_nodes.log_chances(logit)) == pytest.approx(expected[either].sum(), rel=1e-5)


@pytest.mark.parametrize("turns", [None, ALL_TURNS])
def test_the_gradient_and_the_sampled_hessian_are_those_of_the_value(turns):
    graph = network(turns=turns)
    walks = [graph.walk_of_links(np.array(each)) for each in ([0, 2, 3, 5], [7, 6, 4])]
    cost = np.random.default_rng(1).uniform(1, 2, len(graph.tail))
    steps = 1e-5 * np.eye(len(cost))

    def slopes(likelihood, part):
        at = [[getattr(likelihood.evaluate(cost + s * h, 2), part) for h in steps] for s in (1, -1)]
        return np.subtract(*at) / 2e-5

    open_ = Likelihood(graph, [*walks, graph.walk_of_nodes(np.array([0, 1, 2, 3]))])
    assert open_.evaluate(cost, 2).gradient == pytest.approx(slopes(open_, "value"), abs=1e-6)
    rows = Likelihood(graph, walks).evaluate(cost, 20_000).rows
    hessian = slopes(Likelihood(graph, walks), "gradient")
    assert (rows.T @ rows).toarray() == pytest.approx(hessian, abs=0.04)


def test_routes_whose_weights_underflow_have_their_chances():
    pairs = list(itertools.pairwise(range(301)))
    graph = network(np.array(pairs + pairs))
    cost = np.repeat([10.0, 11.0], 300)
    walks = [graph.walk_of_links(np.arange(*span)) for span in ((0, 300), (0, 150), (290, 295))]
    each = np.log(special.expit(1))
    found = Likelihood(graph, walks).log_chances(Logit(graph, cost))
    assert found == pytest.approx([300 * each, 150 * each, 5 * each])


def test_a_cheap_cycle_is_noticed():
    cost = np.array([1, 1, -0.1, 0, 1, 1, 1, 1])
    with pytest.raises(DivergenceError):
        _ = Logit(network(), cost).potential


def test_conjugate_gradients_solve_the_hessian():
    random = np.random.default_rng(0)
    rows, diagonal, sides = random.normal(size=(30, 12)), random.random(12), np.eye(12, 2)
    found = Curvature(sparse.csr_array(rows), diagonal, 3).solve(sides, 1e-10, 50)
    assert found == pytest.approx(np.linalg.solve(rows.T @ rows + np.diag(diagonal), sides))
