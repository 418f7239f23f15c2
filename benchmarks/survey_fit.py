"""One fit for `surveys`, in a process of its own. It uses only what release 0.2.0 has too."""

import csv
import json
import resource
import sys
import tempfile
import time
import warnings
from pathlib import Path
from typing import Any

import numpy as np

import invlp

Rows = list[dict[str, float]]
MODES, GOODS, HELD_OUT = ("train", "metro", "car"), 5, 500


def _choice_model() -> dict[str, Any]:
    inputs = {f"{k}_{m}": {"low": 0, "high": 7000} for k in ("time", "money") for m in MODES}
    criteria: dict[str, Any] = {k: {m: f"{k}_{m}" for m in MODES} for k in ("time", "money")}
    return {
        "variables": [{"name": m, "integer": True, "upper": f"av_{m}"} for m in MODES],
        "inputs": inputs | {f"av_{m}": {"low": 0, "high": 1, "integer": True} for m in MODES},
        "constraints": [{"coefficients": dict.fromkeys(MODES, 1), "equals": 1}],
        "criteria": criteria | {f"is_{m}": {m: 1} for m in MODES[1:]},
        "prior": {"known": {"money": 1}},
    }


def _swissmetro(path: str) -> tuple[dict[str, Any], Rows, Rows]:
    model, parts = _choice_model(), (Rows(), Rows())
    for row in csv.DictReader(Path(path).read_text().splitlines()):
        chosen = {mode: float(row["choice"] == mode) for mode in MODES}
        parts[int(row["held_out"])].append({k: float(row[k]) for k in model["inputs"]} | chosen)
    return model, *parts


def _choices(count: int) -> tuple[dict[str, Any], Rows, Rows]:
    model, random, size = _choice_model(), np.random.default_rng(0), (count + HELD_OUT, 3)
    minutes, money = random.uniform(20, 200, size), random.uniform(10, 150, size)
    offered = random.random(size) < [1, 1, 0.8]
    costs = np.where(offered, 1.2 * minutes + money + random.normal(0, 50, size), np.inf)
    table = np.hstack([minutes, money, offered, np.eye(3)[costs.argmin(axis=1)]])
    rows = [dict(zip([*model["inputs"], *MODES], row, strict=True)) for row in table.tolist()]
    return model, rows[HELD_OUT:], rows[:HELD_OUT]


def _baskets(count: int, noise: float) -> tuple[dict[str, Any], Rows, Rows]:
    """A customer buys the goods in the order of value for money, up to 1 of each."""
    random, size = np.random.default_rng(0), (count + HELD_OUT, GOODS)
    values = random.uniform(1, 4, GOODS)
    prices, budgets = random.uniform(1, 4, size), random.uniform(3, 12, (size[0], 1))
    order = np.argsort(-values * random.normal(1, 0.2, size) / prices)
    ranked, baskets = np.take_along_axis(prices, order, 1), np.zeros(size)
    np.put_along_axis(baskets, order, ((budgets - ranked.cumsum(1)) / ranked + 1).clip(0, 1), 1)
    baskets[HELD_OUT:] += noise * random.normal(size=(count, GOODS))
    goods = [f"x{j}" for j in range(GOODS)]
    inputs = {f"price_{g}": {"low": 1, "high": 4} for g in goods} | {
        "budget": {"low": 3, "high": 12}
    }
    model = {
        "sense": "max",
        "behavior": "varying",
        "variables": [{"name": good, "upper": 1} for good in goods],
        "inputs": inputs,
        "constraints": [{"coefficients": {g: f"price_{g}" for g in goods}, "upper": "budget"}],
        "prior": {"sign": "positive"},
    }
    table = np.hstack([prices, budgets, baskets]).tolist()
    rows = [dict(zip([*inputs, *goods], row, strict=True)) for row in table]
    return model, rows[HELD_OUT:], rows[:HELD_OUT]


def measure(kind: str, argument: str) -> dict[str, float]:
    if kind == "swissmetro":
        model, known, unseen = _swissmetro(argument)
    elif kind == "choices":
        model, known, unseen = _choices(int(argument))
    else:
        model, known, unseen = _baskets(int(argument), 0.02 * (kind == "noisy baskets"))
    invlp.fit(model, known[:20])  # so that nothing is still to be imported
    with tempfile.TemporaryDirectory() as folder:
        with (path := Path(folder) / "data.csv").open("w", newline="") as stream:
            csv.writer(stream).writerows([known[0], *(row.values() for row in known)])
        started = time.process_time()
        fit = invlp.fit(model, path)
        seconds = time.process_time() - started
    megabytes, right, confidences = (
        resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024,
        [],
        [],
    )
    for row in unseen:
        answer = fit.predict({name: row[name] for name in model["inputs"]})
        right.append(all(abs(row[name] - x) < 1e-6 for name, x in answer.decision.items()))
        confidences.append(answer.confidence)
    figures = {"rows": len(known), "seconds": seconds, "megabytes": megabytes}
    return figures | {"right": float(np.mean(right)), "confidence": float(np.mean(confidences))}


if __name__ == "__main__":
    warnings.simplefilter("ignore", UserWarning)
    print(json.dumps(measure(*sys.argv[1:])))
