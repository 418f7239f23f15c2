"""The bounds on a face, on the triangle x + y <= 1 in the positive quadrant."""

import numpy as np
import pytest

from solvers import Polyhedron
from solvers.denoise.face import Face
from solvers.denoise.loss import L1

TRIANGLE = Polyhedron([[1, 1]], row_upper=1).scaled


def narrowed(seen, ceiling):
    face = Face.whole(TRIANGLE)
    return face, face.narrow(L1(np.array([seen]), TRIANGLE).relax(ceiling))


def corners(face, partition):
    return sorted(TRIANGLE.decision(face.corners(partition, 100)).tolist())


def test_a_generous_ceiling_keeps_every_vertex():
    assert corners(*narrowed([0.9, 0.1], 5)) == [[0, 0], [0, 1], [1, 0]]


def test_sides_that_are_too_far_from_the_observation_are_ruled_out():
    face, partition = narrowed([0.9, 0.1], 0.3)
    assert not face.allowed[0, 0]
    assert corners(face, partition) == [[1, 0]]


@pytest.mark.parametrize(("ceiling", "empty"), [(0.29, True), (0.61, False)])
def test_a_point_inside_pays_for_reaching_a_vertex(ceiling, empty):
    """The point itself is feasible, so no LP bound sees that the nearest vertex loses 0.6."""
    assert (narrowed([0.3, 0.3], ceiling)[1] is None) == empty


def test_the_multipliers_price_an_observation_outside():
    """(0.8, 0.8) is 0.6 from the triangle."""
    face, relaxed = Face.whole(TRIANGLE), L1(np.array([[0.8, 0.8]]), TRIANGLE).relax(0.5)
    assert TRIANGLE.decision(face.price(relaxed)).sum() == pytest.approx(1)
    assert face.narrow(relaxed) is None
