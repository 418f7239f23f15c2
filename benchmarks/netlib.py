"""The round trip on two Netlib programs: import, vary, observe with noise, learn and predict.

The learner is told nothing about the objective. The files are not part of invlp: put afiro.mps
and adlittle.mps in a folder, and name it in NETLIB_DIR.
"""

import itertools
import os
from pathlib import Path
from typing import Any

import numpy as np

import solvers
from app.demo.decider import Decider
from invlp.files.models import ModelOptions, read_model
from invlp.files.reports import csv_header, csv_rows
from invlp.files.tables import Columns, read_table
from invlp.model import Model
from invlp.schemas import ModelSpec, Setting, validate

FOLDER = Path(os.environ.get("NETLIB_DIR", Path(__file__).parents[2] / "shared" / "data"))
PROGRAMS = ("afiro", "adlittle")
SAMPLES, HELD_OUT = 10, 100
SAME = 1e-6  # relative


def imported(path: Path, ties: str = "forbid") -> tuple[Model, dict[str, float]]:
    """The program with each nonzero right-hand side as an input, and its own objective."""
    body = path.read_bytes()
    plain, _ = read_model(body, ModelOptions(filename=path.name, reference=True))
    assert isinstance(plain.prior.reference, dict)
    marks = [f"rhs:{row.name}" for row in plain.constraints if row.lower or row.upper or row.equals]
    spec, _ = read_model(body, ModelOptions(filename=path.name, input=marks))
    return Model(validate(ModelSpec, dict(spec) | {"ties": ties})), plain.prior.reference


def _at(model: Model, inputs: dict[str, float | str]) -> solvers.Polyhedron:
    return model.polyhedron(model.conditions(Setting(inputs=inputs)))


def _observed(model: Model, decider: Decider, count: int) -> list[solvers.Experiment]:
    """By way of a CSV file, as a user's would come."""
    rows: list[list[float | str]] = []
    for _ in range(count):
        inputs = decider.situation()
        rows += [[*inputs.values(), *seen] for seen in decider.observe(inputs, SAMPLES)]
    body = csv_header([*model.inputs, *model.variables]) + csv_rows(rows)
    table = read_table(body, "text/csv", Columns.of(model.spec))
    return [
        solvers.Experiment(_at(model, each.inputs), np.array(each.observations, dtype=float))
        for each in table.experiments
    ]


def _score(
    learner: solvers.Learner, tests: list[solvers.Polyhedron], cost: np.ndarray[Any, Any]
) -> dict[str, float]:
    """Both objectives have ties, so a prediction can be optimal without being the same."""
    same, gaps = [], []
    for polyhedron in tests:
        best, predicted = solvers.solve(polyhedron, cost), learner.predict(polyhedron).decision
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
    tests = [_at(model, decider.situation()) for _ in range(held_out)]
    experiments = dict(enumerate(_observed(model, decider, max(counts)), 1))
    learner, curve = model.learner(), []
    for before, count in zip([0, *counts], counts, strict=False):
        new = {key: experiments[key] for key in range(before + 1, count + 1)}
        status = learner.update(new).estimate.status
        curve.append({"experiments": count, "status": status} | _score(learner, tests, cost))
    tight = (test.active(solvers.solve(test, cost)) for test in tests)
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
