"""A model's specification and its experiments, turned into the objects of `solvers`."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

import solvers
from invlp.core.inputs import Inputs
from invlp.core.names import Floats, Names, listed
from invlp.display.sheets import sizes
from invlp.errors import BadInput, InvlpError, TooLarge
from invlp.limits import Limits
from invlp.schemas import (
    Affine,
    Constraint,
    ModelSpec,
    Notice,
    PriorSpec,
    Quantity,
    Restriction,
    Setting,
)
from invlp.schemas.common import Observations


@contextmanager
def errors_at(place: str = "", *, failures: bool = False) -> Iterator[None]:
    """Turn the solvers' complaint into the user's error, and say where the cause stood.

    Their `failures` too, and any other exception, where no worker is there to be replaced for one.
    """
    prefix = f"{place}: " if place else ""
    try:
        yield
    except solvers.InvalidProblem as error:
        raise BadInput(f"{prefix}{error}", code=error.code) from None
    except BadInput as error:
        raise BadInput(prefix + error.detail, code=error.code, errors=error.errors) from None
    except Exception as error:
        if not failures or isinstance(error, InvlpError):
            raise
        cause = str(error) or type(error).__name__
        if isinstance(error, MemoryError):
            raise TooLarge(f"{prefix}there is not enough memory: {cause}") from error
        if isinstance(error, solvers.SolverFailure | np.linalg.LinAlgError | ArithmeticError):
            raise InvlpError(f"{prefix}a solver failed: {cause}", code="solver_failed") from error
        raise InvlpError(f"{prefix}invlp failed with {error!r}") from error


@dataclass(frozen=True, eq=False)
class Conditions:
    """A `Setting` as arrays. Each of `rows` is a row of A followed by its entry of b."""

    inputs: Floats
    rows: Floats


Arrays = tuple[Conditions, Floats]  # of one experiment, with a row for each sample


class CompiledModel:
    """A specification, checked and turned into arrays. `invlp.Model` reads one from a file.

    `spec` is the one given, spelt out: variables as objects and constraints with names.
    `weights` names what is learned: the criteria, or else the variables.
    """

    def __init__(self, spec: ModelSpec, limits: Limits, *, new: bool = True) -> None:
        self.limits = limits
        self.warnings: list[Notice] = []
        if new:  # A stored model must go on working after a limit is lowered.
            self._check_size(spec)
        self.variables = Names("variable", spec.variable_names)
        self.inputs = Inputs(spec.inputs)
        self.weights = Names("criterion", spec.criteria) if spec.criteria else self.variables
        if shared := sorted(set(self.variables) & set(self.inputs)):
            raise BadInput(
                f"inputs: {listed(shared)} also names a variable; give each its own name",
                code="duplicate_name",
            )
        constraints = _with_names(spec.constraints)
        self.constraints = Names("constraint", (str(row.name) for row in constraints))
        prior = spec.prior
        if prior.reference is not None:
            reference = self.weights.vector(prior.reference, "prior.reference")
            prior = prior.model_copy(update={"reference": self.weights.named(reference)})
        self.spec = spec.model_copy(
            update={"variables": spec.columns, "constraints": constraints, "prior": prior}
        )
        self.prior = self._prior()
        with errors_at():
            self.program = self._program()

    def __repr__(self) -> str:
        return f"Model {self.spec.name!r}: {sizes(self.spec)}, behavior {self.spec.behavior}"

    def with_spec(self, spec: ModelSpec) -> Self:
        return type(self)(spec, self.limits)

    def with_prior(self, prior: PriorSpec) -> Self:
        return self.with_spec(self.spec.model_copy(update={"prior": prior}))

    def learner(self) -> solvers.Learner:
        """A new one, with no experiments."""
        spec = self.spec
        with errors_at("prior"):
            return solvers.Learner(
                len(self.variables),
                sense=spec.sense,
                prior=self.prior,
                loss=spec.loss,
                ties=spec.ties,
                method=spec.method,
                time_limit=spec.time_limit,
                behavior=spec.behavior,
                criteria=len(spec.criteria) or None,
            )

    @cached_property
    def _checker(self) -> solvers.Learner:
        return self.learner()

    def check(self) -> None:
        """Refuse a model that no experiment could be posted to. Doubts join its `warnings`."""
        checker = self._checker
        with errors_at():
            if self.inputs:
                if (reason := checker.check_program(self.program)) is not None:
                    message = f"Experiments can be added, but none can be suggested: {reason}."
                    self.warnings = [w for w in self.warnings if w.code != "no_feasible_input"]
                    self.warnings.append(Notice(code="no_feasible_input", message=message))
            else:
                self.program.base.check_feasible()
                if len(self.program.base.integer):
                    checker.check(self.program.base)

    def check_experiment(self, experiment: solvers.Experiment) -> None:
        polyhedron = experiment.polyhedron
        with errors_at():
            if self.spec.method == "search" and polyhedron.boxed and not len(polyhedron.integer):
                polyhedron.check_feasible()  # Nothing else can be wrong, so no learner is built.
            else:
                self._checker.check(experiment)

    def conditions(self, setting: Setting) -> Conditions:
        inputs = self.inputs.point(setting.inputs, "inputs")
        rows, sides, n = setting.A or [], setting.b or [], len(self.variables)
        if len(rows) != len(sides):
            raise BadInput(
                f"b: its length is {len(sides)}, expected {len(rows)}: one for each row of A",
                code="wrong_length",
            )
        cells = (len(rows) + len(self.constraints)) * n
        self.limits.require("max_cells", cells, "rows times variables")
        for index, row in enumerate(rows):
            self.variables.ordered(row, f"A[{index}]")
        matrix = np.array(rows, dtype=float).reshape(len(rows), n)
        self.limits.require("max_nonzeros", int(np.count_nonzero(matrix)), "nonzeros in A")
        return Conditions(inputs, np.column_stack([matrix, sides]))

    def samples(self, observations: Observations) -> Floats:
        """One row for each observation, with NaN for what was not observed."""
        self.limits.require("max_samples", len(observations), "observations of one experiment")
        cells = len(observations) * len(self.variables)
        self.limits.require("max_cells", cells, "observations times variables")
        rows = [
            self.variables.ordered(values, f"observations[{index}]")
            for index, values in enumerate(observations)
        ]
        samples = np.array(rows, dtype=float)
        if np.isnan(samples).all():
            raise BadInput("observations: nothing was observed; give at least one value")
        return samples

    def polyhedron(self, conditions: Conditions) -> solvers.Polyhedron:
        with errors_at():
            polyhedron, rows = self.program.at(conditions.inputs), conditions.rows
            return polyhedron.with_rows(rows[:, :-1], rows[:, -1]) if len(rows) else polyhedron

    def experiment(self, conditions: Conditions, samples: Floats) -> solvers.Experiment:
        with errors_at():
            return solvers.Experiment(self.polyhedron(conditions), samples)

    def range_warnings(self, inputs: Sequence[Floats]) -> list[Notice]:
        """About inputs outside their ranges, in any of these settings."""
        space, values = self.program.inputs, np.array(inputs)
        outside = ((values < space.low) | (values > space.high)).any(axis=0)
        names = [self.inputs[place] for place in np.flatnonzero(outside)]
        if not names:
            return []
        message = f"Outside the stated range, and used all the same: {listed(names)}."
        return [Notice(code="input_out_of_range", message=message)]

    def _check_size(self, spec: ModelSpec) -> None:
        require, n = self.limits.require, len(spec.variables)
        inputs = len(spec.inputs) + sum(map(len, spec.categories.values()))
        require("max_variables", n, "variables")
        require("max_inputs", inputs, "inputs")
        require("max_time_limit", spec.time_limit, "time_limit")
        rows = [*spec.constraints, *spec.prior.constraints, *spec.input_constraints]
        entries = [*(row.coefficients for row in rows), *spec.criteria.values()]
        require("max_nonzeros", sum(map(len, entries)), "nonzeros")
        require("max_variables", len(spec.criteria), "criteria")
        cells = (len(spec.constraints) + len(spec.criteria)) * n
        cells += len(spec.prior.constraints) * (len(spec.criteria) or n)
        require("max_cells", cells + len(spec.input_constraints) * inputs, "rows times variables")

    def _prior(self) -> solvers.Prior:
        prior, weights = self.spec.prior, self.weights
        sign: str | list[str | None] | None
        if isinstance(prior.sign, dict):
            words = {weights.place(name, "prior.sign"): word for name, word in prior.sign.items()}
            sign = [words.get(place) for place in range(len(weights))]
        else:
            sign = prior.sign
        known = {weights.place(name, "prior.known"): cost for name, cost in prior.known.items()}
        rows = _restrictions(prior.constraints, weights.place, len(weights), "prior.constraints")
        reference = weights.vector(prior.reference, "prior") if prior.reference else None
        return solvers.Prior(sign, known, *rows, reference)

    def _program(self) -> solvers.Program:
        terms: list[solvers.Term] = []

        def constant(value: Quantity | None, field: str, part: str, row: int, column: int) -> float:
            """The constant part of a number; the part that varies goes to `terms`."""
            if value is None:
                return -np.inf if part.endswith("lower") else np.inf
            if not isinstance(value, str | Affine):
                return value
            factors = {value: 1.0} if isinstance(value, str) else value.inputs
            for name, factor in factors.items():
                terms.append(
                    solvers.Term(part, self.inputs.feature(name, field), factor, row, column)
                )
            return 0.0 if isinstance(value, str) else value.constant

        m, n = len(self.constraints), len(self.variables)
        matrix, sides, bounds = np.zeros((m, n)), np.empty((2, m)), np.empty((2, n))
        for j, variable in enumerate(self.spec.columns):
            bounds[0, j] = constant(variable.lower, f"variables[{j}].lower", "lower", 0, j)
            bounds[1, j] = constant(variable.upper, f"variables[{j}].upper", "upper", 0, j)
        for i, row in enumerate(self.spec.constraints):
            field = f"constraints[{i}]"
            for name, value in row.coefficients.items():
                j = self.variables.place(name, f"{field}.coefficients")
                matrix[i, j] = constant(value, f"{field}.coefficients.{name}", "A", i, j)
            lower, upper = _sides(row)
            sides[0, i] = constant(lower, field, "row_lower", i, 0)
            sides[1, i] = constant(upper, field, "row_upper", i, 0)
        criteria = np.zeros((len(self.spec.criteria), n))
        for k, (criterion, coefficients) in enumerate(self.spec.criteria.items()):
            field = f"criteria.{criterion}"
            for name, value in coefficients.items():
                j = self.variables.place(name, field)
                criteria[k, j] = constant(value, f"{field}.{name}", "criteria", k, j)
        integer = [j for j, variable in enumerate(self.spec.columns) if variable.integer]
        weighted = criteria if self.spec.criteria else None
        base = solvers.Polyhedron(
            matrix, sides[0], sides[1], bounds[0], bounds[1], integer, weighted
        )
        return solvers.Program(base, terms, self._space())

    def _space(self) -> solvers.InputSpace:
        inputs, names = list(self.spec.inputs.values()), self.inputs
        rows = self.spec.input_constraints
        return solvers.InputSpace(
            [each.range[0] for each in inputs],
            [each.range[1] for each in inputs],
            [place for place, each in enumerate(inputs) if each.integer],
            {place: each.options for place, each in enumerate(inputs) if each.options},
            *_restrictions(rows, names.feature, len(names.features), "input_constraints"),
            names.indicators,
        )


def _sides(row: Constraint) -> tuple[Quantity | None, Quantity | None]:
    return (row.lower, row.upper) if row.equals is None else (row.equals, row.equals)


def _with_names(constraints: list[Constraint]) -> list[Constraint]:
    taken = {row.name for row in constraints}

    def name(number: int) -> str:
        return next(n for k in itertools.count() if (n := f"c{number}{'_' * k}") not in taken)

    return [
        row if row.name else row.model_copy(update={"name": name(number)})
        for number, row in enumerate(constraints, 1)
    ]


def _restrictions(
    rows: list[Restriction], place: Callable[[str, str], int], width: int, field: str
) -> tuple[Floats, Floats, Floats]:
    matrix = np.zeros((len(rows), width))
    for i, row in enumerate(rows):
        for name, value in row.coefficients.items():
            matrix[i, place(name, f"{field}[{i}].coefficients")] = value
    lower, upper = np.array([_sides(row) for row in rows], dtype=float).reshape(-1, 2).T
    return matrix, np.fmax(lower, -np.inf), np.fmin(upper, np.inf)
