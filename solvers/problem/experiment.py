"""One experiment: a feasible region and the decisions that were observed in it."""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from solvers.arrays import Floats, Ints, checked
from solvers.errors import InvalidProblem
from solvers.problem.polyhedron import Polyhedron


class Experiment:
    """`observations` has one row for each sample of the decision. NaN means not observed."""

    def __init__(self, polyhedron: Polyhedron, observations: ArrayLike) -> None:
        self.polyhedron = polyhedron
        self.observations = checked("observations", observations, (None, polyhedron.n), np.nan)
        if np.isnan(self.observations).all():
            raise InvalidProblem("bad_value", "observations must hold at least one value")

    @cached_property
    def repeated(self) -> bool:
        """Whether any variable was observed twice, so that the noise shows."""
        return bool((np.count_nonzero(~np.isnan(self.observations), axis=0) > 1).any())

    @property
    def mean(self) -> Floats:
        """Of the observations; NaN for a variable that has none."""
        counts = np.count_nonzero(~np.isnan(self.observations), axis=0)
        return np.where(
            counts > 0, np.nansum(self.observations, axis=0) / counts.clip(min=1), np.nan
        )

    def far_outside(self) -> Ints:
        """The variables that were observed beyond a bound by more than the decision's own size."""
        lower, upper, mean = self.polyhedron.lower, self.polyhedron.upper, self.mean
        inside = np.clip(mean, lower, upper)
        size = np.nanmax(np.abs(inside - np.clip(0, lower, upper)))
        size = np.where((upper > lower) & (upper - lower < size), upper - lower, size)
        return np.flatnonzero((np.abs(mean - inside) > size) & (size > 0))
