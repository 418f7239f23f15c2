"""Pyomo's `ConcreteModel`. A fixed variable stays one, with equal bounds."""

from collections.abc import Iterator
from typing import Any

from invlp.errors import BadInput
from invlp.tools.reader import Column, Reader, Row, Sense, Terms, nonlinear, refuse

# Every other kind of component that is active restricts the decision in a way of its own.
_HARMLESS = {"Block", "Constraint", "Objective", "Suffix", "Var"}


class Pyomo(Reader):
    def __init__(self, model: Any) -> None:
        from pyomo.core import Objective, Var

        super().__init__(model)
        if not model.is_constructed():
            raise BadInput("the model is abstract; give what its create_instance returns")
        self._variables = list(model.component_data_objects(Var, active=True))
        self._names = {id(each): each.name for each in self._variables}
        self._objectives = list(model.component_data_objects(Objective, active=True))
        refuse({"several active objectives": self._objectives[1:]})

    @property
    def sense(self) -> Sense:
        return "min" if all(each.is_minimizing() for each in self._objectives) else "max"

    def objective(self) -> Terms:
        return self._linear(self._objectives[0].expr, None)[0] if self._objectives else {}

    def _linear(self, expression: Any, row: Any) -> tuple[Terms, float]:
        from pyomo.repn import generate_standard_repn

        found = generate_standard_repn(expression, quadratic=False)
        if not found.is_linear():
            raise nonlinear("the objective" if row is None else f"the constraint {row.name!r}")
        for each in found.linear_vars:
            if id(each) not in self._names:
                raise BadInput(f"the variable {each.name!r} is used, but is in no active block")
        terms = zip(found.linear_vars, found.linear_coefs, strict=True)
        return {self._names[id(each)]: float(value) for each, value in terms}, found.constant

    def _columns(self) -> Iterator[Column]:
        from pyomo.core.base.component import ActiveComponent

        kinds = (
            each.ctype.__name__
            for each in self.model.component_objects(active=True)
            if isinstance(each, ActiveComponent)
        )
        refuse({f"a component of the kind {kind}": kind not in _HARMLESS for kind in kinds})
        for each in self._variables:
            name, whole = self._names[id(each)], each.is_integer()
            refuse({f"a special domain for {name!r}": not (whole or each.is_continuous())})
            lower, upper = (each.value, each.value) if each.fixed else each.bounds
            yield Column(name, lower, upper, whole)

    def _rows(self) -> Iterator[Row]:
        from pyomo.core import Constraint

        for row in self.model.component_data_objects(Constraint, active=True):
            terms, constant = self._linear(row.body, row)
            lower, upper = (None if side is None else side - constant for side in (row.lb, row.ub))
            yield Row(row.name, terms, lower, upper)
