"""linopy's `Model`. An entry of an array is named by its coordinates, as in `pump[east,3]`."""

import itertools
from collections.abc import Iterator
from functools import cached_property
from typing import Any

from invlp.tools.reader import (
    Column,
    Reader,
    Row,
    Sense,
    Terms,
    matrix_rows,
    nonlinear,
    one_sided,
    refuse,
)

_MASKED = -1


def _names(arrays: Any) -> dict[int, str]:
    """By label."""
    found = {}
    for name, array in arrays.items():
        labels = array.labels
        axes = [list(map(_word, labels.get_index(axis))) for axis in labels.dims]
        for label, place in zip(labels.values.flat, itertools.product(*axes), strict=True):
            found[int(label)] = f"{name}[{','.join(place)}]" if place else name
    found.pop(_MASKED, None)
    return found


def _word(coordinate: object) -> str:
    return ",".join(map(str, coordinate)) if isinstance(coordinate, tuple) else str(coordinate)


class Linopy(Reader):
    @cached_property
    def _variables(self) -> dict[int, str]:
        return _names(self.model.variables)

    @cached_property
    def _matrices(self) -> Any:
        return self.model.matrices

    @cached_property
    def _scaling(self) -> Any:
        """The matrices are those for a solver, whose variables are the user's times this."""
        return getattr(self._matrices, "var_scaling", 1.0)

    @property
    def sense(self) -> Sense:
        return "max" if self.model.objective.sense == "max" else "min"

    def objective(self) -> Terms:
        if self.model.objective.is_quadratic:
            raise nonlinear("the objective")
        stated, terms = self.model.objective.expression, Terms()
        for label, value in zip(stated.vars.values.flat, stated.coeffs.values.flat, strict=True):
            if label != _MASKED:
                name = self._variables[label]
                terms[name] = terms.get(name, 0.0) + float(value)
        return terms

    def _columns(self) -> Iterator[Column]:
        found = self._matrices
        refuse(
            {
                "special ordered sets": len(getattr(self.model.variables, "sos", ())),
                "indicator constraints": len(getattr(self.model.constraints, "indicator", ())),
                "semi-continuous variables": "S" in found.vtypes,
            }
        )
        bounds = found.lb / self._scaling, found.ub / self._scaling
        for label, lower, upper, kind in zip(found.vlabels, *bounds, found.vtypes, strict=True):
            yield Column(self._variables[label], lower, upper, kind != "C")

    def _rows(self) -> Iterator[Row]:
        found, names = self._matrices, _names(self.model.constraints)
        if found.A is None:
            return
        columns = [self._variables[label] for label in found.vlabels]
        rows = matrix_rows(found.A.multiply(self._scaling), columns)
        for label, terms, way, side in zip(found.clabels, rows, found.sense, found.b, strict=True):
            yield one_sided(names[label], terms, way, side)
