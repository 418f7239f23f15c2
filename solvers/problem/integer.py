"""The forward problem with integer variables. Every decision that it gives is verified."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solvers.arrays import Bools, Floats, Ints, compress
from solvers.backends.cbc import LEAST_SECONDS, MixedProgram
from solvers.backends.highs import NO_LIMIT, LinearProgram
from solvers.deadline import Deadline
from solvers.errors import InvalidProblem, SolverFailure
from solvers.geometry.lattice import lattice_points
from solvers.geometry.simplex import Simplex
from solvers.problem.polyhedron import Polyhedron
from solvers.tolerances import BIG_M_ACCURACY, SAME_POINT

FEW_INTEGERS = 24  # up to which branching alone is quickest
FIRST_SECONDS = 10  # to find any decision at all, however little time is left


@dataclass(frozen=True)
class Optimum:
    """If the search was cut short, the best cost may be lower by the share `gap`."""

    x: Floats
    gap: float = 0.0


class IntegerSolver:
    """Minimises costs by variable: from a list if it is short, by LP if that suffices, or by MILP.

    The MILP goes to HiGHS, which is faster than CBC on these, and to CBC for a second opinion.
    """

    def __init__(self, polyhedron: Polyhedron) -> None:
        self.polyhedron, self.region = polyhedron, polyhedron.scaled
        self.whole: Bools = np.isin(np.arange(polyhedron.n), polyhedron.integer)

    @cached_property
    def points(self) -> Floats | None:
        """All decisions, one a row, if they are few."""
        return (
            lattice_points(self.polyhedron.A, *self.polyhedron.sides) if self.whole.all() else None
        )

    @cached_property
    def _simplex(self) -> Simplex:
        return Simplex(self.region)

    def is_whole(self, points: Floats) -> Bools:
        values = points[..., self.whole]
        return np.asarray((np.abs(values - values.round()) <= SAME_POINT).all(axis=-1))

    def is_feasible(self, points: Floats) -> Bools:
        return self.is_whole(points) & self.region.contains(self.region.lift(points), leeway=100)

    def _vertex(self, cost: Floats, box: Floats) -> Floats | None:
        z = self._simplex.vertex(cost * self.region.unit[: self.region.n], box)
        return None if z is None else self.region.decision(z)

    def relaxed(self, cost: Floats) -> Floats | None:
        """The optimum if fractions were allowed; None if that is infeasible or unbounded."""
        return self._vertex(cost, self.region.sides)

    def completed(self, cost: Floats, x: Floats) -> Floats | None:
        """The best decision whose integer variables are those of x, rounded."""
        found: Floats | None = np.where(self.whole, x.round(), x) + 0.0
        assert found is not None
        if not self.whole.all():
            box, places, whole = self.region.sides.copy(), self.polyhedron.integer, found
            box[:, places] = self.region.lift(found)[places]
            if (found := self._vertex(cost, box)) is not None:
                found[places] = whole[places]
        return found if found is not None and self.is_feasible(found) else None

    def optimum(self, cost: Floats, deadline: Deadline) -> Optimum | None:
        """None if there is no decision, or no best one."""
        if (points := self.points) is not None:
            return Optimum(points[(points @ cost).argmin()]) if len(points) else None
        if (relaxed := self.relaxed(cost)) is None:
            return None
        if self.is_whole(relaxed) and (x := self.completed(cost, relaxed)) is not None:
            return Optimum(x)
        size, bounds = np.abs(cost).max() or 1, (self.polyhedron.lower, self.polyhedron.upper)
        program = self._program(cost / size, bounds)
        verdict = program.solve_mixed(
            self.whole,
            max(deadline.left, LEAST_SECONDS),
            lean=len(self.polyhedron.integer) <= FEW_INTEGERS,
        )
        if verdict is None:
            program = self._program(cost / size, bounds)
            verdict = program.solve_mixed(self.whole, FIRST_SECONDS, solutions=1)
        if verdict is None:
            raise _none_in_time()
        x = None if verdict == "infeasible" else self.completed(cost, program.x)
        proved, bound = verdict == "optimal", program.mixed_bound
        if x is None:
            p = self.polyhedron
            rows = compress(p.A), (p.row_lower, p.row_upper)
            second = MixedProgram.of(cost / size, *rows, bounds, self.whole)
            solution = second.solve(max(deadline.left, FIRST_SECONDS))
            if solution.x is None and solution.proved:
                return None
            if solution.x is None:
                raise _none_in_time()
            x, proved, bound = self.completed(cost, solution.x), solution.proved, solution.bound
        if x is None:
            raise SolverFailure("no solver's answer to an integer program verified")
        value, bound = float(cost @ x), max(bound * size, float(cost @ relaxed))
        # A big-M times a tolerance can let a solver prove a cost that no whole decision has.
        if value - bound <= (BIG_M_ACCURACY if proved else 0) * (np.abs(cost) @ np.abs(x) + size):
            return Optimum(x)
        return Optimum(x, (value - bound) / max(abs(value), abs(bound)))

    def improved(
        self, cost: Floats, x: Floats, free: Ints, deadline: Deadline, nodes: int = NO_LIMIT
    ) -> Floats | None:
        """A decision at least as good as x, among whose integer variables only `free` differ."""
        p, held = self.polyhedron, np.setdiff1d(self.polyhedron.integer, free)
        lower, upper = p.lower.copy(), p.upper.copy()
        lower[held] = upper[held] = x[held]
        program = self._program(cost / (np.abs(cost).max() or 1), (lower, upper))
        verdict = program.solve_mixed(
            self.whole, max(deadline.left, LEAST_SECONDS), x, nodes=nodes, lean=True
        )
        return self.completed(cost, program.x if verdict in ("optimal", "feasible") else x)

    def _program(self, cost: Floats, bounds: tuple[Floats, Floats]) -> LinearProgram:
        p = self.polyhedron
        return LinearProgram().load(cost, compress(p.A), (p.row_lower, p.row_upper), bounds)

    def any_decision(self) -> Floats | None:
        found = self.optimum(np.zeros(self.polyhedron.n), Deadline(FIRST_SECONDS))
        return None if found is None else found.x

    def check_feasible(self) -> None:
        self.polyhedron.check_feasible()
        if self.any_decision() is None:
            raise InvalidProblem(
                "empty_polyhedron",
                "no decision with whole values of the integer variables satisfies all constraints "
                "and bounds, so the program is infeasible",
            )


def _none_in_time() -> InvalidProblem:
    return InvalidProblem(
        "unsupported",
        f"no feasible decision of the integer program was found in {FIRST_SECONDS} seconds; "
        "it may have none, or be too hard",
    )
