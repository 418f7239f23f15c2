"""The forward problem with integer variables. Every decision that it gives is verified."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solvers.arrays import Bools, Floats, Ints, Sparse, compress
from solvers.backends.cbc import LEAST_SECONDS, MixedProgram
from solvers.backends.highs import NO_LIMIT, LinearProgram
from solvers.deadline import Deadline
from solvers.errors import InvalidProblem, SolverFailure
from solvers.geometry.simplex import Simplex
from solvers.geometry.tightening import implied_bounds, with_small_m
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
        self.whole: Bools = np.bincount(polyhedron.integer, minlength=polyhedron.n) > 0

    @cached_property
    def points(self) -> Floats | None:
        """All decisions, one a row, if they are few."""
        return self.polyhedron.whole_points()

    @cached_property
    def _simplex(self) -> Simplex:
        return Simplex(self.region)

    def is_whole(self, points: Floats) -> Bools:
        values = points[..., self.whole]
        return np.asarray((np.abs(values - values.round()) <= SAME_POINT).all(axis=-1))

    def is_feasible(self, points: Floats) -> Bools:
        return self.is_whole(points) & self.region.contains(self.region.lift(points), leeway=100)

    def relaxed(self, cost: Floats) -> Floats | None:
        """The optimum if fractions were allowed; None if that is infeasible or unbounded."""
        return _vertex(self._simplex, cost, self.region.sides)

    def completed(self, cost: Floats, x: Floats) -> Floats | None:
        """The best decision whose integer variables are those of x, rounded."""
        found: Floats | None = np.where(self.whole, x.round(), x) + 0.0
        assert found is not None
        if not self.whole.all():
            box, places, whole = self.region.sides.copy(), self.polyhedron.integer, found
            box[:, places] = self.region.lift(found)[places]
            simplex = self._simplex
            if self.polyhedron.matrix.big.any():
                simplex = Simplex(self.polyhedron.slice(found).scaled)
                box = simplex.region.sides
            if (found := _vertex(simplex, cost, box)) is not None:
                found[places] = whole[places]
        return found if found is not None and self.is_feasible(found) else None

    def optimum(self, cost: Floats, deadline: Deadline) -> Optimum | None:
        """None if there is no decision, or no best one."""
        if (points := self.points) is not None:
            return Optimum(points[(points @ cost).argmin()]) if len(points) else None
        if (relaxed := self.relaxed(cost)) is None:
            return None
        if (x := self.rounded_optimum(cost, relaxed)) is not None:
            return Optimum(x)
        found = self._searched(cost, relaxed, None, deadline)
        if found is not None and found.gap and self.polyhedron.matrix.big.any():
            # The cost of any one decision limits what a better one can hold, and so each big M.
            again = self._searched(cost, relaxed, found.x, deadline)
            return again if again and cost @ again.x <= cost @ found.x else found
        return found

    def rounded_optimum(self, cost: Floats, relaxed: Floats) -> Floats | None:
        """The optimum, if the `relaxed` one is it. Times a big M, a tiny fraction counts."""
        x = self.completed(cost, relaxed) if self.is_whole(relaxed) else None
        exact = x is not None and cost @ (x - relaxed) <= BIG_M_ACCURACY * np.abs(cost) @ np.abs(x)
        return x if exact else None

    def _searched(
        self, cost: Floats, relaxed: Floats, known: Floats | None, deadline: Deadline
    ) -> Optimum | None:
        size, bounds = np.abs(cost).max() or 1, (self.polyhedron.lower, self.polyhedron.upper)
        rows = self._rows(cost, bounds, known)
        program = LinearProgram().load(cost / size, *rows, bounds)
        verdict = program.solve_mixed(
            self.whole,
            max(deadline.left, LEAST_SECONDS),
            lean=len(self.polyhedron.integer) <= FEW_INTEGERS,
        )
        if verdict is None:
            program = LinearProgram().load(cost / size, *rows, bounds)
            verdict = program.solve_mixed(self.whole, FIRST_SECONDS, solutions=1)
        if verdict is None:
            raise _none_in_time()
        x = None if verdict == "infeasible" else self._mended(cost, program.x)
        proved, bound = verdict == "optimal", program.mixed_bound
        if x is None:
            second = MixedProgram.of(cost / size, *rows, bounds, self.whole)
            solution = second.solve(max(deadline.left, FIRST_SECONDS))
            if solution.x is None and solution.proved:
                return None
            if solution.x is None:
                raise _none_in_time()
            x, proved, bound = self._mended(cost, solution.x), solution.proved, solution.bound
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
        rows = self._rows(cost, (lower, upper), x)
        program = LinearProgram().load(cost / (np.abs(cost).max() or 1), *rows, (lower, upper))
        verdict = program.solve_mixed(
            self.whole, max(deadline.left, LEAST_SECONDS), x, nodes=nodes, lean=True
        )
        return self.completed(cost, program.x if verdict in ("optimal", "feasible") else x)

    def _rows(
        self, cost: Floats, bounds: tuple[Floats, Floats], known: Floats | None
    ) -> tuple[Sparse, tuple[Floats, Floats]]:
        """For a solver. They keep every decision that costs no more than a `known` one."""
        p = self.polyhedron
        matrix, sides = p.A, np.array([p.row_lower, p.row_upper])
        if p.matrix.big.any():
            ceiling = np.inf if known is None else cost @ known
            limits = np.hstack([sides, np.array([[-np.inf], [ceiling]])])
            box = implied_bounds(np.vstack([matrix, cost]), limits, np.array(bounds), self.whole)
            matrix, sides = with_small_m(
                matrix, sides, np.where(self.whole, bounds, box), p.matrix.big
            )
        return compress(matrix), (sides[0], sides[1])

    def _mended(self, cost: Floats, x: Floats) -> Floats | None:
        """As `completed`, but what has slipped through a big M may switch its variable on."""
        found, big = self.completed(cost, x), self.polyhedron.matrix.big
        if found is None and big.any():
            region, rounded = self.region, np.where(self.whole, x.round(), x)
            violated = region.slack(region.lift(rounded))[:, region.n :] < -SAME_POINT
            steps = np.sign((violated[0] * 1.0 - violated[1]) @ (self.polyhedron.A * big))
            found = self.completed(cost, rounded + steps)
        return found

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


def _vertex(simplex: Simplex, cost: Floats, box: Floats) -> Floats | None:
    z = simplex.vertex(cost * simplex.region.unit[: len(cost)], box)
    return None if z is None else simplex.region.decision(z)


def _none_in_time() -> InvalidProblem:
    return InvalidProblem(
        "unsupported",
        f"no feasible decision of the integer program was found in {FIRST_SECONDS} seconds; "
        "it may have none, or be too hard",
    )
