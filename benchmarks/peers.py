"""invopt's first-order method on the binary study. It is optional: the extra `peers`."""

import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np

from examples.studies.study import Floats, Study

PENALTIES = (0.001, 0.01, 0.1)  # on the cost's norm
STEPS = 500


def invopt_costs(study: Study, experiments: Sequence[dict[str, Any]]) -> list[Floats]:
    """One for each penalty, by the augmented suboptimality loss. None without invopt."""
    try:
        import invopt
    except ImportError:
        return []
    model, dataset = study.model, []
    corners = np.array(list(itertools.product((0.0, 1.0), repeat=len(model.variables))))
    for each in experiments:
        polyhedron = model.program.at(model.inputs.point(each["inputs"], "inputs"))
        feasible = corners[(corners @ polyhedron.A.T <= polyhedron.row_upper).all(axis=1)]
        dataset.append((feasible, np.array(each["observations"][0])))

    def augmented(cost: Floats, feasible: Floats, chosen: Floats) -> Floats:
        margins = np.linalg.norm(feasible - chosen, axis=1)
        return np.asarray(feasible[(feasible @ cost - margins).argmin()])

    def fit(penalty: float) -> Floats:
        start, options = np.zeros(corners.shape[1]), {"reg_param": penalty, "averaged": 2}
        return np.asarray(
            invopt.FOM(
                dataset,
                lambda _, x: x,
                start,
                augmented,
                lambda t: 2 / (penalty * (t + 2)),
                STEPS,
                **options,
            )
        )

    return list(map(fit, PENALTIES))
