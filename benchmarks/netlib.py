"""The round trip on two Netlib programs: import, vary, observe with noise, learn and predict.

The learner is told nothing about the objective. The files are not part of invlp: put afiro.mps
and adlittle.mps in a folder, and name it in NETLIB_DIR.
"""

import itertools
import os
from pathlib import Path
from typing import Any

import numpy as np

import invlp
import solvers
from app.demo.decider import Decider
from invlp.model import Model
from invlp.schemas import Setting

FOLDER = Path(os.environ.get("NETLIB_DIR", Path(__file__).parents[2] / "shared" / "data"))
PROGRAMS = ("afiro", "adlittle")
SAMPLES, HELD_OUT = 10, 100
SAME = 1e-6  # relative


def imported(path: Path, ties: str = "forbid") -> tuple[Model, dict[str, float]]:
    """The program with each nonzero right-hand side as an input, and its own objective."""
    plain = Model(path, reference=True).spec
    assert isinstance(plain.prior.reference, dict)
    marks = [f"rhs:{row.name}" for row in plain.constraints if row.lower or row.upper or row.equals]
    return Model(path, inputs=marks, ties=ties), plain.prior.reference


def _at(model: Model, inputs: dict[str, float | str]) -> solvers.Polyhedron:
    return model.polyhedron(model.conditions(Setting(inputs=inputs)))


def _observed(decider: Decider, count: int) -> list[dict[str, Any]]:
    situations = (decider.situation() for _ in range(count))
    return [{"inputs": each, "observations": decider.observe(each, SAMPLES)} for each in situations]


def _score(
    fit: invlp.LocalFit, tests: list[dict[str, float | str]], cost: np.ndarray[Any, Any]
) -> dict[str, float]:
    """Both objectives have ties, so a prediction can be optimal without being the same."""
    same, gaps = [], []
    for inputs in tests:
        best = solvers.solve(_at(fit.model, inputs), cost)
        predicted = np.array(list(fit.predict(inputs).decision.values()))
        same.append(np.abs(predicted - best).max() <= SAME * np.abs(best).max())
        gaps.append(abs(cost @ (predicted - best)) / abs(cost @ best))
    return {
        "same_decision": float(np.mean(same)),
        "optimal_decision": float(np.mean(np.array(gaps) <= SAME)),
        "mean_objective_gap": float(np.mean(gaps)),
    }


def round_trip(
    path: Path, ties: str, noise: float, counts: list[int], held_out: int
) -> dict[str, Any]:
    """The quality of the predictions after each of `counts` experiments."""
    model, objective = imported(path, ties)
    decider, cost = Decider(model, objective, noise), model.variables.vector(objective, "objective")
    tests = [decider.situation() for _ in range(held_out)]
    experiments, fit, curve = _observed(decider, max(counts)), invlp.fit(model), []
    for before, count in zip([0, *counts], counts, strict=False):
        status = fit.tell(experiments[before:count]).estimate.status
        curve.append({"experiments": count, "status": status} | _score(fit, tests, cost))
    tight = (
        test.active(solvers.solve(test, cost)) for test in (_at(model, each) for each in tests)
    )
    return {
        "program": path.stem,
        "ties": ties,
        "noise": noise,
        "variables": len(model.variables),
        "constraints": len(model.constraints),
        "inputs": len(model.inputs),
        "held_out": held_out,
        "active_sets_held_out": len({(*a.rows, -1, *a.lower, -1, *a.upper) for a in tight}),
        "curve": curve,
    }


def run(quick: bool) -> dict[str, Any]:
    paths = [FOLDER / f"{name}.mps" for name in PROGRAMS]
    if not all(path.exists() for path in paths):
        return {"skipped": "put afiro.mps and adlittle.mps in a folder, and name it in NETLIB_DIR"}
    if quick:
        return {"runs": [round_trip(path, "allow", 0.01, [1, 10], 20) for path in paths]}
    settings = itertools.product(paths, ("allow", "forbid"), (0.01, 0.1))
    return {"runs": [round_trip(*setting, [1, 10, 100], HELD_OUT) for setting in settings]}
