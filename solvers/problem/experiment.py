"""One experiment: a feasible region and the decisions that were observed in it."""

import numpy as np
from numpy.typing import ArrayLike

from solvers.arrays import checked
from solvers.errors import InvalidProblem
from solvers.problem.polyhedron import Polyhedron


class Experiment:
    """`observations` has one row for each sample of the decision. NaN means not observed."""

    def __init__(self, polyhedron: Polyhedron, observations: ArrayLike) -> None:
        self.polyhedron = polyhedron
        self.observations = checked("observations", observations, (None, polyhedron.n), np.nan)
        if np.isnan(self.observations).all():
            raise InvalidProblem("bad_value", "observations must hold at least one value")
