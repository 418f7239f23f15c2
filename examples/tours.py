"""What does a dispatcher give to avoid a hill or a bridge? Run `python -m examples.tours`."""

from itertools import pairwise
from typing import Any

import numpy as np
import pyvrp
from pyvrp.stop import MaxIterations

import invlp

TRUTH = {"km": 1.0, "climb": 0.04, "bridges": 3.0, "town_km": 0.7}  # in km; a climb is in metres
Tours = list[list[int]]


def legs(stops: Any) -> dict[str, Any]:
    """Each criterion, from every stop to every other. The depot is stop 0."""
    x, y = stops.T
    km = np.hypot(x - x[:, None], y - y[:, None])
    height, bank = 120 * np.sin(x / 2) * np.cos(y / 3), y > 10 + 3 * np.sin(x / 3)
    town = np.exp(-((x - 7) ** 2 + (y - 8) ** 2) / 30)
    return {
        "km": km,
        "climb": (height - height[:, None]).clip(min=0),
        "bridges": bank != bank[:, None],
        "town_km": km * (town + town[:, None]) / 2,
    }


def solve(stops: Any, weights: dict[str, float], seed: int = 0, steps: int = 100) -> Tours:
    """Tours for vans that hold 12 parcels, one for each stop."""
    cost = sum(weights[name] * values for name, values in legs(stops).items())
    whole = np.round(1e4 * cost / np.max(cost)).astype(int)
    data = pyvrp.ProblemData(
        locations=[pyvrp.Location(*stop) for stop in stops],
        clients=[pyvrp.Client(k, delivery=[1]) for k in range(1, len(stops))],
        depots=[pyvrp.Depot(0)],
        vehicle_types=[pyvrp.VehicleType(len(stops) // 12 + 2, capacity=[12])],
        distance_matrices=[whole],
        duration_matrices=[0 * whole],
    )
    best = pyvrp.solve(data, MaxIterations(steps), seed, collect_stats=False).best
    return [[visit.idx + 1 for visit in route if visit.is_client()] for route in best.routes()]


def measure(stops: Any, tours: Tours) -> dict[str, float]:
    driven = [leg for tour in tours for leg in pairwise([0, *tour, 0])]
    return {name: sum(values[leg] for leg in driven) for name, values in legs(stops).items()}


def days(count: int, seed: int = 0, variation: float = 0.1) -> list[tuple[Any, Tours]]:
    """Simulated: 20 to 40 stops a day, and a dispatcher whose weights vary."""
    random, history = np.random.default_rng(seed), []
    for _ in range(count):
        stops = np.vstack([[10, 6], random.uniform(0, 20, (random.integers(20, 41), 2))])
        today = {name: value * random.lognormal(0, variation) for name, value in TRUTH.items()}
        history.append((stops, solve(stops, today, seed=int(random.integers(1, 10**6)))))
    return history


if __name__ == "__main__":
    solver = invlp.Solver(solve, measure)
    fit = invlp.fit(
        solver, days(40), weights=list(TRUTH), sign="positive", known={"km": 1}, time_limit=30
    )
    print(fit)
    print(fit.predict(days(1, seed=1)[0][0]).decision)
