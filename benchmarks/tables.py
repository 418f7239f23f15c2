"""A table of predictions against one call for each row, in this process and in one run."""

import time
from pathlib import Path
from typing import Any

import numpy as np

import invlp
from examples.studies.customer import fickle_customer

EXAMPLES = Path(__file__).parents[1] / "examples"
FILES = {
    "shopper": ("model.yaml", "purchases.csv"),
    "canteen": ("model.yaml", "trays.csv"),
    "commuter": ("model.yaml", "mornings.csv"),
}


def situations(fit: invlp.LocalFit, count: int) -> list[dict[str, Any]]:
    model, random = fit.model, np.random.default_rng(0)
    return [model.inputs.shown(model.program.inputs.draw(random)) for _ in range(count)]


def _numbers(prediction: Any) -> list[float]:
    vectors = [*prediction.decision.values(), *prediction.expected.values()]
    return [*vectors, prediction.confidence, prediction.agreement]


def _measure(fit: invlp.LocalFit, count: int) -> dict[str, float]:
    rows = situations(fit, count)
    fit.predict(rows[0])  # The first draws the costs, for both ways.
    start = time.process_time()
    singly = [fit.predict(row) for row in rows]
    middle = time.process_time()
    together = fit.predict_many(rows)
    calls, table = middle - start, time.process_time() - middle
    difference = np.subtract(list(map(_numbers, singly)), list(map(_numbers, together)))
    return {
        "calls, s": round(calls, 2),
        "table, s": round(table, 2),
        "ratio": round(calls / table, 1),
        "largest difference": float(f"{np.abs(difference).max():.1g}"),
    }


def run(quick: bool) -> dict[str, Any]:
    count, results = 200 if quick else 1000, {}
    for behavior, variation in (("exact", 0.0), ("varying", 0.1)):
        study = fickle_customer(10, variation)
        sources: dict[str, tuple[Any, ...]] = {
            name: tuple(EXAMPLES / name / file for file in files) for name, files in FILES.items()
        }
        sources["customer"] = study.spec, [study.experiment() for _ in range(40)]
        for name, (model, data) in sources.items():
            whole = any(each.integer for each in invlp.Model(model).spec.columns)
            if not (whole and behavior == "exact"):
                fit = invlp.fit(model, data, behavior=behavior, time_limit=2)
                results[f"{name}, {behavior}"] = _measure(fit, count)
    return results
