"""A planner who decides what to make in which week, where each production run needs a set-up."""

from typing import Any

import numpy as np

from examples.studies.study import Study

# What the planner pays for a unit of each criterion.
WEIGHTS = {
    "setups": 150.0,
    "setup_hours": 60.0,
    "pallets": 9.0,
    "capital": 0.03,
    "late_units": 6.0,
    "overtime": 45.0,
    "energy": 0.25,
}


def lot_sizing(products: int = 8, weeks: int = 12, variation: float = 0.1, seed: int = 0) -> Study:
    random = np.random.default_rng([seed, products, weeks])
    items, times = range(1, products + 1), range(1, weeks + 1)

    def drawn(low: float, high: float) -> dict[int, float]:
        return dict(zip(items, random.uniform(low, high, products).round(2).tolist(), strict=True))

    def by(kind: str, factors: dict[int, float]) -> dict[str, float]:
        return {f"{kind}_{p}_{t}": factors[p] for p in items for t in times}

    hours, setup_hours, power = drawn(0.03, 0.08), drawn(0.5, 4), drawn(2, 10)
    usual = {p: round(amount) for p, amount in drawn(40, 100).items()}
    tariff = dict(zip(times, random.uniform(0.7, 1.3, weeks).round(2).tolist(), strict=True))
    load = sum(hours[p] * usual[p] + setup_hours[p] / 2 for p in items)
    variables: list[Any] = [f"overtime_{t}" for t in times]
    constraints: list[dict[str, Any]] = []
    for p in items:
        for t in times:
            make, stock, late, run = (
                f"{kind}_{p}_{t}" for kind in ("make", "stock", "late", "run")
            )
            # Whatever is late must be made up by the last week.
            variables += [make, stock, {"name": late, "upper": None if t < weeks else 0}]
            variables.append({"name": run, "upper": 1, "integer": True})
            before = {f"stock_{p}_{t - 1}": 1, f"late_{p}_{t - 1}": -1} if t > 1 else {}
            flows = {make: 1, stock: -1, late: 1} | before
            constraints += [
                {"name": f"balance_{p}_{t}", "coefficients": flows, "equals": f"demand_{p}_{t}"},
                {"name": f"lot_{p}_{t}", "coefficients": {make: 1, run: -3 * usual[p]}, "upper": 0},
            ]
    for t in times:
        work = {f"make_{p}_{t}": hours[p] for p in items}
        work |= {f"run_{p}_{t}": setup_hours[p] for p in items} | {f"overtime_{t}": -1}
        constraints.append({"name": f"line_{t}", "coefficients": work, "upper": f"hours_{t}"})
    inputs = {
        f"demand_{p}_{t}": {"low": 0, "high": 2 * usual[p], "integer": True}
        for p in items
        for t in times
    }
    inputs |= {
        f"hours_{t}": {"low": round(load), "high": round(1.6 * load), "integer": True}
        for t in times
    }
    spec = {
        "name": "lot-sizing",
        "description": "What to make in which week, where each production run needs a set-up.",
        "variables": variables,
        "inputs": inputs,
        "constraints": constraints,
        "criteria": {
            "setups": by("run", dict.fromkeys(items, 1)),
            "setup_hours": by("run", setup_hours),
            "pallets": by("stock", drawn(0.05, 0.3)),
            "capital": by("stock", drawn(10, 90)),
            "late_units": by("late", dict.fromkeys(items, 1)),
            "overtime": {f"overtime_{t}": 1 for t in times},
            "energy": {
                f"make_{p}_{t}": round(power[p] * tariff[t], 2) for p in items for t in times
            },
        },
        "prior": {"sign": "positive"},
    }
    weights = np.array(list(WEIGHTS.values())) * random.lognormal(0, 0.3, len(WEIGHTS))
    return Study(spec, weights, 0.0, 1, random, variation=variation)
