"""Variables, constraints, criteria and an offset as arrays: a model's, or one experiment's own."""

import itertools
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import orjson

import solvers
from invlp.core.inputs import Inputs
from invlp.core.names import Floats, Names
from invlp.limits import Limits
from invlp.schemas import Affine, Constraint, ModelSpec, ProgramSpec, Quantity, Restriction


def sides(row: Constraint) -> tuple[Quantity | None, Quantity | None]:
    return (row.lower, row.upper) if row.equals is None else (row.equals, row.equals)


def with_names(constraints: list[Constraint]) -> list[Constraint]:
    taken = {row.name for row in constraints}

    def name(number: int) -> str:
        return next(n for k in itertools.count() if (n := f"c{number}{'_' * k}") not in taken)

    return [
        row if row.name else row.model_copy(update={"name": name(number)})
        for number, row in enumerate(constraints, 1)
    ]


def check_size(spec: ModelSpec | ProgramSpec, criteria: int, limits: Limits) -> None:
    n = len(spec.variables)
    limits.require("max_variables", n, "variables")
    entries = [*(row.coefficients for row in spec.constraints), *spec.criteria.values()]
    limits.require("max_nonzeros", sum(map(len, entries)), "nonzeros")
    limits.require("max_cells", (len(spec.constraints) + criteria) * n, "rows times variables")


def arrays(
    spec: ModelSpec | ProgramSpec, variables: Names, weights: Names, inputs: Inputs
) -> tuple[dict[str, Any], list[solvers.Term]]:
    """The arguments of a polyhedron with the constant numbers, and the terms that inputs add."""
    terms: list[solvers.Term] = []

    def constant(value: Quantity | None, field: str, part: str, row: int, column: int) -> float:
        if value is None:
            return -np.inf if part.endswith("lower") else np.inf
        if not isinstance(value, str | Affine):
            return value
        factors = {value: 1.0} if isinstance(value, str) else value.inputs
        for name, factor in factors.items():
            terms.append(solvers.Term(part, inputs.feature(name, field), factor, row, column))
        return 0.0 if isinstance(value, str) else value.constant

    def fill(row: Any, values: dict[str, Quantity], field: str, part: str, place: int) -> None:
        for name, value in values.items():
            j = variables.place(name, field)
            plain = isinstance(value, float)
            row[j] = value if plain else constant(value, f"{field}.{name}", part, place, j)

    m, n, columns = len(spec.constraints), len(variables), spec.columns
    matrix, limits, bounds = np.zeros((m, n)), np.empty((2, m)), np.empty((2, n))
    for j, variable in enumerate(columns):
        bounds[0, j] = constant(variable.lower, f"variables[{j}].lower", "lower", 0, j)
        bounds[1, j] = constant(variable.upper, f"variables[{j}].upper", "upper", 0, j)
    for i, row in enumerate(spec.constraints):
        field, (lower, upper) = f"constraints[{i}]", sides(row)
        fill(matrix[i], row.coefficients, f"{field}.coefficients", "A", i)
        limits[0, i] = constant(lower, field, "row_lower", i, 0)
        limits[1, i] = constant(upper, field, "row_upper", i, 0)
    weighted = weights is not variables
    criteria, offset = np.zeros((len(weights) * weighted, n)), np.zeros(n)
    for name, values in spec.criteria.items():
        k = weights.place(name, "criteria")
        fill(criteria[k], values, f"criteria.{name}", "criteria", k)
    fill(offset, spec.offset, "offset", "offset", 0)
    return {
        "A": matrix,
        "row_lower": limits[0],
        "row_upper": limits[1],
        "lower": bounds[0],
        "upper": bounds[1],
        "integer": [j for j, variable in enumerate(columns) if variable.integer],
        "criteria": criteria if weighted else None,
        "offset": offset if spec.offset else None,
    }, terms


class OwnProgram(solvers.Polyhedron):
    """The program of one experiment or prediction, with its names. `stored` is it as JSON."""

    def __init__(self, spec: ProgramSpec, weights: Names) -> None:
        self.variables = Names("variable", spec.variable_names, "program")
        rows = with_names(spec.constraints)
        self.constraints = Names("constraint", (str(row.name) for row in rows), "program")
        super().__init__(**arrays(spec, self.variables, weights, Inputs({}))[0])
        # With sorted keys, equal programs are stored alike whatever wrote their JSON.
        fields = spec.model_dump(exclude_defaults=True)
        self.stored = orjson.dumps(fields, option=orjson.OPT_SORT_KEYS)


def stored_variables(stored: bytes) -> Sequence[str]:
    """The names of a stored program's variables."""
    return [v if isinstance(v, str) else v["name"] for v in orjson.loads(stored)["variables"]]


def restrictions(
    rows: list[Restriction], place: Callable[[str, str], int], width: int, field: str
) -> tuple[Floats, Floats, Floats]:
    matrix = np.zeros((len(rows), width))
    for i, row in enumerate(rows):
        for name, value in row.coefficients.items():
            matrix[i, place(name, f"{field}[{i}].coefficients")] = value
    lower, upper = np.array([sides(row) for row in rows], dtype=float).reshape(-1, 2).T
    return matrix, np.fmax(lower, -np.inf), np.fmin(upper, np.inf)
