"""invopt's first-order method, to compare with. It is optional: the extra `peers`."""

import itertools
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from examples.studies.study import Floats, Study

PENALTIES = (0.001, 0.01, 0.1)  # on the cost's norm
STEPS = 500
STEP_SIZES, EPOCHS = (0.1, 0.3, 1.0), 5  # where each step is a call of the user's solver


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


def invopt_weights(
    history: Sequence[tuple[Any, Any]],
    names: Sequence[str],
    solve: Callable[[Any, dict[str, float]], Any],
    measure: Callable[[Any, Any], Sequence[float]],
) -> list[dict[str, float]]:
    """One set for each step size, by the suboptimality loss. None without invopt.

    `measure` gives a known cost and then the criteria. invopt has no offset, so the known cost
    gets a weight too, by which the others are divided. Each is counted in its mean size, and the
    steps are exponentiated, which keeps the weights positive.
    """
    try:
        import invopt
    except ImportError:
        return []
    sizes = np.abs([measure(*pair) for pair in history]).mean(axis=0)

    def weights(theta: Floats) -> dict[str, float]:
        known, *others = (theta / sizes).tolist()
        return {name: value / known for name, value in zip(names, others, strict=True)}

    def fit(size: float) -> dict[str, float]:
        np.random.seed(0)  # invopt shuffles with numpy's global generator
        theta = invopt.FOM(
            list(history),
            lambda situation, decision: measure(situation, decision) / sizes,
            np.ones(len(sizes)),
            lambda theta, situation: solve(situation, weights(theta)),
            lambda epoch: size / (epoch + 1),
            EPOCHS,
            Theta="nonnegative",
            step="exponentiated",
            regularizer="L1",
            batch_type="reshuffled",
            averaged=2,
        )
        return weights(theta)

    return list(map(fit, STEP_SIZES))
