"""What is read from a tool's model, whichever tool it is."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from invlp.core.names import Names
from invlp.errors import BadInput, InvlpError
from invlp.files.programs.spelling import unused

Terms = dict[str, float]
Sense = Literal["min", "max"]

_INFINITE = 1e20  # from where on the solvers take a number for no limit


class Column(NamedTuple):
    name: str
    lower: float | None
    upper: float | None
    integer: bool


class Row(NamedTuple):
    name: str | None
    terms: Terms
    lower: float | None
    upper: float | None


@dataclass(frozen=True)
class Region:
    """Variables and constraints by name, as the fields of a model."""

    variables: dict[str, dict[str, Any]]
    constraints: dict[str, dict[str, Any]]

    def fields(self) -> dict[str, Any]:
        return {key: list(each.values()) for key, each in vars(self).items()}


class Reader(ABC):
    """Its methods raise `BadInput` for whatever a linear program with integers cannot state."""

    def __init__(self, model: Any) -> None:
        self.model = model

    @property
    @abstractmethod
    def sense(self) -> Sense: ...

    @abstractmethod
    def objective(self) -> Terms:
        """By variable. A constant changes no decision, and is left out."""

    @abstractmethod
    def _columns(self) -> Iterable[Column]: ...

    @abstractmethod
    def _rows(self) -> Iterable[Row]: ...

    def region(self) -> Region:
        columns = list(self._columns())
        if not Names("variable", (column.name for column in columns)):
            raise BadInput("the model has no variables")
        variables = {
            name: {"name": name, "lower": _side(lower, -1), "upper": _side(upper, 1)}
            | ({"integer": True} if integer else {})
            for name, lower, upper, integer in columns
        }
        constraints, taken = {}, set[str]()
        for number, row in enumerate(self._rows(), 1):
            name = unused((row.name or f"c{number}")[:240], taken)
            lower, upper = _side(row.lower, -1), _side(row.upper, 1)
            sides = {"equals": lower} if lower == upper else {"lower": lower, "upper": upper}
            if sides := {key: side for key, side in sides.items() if side is not None}:
                terms = {key: float(value) for key, value in row.terms.items() if value}
                constraints[name] = {"name": name, "coefficients": terms} | sides
        return Region(variables, constraints)


@contextmanager
def readable() -> Iterator[None]:
    """A tool raises errors of its own for a model that is unfinished."""
    try:
        yield
    except InvlpError:
        raise
    except Exception as error:
        raise BadInput(f"the model cannot be read: {error!r}", code="bad_model") from error


def _side(value: float | None, sign: int) -> float | None:
    return None if value is None or sign * value >= _INFINITE else float(value)


def one_sided(name: str | None, terms: Terms, way: str, side: float) -> Row:
    """`way` starts with <, > or =."""
    return Row(
        name, terms, -math.inf if way[0] == "<" else side, math.inf if way[0] == ">" else side
    )


def matrix_rows(matrix: Any, names: Sequence[str]) -> Iterator[Terms]:
    """Of a sparse matrix, whose columns have these names."""
    matrix = matrix.tocsr()
    matrix.sum_duplicates()
    entries = list(zip([names[j] for j in matrix.indices], matrix.data.tolist(), strict=True))
    for start, end in zip(matrix.indptr[:-1], matrix.indptr[1:], strict=True):
        yield dict(entries[start:end])


def nonlinear(what: str) -> BadInput:
    return BadInput(
        f"{what} is not linear; invlp learns from linear programs, with integer variables if need "
        "be, so state it in linear pieces",
        code="not_linear",
    )


def refuse(found: dict[str, object]) -> None:
    """Each key says in words what the model has, if its value is true."""
    for what in (what for what, present in found.items() if present):
        raise BadInput(
            f"the model has {what}, which invlp cannot read; state the same with one objective, "
            "linear constraints and integer variables",
            code="unsupported",
        )
