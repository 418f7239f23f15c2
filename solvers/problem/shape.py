"""What all polyhedra of one model have in common."""

from dataclasses import dataclass

from solvers.errors import InvalidProblem
from solvers.problem.experiment import Experiment
from solvers.problem.polyhedron import Polyhedron


@dataclass(frozen=True)
class Shape:
    """`n` is None if each has variables of its own, and `offset` if each may have one or not."""

    n: int | None
    criteria: int | None
    offset: bool | None
    continuous: bool

    def __post_init__(self) -> None:
        if (self.n if self.n is not None else self.criteria or 0) < 1:
            raise InvalidProblem("bad_value", "a model needs at least one variable")
        if self.criteria is not None and self.criteria < 1:
            raise InvalidProblem("bad_value", "a model with criteria needs at least one")
        if self.offset is None and self.criteria is None:
            raise InvalidProblem("bad_value", "without criteria, say whether there is an offset")

    @property
    def weights(self) -> int:
        return self.criteria or self.n or 0

    def check(self, polyhedron: Polyhedron) -> None:
        offset, weights = polyhedron.criteria.offset, polyhedron.weights
        for what, has, wanted in (
            ("variables", polyhedron.n, self.n or polyhedron.n),
            ("offsets", int(offset), int(offset if self.offset is None else self.offset)),
            (
                "criteria",
                weights * bool(polyhedron.criteria),
                self.weights * bool(self.criteria or offset),
            ),
        ):
            if has != wanted:
                raise InvalidProblem(
                    "bad_value", f"the polyhedron has {has} {what}, the model {wanted}"
                )
        if len(polyhedron.integer) and self.continuous:
            raise InvalidProblem(
                "unsupported",
                "the behavior exact proves its answer at the vertices of a linear program; with "
                "integer variables use the behavior varying",
            )


def conformed(experiment: Experiment, offset: bool) -> Experiment:
    """With an offset of 0 where one is lacking, or without one."""
    polyhedron = experiment.polyhedron.with_offset(offset)
    same = polyhedron is experiment.polyhedron
    seen, time, decider = experiment.observations, experiment.time, experiment.decider
    return experiment if same else Experiment(polyhedron, seen, time, decider=decider)
