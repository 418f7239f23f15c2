"""A day's roster in PuLP, whose staff and shifts differ daily, and its simulated planner."""

from typing import Any

import numpy as np
import pulp

Day = dict[str, Any]

# In euros, beside the known wages.
TRUTH = {"dislike": 25.0, "km": 1.5, "unskilled": 60.0, "double": 45.0, "unfilled": 260.0}
POOL, SITES, PERIODS = 30, 4, 3


def day(random: np.random.Generator) -> Day:
    """6 to 12 of 30 people are on call for 6 to 12 shifts, at four sites in three periods."""
    staff = [f"p{k}" for k in random.permutation(POOL)[: random.integers(6, 13)]]
    slots = sorted(random.permutation(SITES * PERIODS)[: random.integers(6, 13)].tolist())
    period = {f"s{slot // PERIODS}t{slot % PERIODS}": slot % PERIODS for slot in slots}
    wage = dict(zip(staff, random.uniform(90, 170, len(staff)).round().tolist(), strict=True))
    offers = {
        (person, shift): {
            "wage": wage[person],
            "dislike": int(random.integers(4)),
            "km": round(random.uniform(1, 40), 1),
            "unskilled": int(random.random() < 0.4),
        }
        for person in staff
        for shift in period
        if random.random() < 0.6
    }
    need = {shift: int(random.integers(1, 3)) for shift in period}
    return {"staff": staff, "period": period, "need": need, "offers": offers}


def roster(day: Day, weights: dict[str, float]) -> pulp.LpProblem:
    problem, offers = pulp.LpProblem("roster", pulp.LpMinimize), day["offers"]
    work = {(p, s): problem.add_variable(f"work_{p}_{s}", cat="Binary") for p, s in offers}
    double = {p: problem.add_variable(f"double_{p}", cat="Binary") for p in day["staff"]}
    unfilled = {s: problem.add_variable(f"unfilled_{s}", 0, cat="Integer") for s in day["need"]}
    for shift, need in day["need"].items():
        problem += (
            pulp.lpSum(x for (_, s), x in work.items() if s == shift) + unfilled[shift] == need
        )
    for person in day["staff"]:
        own = {s: x for (p, s), x in work.items() if p == person}
        problem += pulp.lpSum(own.values()) <= 1 + double[person]
        for period in range(PERIODS):
            if (at_once := [x for s, x in own.items() if day["period"][s] == period])[1:]:
                problem += pulp.lpSum(at_once) <= 1
    problem += (
        pulp.lpSum(
            (offer["wage"] + sum(weights[k] * offer[k] for k in offer if k != "wage")) * work[pair]
            for pair, offer in offers.items()
        )
        + weights["double"] * pulp.lpSum(double.values())
        + weights["unfilled"] * pulp.lpSum(unfilled.values())
    )
    return problem
