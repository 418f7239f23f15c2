"""Contradictory routes under the behavior `exact`: is there always an answer, and a good one?"""

import time
from collections.abc import Callable
from typing import Any

import numpy as np

import invlp
from benchmarks.server import serve
from benchmarks.session import Session
from examples.studies.roads import roads


def _timed(call: Callable[..., object], *arguments: object) -> float:
    started = time.perf_counter()
    call(*arguments)
    return round(time.perf_counter() - started, 3)


def _measure(client: invlp.Client, side: int, routes: int, seed: int) -> dict[str, Any]:
    study = roads(side, 0.2, seed)
    trips = [study.experiment() for _ in range(routes)]
    true_loss = 0.0
    for trip in trips:
        polyhedron = study.model.program.at(study.model.inputs.point(trip["inputs"], "inputs"))
        true_loss += np.abs(study.decide(polyhedron, study.cost) - trip["observations"]).sum()
    with Session(client, study) as session:
        session.post_all(trips)
        first, *later = (
            _timed(session.fit.predict, study.experiment()["inputs"]) for _ in range(11)
        )
        return {
            "estimate_s": round(session.seconds[0], 1),
            "loss": round(session.estimate["loss"]),
            "loss_of_true_costs": round(true_loss),
            "first_prediction_s": first,
            "median_prediction_s": round(float(np.median(later)), 3),
            "suggestion_s": _timed(session.fit.suggest),
        }


def run(quick: bool) -> dict[str, Any]:
    sizes = {"500 routes, 80 links": (5, 500), "100 routes, 840 links": (15, 100)}
    with serve(INVLP_IDLE_SECONDS="0") as server, server.library() as client:
        return {
            name: [
                _measure(client, side, routes // 10**quick, seed)
                for seed in range(1 if quick else 3)
            ]
            for name, (side, routes) in sizes.items()
        }
