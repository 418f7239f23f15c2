"""A search that runs out of time within a node."""

import math

import numpy as np

from solvers import Polyhedron
from solvers.deadline import Deadline
from solvers.denoise.loss import LOSSES
from solvers.denoise.vertex_search import VertexSearch
from solvers.errors import OutOfTime
from solvers.tuning import Tuning


class Impatient(Deadline):
    def at_least(self, seconds):
        return self

    def enforce(self):
        raise OutOfTime


def test_a_node_that_is_left_unfinished_is_taken_up_again_and_nothing_is_lost():
    random = np.random.default_rng(0)
    polyhedron = Polyhedron(random.uniform(1, 5, (4, 12)), row_upper=12, upper=1)
    loss, found = LOSSES["l1"](random.random((1, 12)), polyhedron.scaled), []
    for deadline in (Deadline(math.inf), Impatient(math.inf)):
        search, stops = VertexSearch(loss, Tuning()), 0
        search.start()
        search.aim(math.inf, math.inf, 10)
        while not search.run(deadline):
            stops += 1
        found.append(sorted(search.found, key=lambda key: search.found[key][0])[:10])
    assert stops
    assert found[0] == found[1]
