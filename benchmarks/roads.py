"""Contradictory routes under the behavior `exact`: is there always an answer, and a good one?"""

import time
from typing import Any

import httpx
import numpy as np

from benchmarks.server import serve
from benchmarks.session import Session
from examples.studies.roads import roads


def _timed(client: httpx.Client, method: str, url: str, **options: Any) -> tuple[float, Any]:
    started = time.perf_counter()
    answer = client.request(method, url, **options).json()
    return round(time.perf_counter() - started, 3), answer


def _measure(client: httpx.Client, side: int, routes: int, seed: int) -> dict[str, Any]:
    study = roads(side, 0.2, seed)
    trips = [study.experiment() for _ in range(routes)]
    true_loss = 0.0
    for trip in trips:
        polyhedron = study.model.program.at(study.model.inputs.point(trip["inputs"], "inputs"))
        true_loss += np.abs(study.decide(polyhedron, study.cost) - trip["observations"]).sum()
    with Session(client, study) as session:
        path, body = session.path, {"experiments": trips}
        seconds, answer = _timed(client, "POST", f"{path}/experiments/batch?wait=100", json=body)
        asked = [{"inputs": study.experiment()["inputs"]} for _ in range(11)]
        first, *later = (_timed(client, "POST", f"{path}/predict", json=each)[0] for each in asked)
        return {
            "estimate_s": seconds,
            "loss": round(answer["estimate"]["loss"]),
            "loss_of_true_costs": round(true_loss),
            "first_prediction_s": first,
            "median_prediction_s": round(float(np.median(later)), 3),
            "suggestion_s": _timed(client, "GET", f"{path}/suggest")[0],
        }


def run(quick: bool) -> dict[str, Any]:
    sizes = {"500 routes, 80 links": (5, 500), "100 routes, 840 links": (15, 100)}
    with serve(INVLP_IDLE_SECONDS="0") as server, server.client() as client:
        return {
            name: [
                _measure(client, side, routes // 10**quick, seed)
                for seed in range(1 if quick else 3)
            ]
            for name, (side, routes) in sizes.items()
        }
