"""A linear program whose numbers depend on inputs."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from solvers.arrays import Floats, Sparse, checked
from solvers.errors import InvalidProblem
from solvers.geometry.matrix import Matrix
from solvers.geometry.scaled import Scaled
from solvers.problem.inputs import InputSpace
from solvers.problem.polyhedron import Polyhedron


@dataclass(frozen=True)
class Term:
    """Adds `factor` times an input to one number of a polyhedron.

    `part` is "A" (at `row` and `column`), "row_lower" or "row_upper" (at `row`), or "lower" or
    "upper" (at `column`).
    """

    part: str
    input: int
    factor: float = 1.0
    row: int = 0
    column: int = 0


class Program:
    """The polyhedron `base` plus its `terms`, for any values of the `inputs`."""

    def __init__(self, base: Polyhedron, terms: Sequence[Term], inputs: InputSpace) -> None:
        self.base, self.terms, self.inputs = base, tuple(terms), inputs
        parts = [base.A.ravel(), base.lower, base.row_lower, base.upper, base.row_upper]
        self._numbers = np.concatenate(parts)
        self._places = np.array([self._place(term) for term in terms], dtype=np.intp)
        self._sources = np.array([term.input for term in terms], dtype=np.intp)
        self._factors = checked("a term's factor", [term.factor for term in terms], (None,))
        self._skipped = 0 if any(term.part == "A" for term in terms) else base.A.size

    @cached_property
    def columns(self) -> Sparse:
        """1 where an input (the row) is part of a coefficient of a variable (the column)."""
        pairs = sorted({(term.input, term.column) for term in self.terms if term.part == "A"})
        places = np.array(pairs, dtype=np.intp).reshape(-1, 2).T
        shape = self.inputs.size, self.base.n
        return sparse.csr_array((np.ones(len(pairs)), tuple(places)), shape=shape)

    def _place(self, term: Term) -> int:
        m, n = self.base.A.shape
        row, column = 0 <= term.row < m, 0 <= term.column < n
        valid, place = {
            "A": (row and column, term.row * n + term.column),
            "lower": (column, m * n + term.column),
            "row_lower": (row, m * n + n + term.row),
            "upper": (column, m * n + n + m + term.column),
            "row_upper": (row, m * n + 2 * n + m + term.row),
        }.get(term.part, (False, 0))
        if not valid or not 0 <= term.input < self.inputs.size:
            raise InvalidProblem("bad_value", f"{term} points outside the program")
        return int(place)

    def _arrays(self, values: Floats) -> tuple[Floats, Floats, Floats]:
        """The matrix, which is the base's own if no input is in it, and the two sides."""
        (m, n), skipped = self.base.A.shape, self._skipped
        added = self._factors * values[self._sources]
        numbers = self._numbers[skipped:]
        numbers = numbers + np.bincount(self._places - skipped, added, len(numbers))
        lower, upper = numbers[m * n - skipped :].reshape(2, -1)
        return self.base.A if skipped else numbers[: m * n].reshape(m, n), lower, upper

    def at(self, values: ArrayLike) -> Polyhedron:
        n = self.base.n
        rows, lower, upper = self._arrays(checked("the inputs", values, (self.inputs.size,)))
        if rows is self.base.A:
            return self.base.with_sides(lower, upper)
        return Polyhedron(rows, lower[n:], upper[n:], lower[:n], upper[:n], self.base.integer)

    def scaled_at(self, values: Floats, unit: Floats | None) -> Scaled:
        """The same without checks and with given units, for searches that try many inputs."""
        rows, lower, upper = self._arrays(values)
        return Scaled(self.base.matrix if rows is self.base.A else Matrix(rows), lower, upper, unit)
