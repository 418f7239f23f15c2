"""A linear program whose numbers depend on inputs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from solvers.arrays import Floats, Sparse, checked, csr, row_of_entries
from solvers.errors import InvalidProblem
from solvers.geometry.criteria import Criteria
from solvers.geometry.matrix import Matrix
from solvers.geometry.scaled import Scaled
from solvers.problem.inputs import InputSpace
from solvers.problem.polyhedron import Polyhedron

KEPT_SIDES = 10_000  # in all the polyhedra that a program keeps, for inputs that give them again


@dataclass(frozen=True)
class Term:
    """Adds `factor` times an input to one number of a polyhedron.

    `part` is "A" (at `row` and `column`), "row_lower" or "row_upper" (at `row`), or "lower" or
    "upper" or "offset" (at `column`), or "criteria" (at `row` and `column`). `input` counts on past
    the inputs themselves to their indicators.
    """

    part: str
    input: int
    factor: float = 1.0
    row: int = 0
    column: int = 0


class Program:
    """The polyhedron `base` plus its `terms`, for any values of the `inputs`."""

    def __init__(self, base: Polyhedron, terms: Sequence[Term], inputs: InputSpace) -> None:
        # The offset is the last row of the criteria.
        terms = [
            replace(term, part="criteria", row=base.weights) if term.part == "offset" else term
            for term in terms
        ]
        self.base, self.terms, self.inputs = base, tuple(terms), inputs
        self._criteria = _VaryingCriteria(base, [t for t in terms if t.part == "criteria"], inputs)
        terms = [term for term in terms if term.part != "criteria"]
        parts = [base.A.ravel(), base.lower, base.row_lower, base.upper, base.row_upper]
        self._numbers = np.concatenate(parts)
        self._places = np.array([self._place(term) for term in terms], dtype=np.intp)
        self._sources = np.array([term.input for term in terms], dtype=np.intp)
        self._factors = checked("a term's factor", [term.factor for term in terms], (None,))
        self._skipped = 0 if any(term.part == "A" for term in terms) else base.A.size
        self._kept: dict[bytes, Polyhedron] = {}

    @cached_property
    def columns(self) -> Sparse:
        """1 where an input (the row) is part of a coefficient of a variable (the column)."""
        terms = (term for term in self.terms if term.part in ("A", "criteria"))
        pairs = sorted({(int(self.inputs.sources[term.input]), term.column) for term in terms})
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
        if not valid or not 0 <= term.input < self.inputs.width:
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
        values = self.inputs.features(checked("the inputs", values, (self.inputs.size,)))
        (rows, lower, upper), criteria = self._arrays(values), self._criteria.at(values)
        if rows is not self.base.A:
            polyhedron = self.base.with_sides(lower, upper, criteria)
            polyhedron.A = checked("A", rows, rows.shape)
            polyhedron.matrix = Matrix(polyhedron.A, polyhedron.integer)
            return polyhedron
        if (kept := self._kept.get(key := lower.tobytes() + upper.tobytes())) is not None:
            return kept.with_criteria(criteria)
        if len(self._kept) * len(lower) > KEPT_SIDES:
            self._kept.clear()
        polyhedron = self.base.with_sides(lower, upper, criteria)
        self._kept[key] = polyhedron
        return polyhedron

    def scaled_at(self, values: Floats, unit: Floats | None) -> Scaled:
        """The same without checks and with given units, for searches that try many inputs."""
        values = self.inputs.features(values)
        rows, lower, upper = self._arrays(values)
        matrix = self.base.matrix if rows is self.base.A else Matrix(rows, self.base.integer)
        return Scaled(matrix, lower, upper, unit, self._criteria.at(values))


class Listed(Program):
    """Given polyhedra as a program. Its one input is the place of one among them."""

    def __init__(self, polyhedra: Sequence[Polyhedron]) -> None:
        base = max(polyhedra, key=lambda each: len(each.integer))
        super().__init__(base, (), InputSpace([0], [len(polyhedra) - 1], [0]))
        self._polyhedra = polyhedra

    def at(self, values: ArrayLike) -> Polyhedron:
        return self._polyhedra[int(np.asarray(values)[0])]

    def scaled_at(self, values: Floats, unit: Floats | None) -> Scaled:
        return self.at(values).scaled


class _VaryingCriteria:
    """The base's criteria plus their terms. All results have entries in the same places."""

    def __init__(self, base: Polyhedron, terms: Sequence[Term], inputs: InputSpace) -> None:
        self._base, self._varies = base.criteria, bool(terms)
        if not terms:
            return
        fixed, (k, n) = base.criteria.matrix, (base.weights + base.criteria.offset, base.n)
        for term in terms:
            inside = 0 <= term.row < k and 0 <= term.column < n and 0 <= term.input < inputs.width
            if fixed is None or not inside:
                raise InvalidProblem("bad_value", f"{term} points outside the program")
        assert fixed is not None
        own, added = (
            row_of_entries(fixed) * n + fixed.indices,
            [t.row * n + t.column for t in terms],
        )
        cells, places = np.unique(np.append(own, added), return_inverse=True)
        self._constants = np.bincount(places[: len(own)], fixed.data, len(cells))
        factors = checked("a term's factor", [term.factor for term in terms], (None,))
        where = places[len(own) :], [term.input for term in terms]
        self._slopes = sparse.csr_array((factors, where), shape=(len(cells), inputs.width))
        pattern = csr(np.ones(len(cells)), cells % n, np.searchsorted(cells // n, range(k + 1)), n)
        self._pattern = Criteria(pattern, offset=base.criteria.offset)

    def at(self, features: Floats) -> Criteria:
        if not self._varies:
            return self._base
        return self._pattern.with_entries(self._constants + self._slopes @ features)
