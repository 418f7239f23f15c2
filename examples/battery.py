"""What does a battery's operator think that wear costs? Run `python -m examples.battery`."""

from typing import Any

import numpy as np
import pulp

import invlp

HOURS = range(24)
TRUTH = {"wear": 6.0, "holding": 0.4, "peak": 15.0}  # euros for a MWh, a MWh and hour, and a MW


def plan(day: dict[str, Any], weights: dict[str, float]) -> pulp.LpProblem:
    """The operator's own model of one day."""
    problem = pulp.LpProblem("battery", pulp.LpMinimize)
    buy = [problem.add_variable(f"buy_{t}", 0, 1) for t in HOURS]
    sell = [problem.add_variable(f"sell_{t}", 0, 1) for t in HOURS]
    level = [problem.add_variable(f"level_{t}", 0, 4) for t in HOURS]
    peak = problem.add_variable("peak", 0, 1)
    for t in HOURS:
        before = level[t - 1] if t else day["start"]
        problem += level[t] == before + 0.9 * buy[t] - sell[t], f"balance_{t}"
        problem += buy[t] <= peak, f"peak_{t}"
    problem += (
        pulp.lpSum(day["prices"][t] * (buy[t] - sell[t]) for t in HOURS)
        + weights["wear"] * pulp.lpSum(sell)
        + weights["holding"] * pulp.lpSum(level)
        + weights["peak"] * peak
    )
    return problem


def solved(problem: pulp.LpProblem) -> dict[str, float]:
    problem.solve(pulp.HiGHS(msg=False, gapRel=0))
    return {variable.name: variable.value() for variable in problem.variables()}


def days(count: int, seed: int = 0) -> list[dict[str, Any]]:
    """Simulated: prices with a morning and an evening peak, and the charge at midnight."""
    random, wave = np.random.default_rng(seed), np.cos((np.array(HOURS) - 7.5) * np.pi / 6)
    return [
        {
            "prices": (random.normal(70, 6, 24) + random.uniform(3, 25) * wave).round(2).tolist(),
            "start": round(random.uniform(0, 4), 2),
        }
        for _ in range(count)
    ]


if __name__ == "__main__":
    history = [(day, solved(plan(day, TRUTH))) for day in days(200)]
    fit = invlp.fit(plan, history, weights=["wear", "holding", "peak"], sign="positive")
    print(fit)
    print(fit.score([(day, solved(plan(day, TRUTH))) for day in days(30, seed=1)]))
