"""The optimum of a model under its reference, found without invlp's solvers."""

import numpy as np
from scipy.optimize import milp

from invlp.files.models import ModelOptions, read_model
from solvers import Polyhedron


def read(text, **options):
    body = text.encode() if isinstance(text, str) else text
    return read_model(body, ModelOptions(name="m", reference=True, **options))


def arrays(spec):
    def limits(parts, side, default):
        values = (getattr(part, side) for part in parts)
        values = (
            getattr(p, "equals", None) if v is None else v
            for p, v in zip(parts, values, strict=True)
        )
        return [default if value is None else value for value in values]

    names, rows, columns = spec.variable_names, spec.constraints, spec.columns
    shape = Polyhedron(
        np.reshape([[row.coefficients.get(n, 0) for n in names] for row in rows], (-1, len(names))),
        *(limits(rows, "lower", -np.inf), limits(rows, "upper", np.inf)),
        *(limits(columns, "lower", -np.inf), limits(columns, "upper", np.inf)),
        [index for index, column in enumerate(columns) if column.integer],
    )
    return shape, np.array([spec.prior.reference[name] for name in names])


def optimum(spec):
    (p, cost), sign = arrays(spec), -1 if spec.sense == "max" else 1
    result = milp(
        sign * cost,
        integrality=np.isin(np.arange(p.n), p.integer),
        bounds=(p.lower, p.upper),
        constraints=(p.A, p.row_lower, p.row_upper),
        options={"mip_rel_gap": 0},
    )
    assert result.success, result.message
    return sign * result.fun
