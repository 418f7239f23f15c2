"""The steps of Algorithm 3 that a method carries out in its own way."""

from collections.abc import Callable, Iterable, Mapping
from enum import Enum, auto
from typing import Protocol

from solvers.admissible.cone import Cone
from solvers.admissible.vertex import Vertex
from solvers.arrays import Floats
from solvers.deadline import Deadline
from solvers.denoise.loss import Loss
from solvers.effort import Effort
from solvers.method.incumbent import Incumbent
from solvers.method.joint import Joint


class Goal(Enum):
    """Where a method has heuristics, which of the two gets more of the time."""

    PROOF = auto()
    INCUMBENT = auto()


class Repair(Protocol):
    """A joint (P1) that is being solved."""

    @property
    def incumbent(self) -> Incumbent: ...

    def run(self, deadline: Deadline, goal: Goal) -> None:
        """Search until the incumbent, which must have been started, is proved or time is up.

        A later call keeps the cuts that were found.
        """


class Method(Protocol):
    """`denoises_within_prior` says that a new prior voids what `denoise` has found."""

    effort: Effort
    denoises_within_prior: bool

    def check(self, loss: Callable[[], Loss]) -> None:
        """Raise `InvalidProblem` if the method cannot take this experiment."""

    def denoise(self, key: int, joint: Joint, deadline: Deadline) -> None:
        """(P1) for this experiment alone: give its record candidates, and accept the best."""

    def intersect(
        self,
        cone: Cone,
        new: Mapping[int, Vertex],
        lazy: Mapping[int, Vertex],
        joint: Joint,
        deadline: Deadline,
    ) -> Cone | None:
        """(FP): the cone narrowed by the `new` vertices, or None if it may be empty."""

    def repair(self, joint: Joint) -> Repair: ...

    def project(
        self, cone: Cone, vertices: Mapping[int, Vertex], deadline: Deadline
    ) -> Floats | None:
        """(P2) in a way of the method's own; None leaves it to the projection on the cone."""

    def forget(self, keys: Iterable[int]) -> None:
        """These experiments are gone or replaced."""
