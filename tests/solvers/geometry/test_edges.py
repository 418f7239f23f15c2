"""The edges of a vertex."""

import numpy as np

from solvers import Polyhedron
from solvers.geometry.edges import list_edges, neighbours

PYRAMID = Polyhedron([[1, 0, 1], [-1, 0, 1], [0, 1, 1], [0, -1, 1]], row_upper=1, lower=[-9, -9, 0])


def test_a_degenerate_apex_has_more_edges_than_dimensions():
    region = PYRAMID.scaled
    apex = region.lift(np.array([0.0, 0.0, 1.0]))
    edges, complete = list_edges(region, region.tight(apex))
    ends = sorted(region.decision(neighbours(region, apex, edges)).tolist())
    assert (complete, ends) == (True, [[-1, -1, 0], [-1, 1, 0], [1, -1, 0], [1, 1, 0]])
