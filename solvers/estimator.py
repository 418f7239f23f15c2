"""What a `Learner` needs of a way to estimate the cost. Prediction and advice need no more."""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from solvers.admissible.cone_program import Separator
from solvers.admissible.cost_space import CostSpace
from solvers.arrays import Floats, Sparse
from solvers.deadline import Deadline
from solvers.errors import InvalidProblem
from solvers.geometry.scaled import Scaled
from solvers.problem.experiment import Experiment
from solvers.problem.polyhedron import Polyhedron
from solvers.problem.prior import Prior
from solvers.results import Checkpoint, ConeReport, Estimate, Fit, Solutions, Update
from solvers.tolerances import TIE_BREAK

Progress = Callable[[int, int], None]


@dataclass(frozen=True)
class Change:
    """Experiments to add or replace and to remove, by id, a new prior, and vertices to keep."""

    add: Mapping[int, Experiment]
    remove: Collection[int]
    prior: Prior | None
    hints: Mapping[int, Floats]


class Posterior(Protocol):
    """A distribution of θ. Its support is where `rows`, and those of `separator`, are >= 0."""

    @property
    def space(self) -> CostSpace: ...

    @property
    def center(self) -> Floats: ...

    @property
    def rows(self) -> Sparse: ...

    @property
    def separator(self) -> Separator | None: ...

    def samples(self, draws: int, random: np.random.Generator) -> Floats:
        """`draws` times `CHAINS` of them, one θ a row."""

    def bounded_on(self, region: Scaled) -> "Posterior":
        """Without the costs that leave this polyhedron with no optimum."""


class Estimator(Protocol):
    @property
    def space(self) -> CostSpace: ...

    @property
    def ids(self) -> Collection[int]: ...

    @property
    def estimate(self) -> Estimate: ...

    def check(self, given: Experiment | Polyhedron) -> None:
        """Raise `InvalidProblem` unless this can be learned from."""

    def update(self, change: Change, seconds: float, progress: Progress | None) -> Update: ...

    def improve(self, deadline: Deadline) -> Update:
        """Go on with what an update left unfinished."""

    def posterior(self, region: Scaled) -> Posterior:
        """The costs to sample. Before the first experiment, their units come from `region`."""

    def fit(self, key: int) -> Fit: ...

    def ranges(self, deadline: Deadline) -> ConeReport: ...

    def solutions(self, limit: int, deadline: Deadline) -> Solutions: ...

    def checkpoint(self) -> Checkpoint: ...

    def restore(
        self, state: bytes, records: Mapping[int, tuple[Experiment, bytes]], removed: Iterable[int]
    ) -> None: ...


def objective(estimator: Estimator, using: str = "cost") -> Floats:
    """The cost that predicts: to be minimised, with ties broken toward the centre."""
    estimate, space = estimator.estimate, estimator.space
    cost = getattr(estimate, using)
    if cost is None:
        raise InvalidProblem("bad_value", "there is no closest cost: the prior has no reference")
    size, center_size = (np.abs(c * space.scale).max() or 1 for c in (cost, estimate.center))
    return np.asarray(space.sign * (cost / size + TIE_BREAK * estimate.center / center_size))
