"""python-mip's `Model`."""

from collections.abc import Iterator

from invlp.tools.reader import Column, Reader, Row, Sense, Terms, one_sided, refuse


class PythonMip(Reader):
    @property
    def sense(self) -> Sense:
        return "max" if self.model.sense == "MAX" else "min"

    def objective(self) -> Terms:
        terms = self.model.objective.expr.items() if self.model.num_cols else ()
        return {each.name: float(value) for each, value in terms}

    def _columns(self) -> Iterator[Column]:
        generated = self.model.lazy_constrs_generator
        refuse({"special ordered sets": self._sets(), "a generator of lazy constraints": generated})
        for each in self.model.vars:
            yield Column(each.name, each.lb, each.ub, each.var_type != "C")

    def _sets(self) -> int:
        """Only its solver knows of them."""
        solver = self.model.solver
        if type(solver).__name__ == "SolverCbc":
            from mip.cbc import cbclib

            return int(cbclib.Cbc_numberSOS(solver._model))
        return int(solver.get_int_attr("NumSOS")) if hasattr(solver, "get_int_attr") else 0

    def _rows(self) -> Iterator[Row]:
        names = [each.name for each in self.model.vars]
        for row in self.model.constrs:
            stated = row.expr
            terms = {names[each.idx]: value for each, value in stated.expr.items()}
            yield one_sided(row.name, terms, stated.sense, -stated.const)
