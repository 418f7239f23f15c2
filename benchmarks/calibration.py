"""Is a prediction's confidence the chance that it is right? Is the error estimate the error?"""

import itertools
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

import invlp
from benchmarks.heldout import Calls, bands, fitted, stated_error
from benchmarks.server import serve
from benchmarks.session import Session
from examples.studies.customer import customer, fickle_customer
from examples.studies.families import diet
from examples.studies.production import production
from examples.studies.roads import roads
from examples.studies.study import Study

STUDIES: dict[str, Callable[..., Study]] = {
    "customer, n = 25": partial(customer, 25),
    "noisy customer, n = 25": partial(customer, 25, 0.1, 20),
    "production, H = 1": production,
    "diet": diet,
}
MARKS = (5, 20, 60)
# These contradict themselves, so they come as one batch, of this many.
CONTRADICTORY: dict[str, tuple[Callable[..., Study], int]] = {
    "customer, n = 25, s = 0.05": (partial(fickle_customer, 25, 0.05), 100),
    "customer, n = 25, s = 0.2, few": (partial(fickle_customer, 25, 0.2), 25),
    "customer, n = 25, s = 0.02, 5% blunders": (partial(fickle_customer, 25, 0.02, 0.05), 100),
    "routes, 5 × 5, s = 0.2": (partial(roads, 5, 0.2), 200),
}


def _measure(client: invlp.Client, studies: list[Study], count: int) -> dict[str, Any]:
    calls, stated = {mark: Calls() for mark in MARKS}, {mark: list[float]() for mark in MARKS}
    for study in studies:
        with Session(client, study) as session:
            for mark in MARKS:
                session.run(mark - len(session.seconds))
                stated[mark].append(stated_error(session.fit))
                calls[mark].ask(session, count)
    return {
        "confidence, share right, predictions": bands(Calls(itertools.chain(*calls.values()))),
        "error stated, measured": {
            mark: f"{np.mean(stated[mark]):.3f}, {1 - calls[mark].right:.3f}" for mark in MARKS
        },
    }


def _batch(
    client: invlp.Client, studies: list[Study], size: int, count: int, behavior: str
) -> dict[str, Any]:
    calls, stated = Calls(), []
    for study in studies:
        with fitted(client, study, size, behavior=behavior) as session:
            stated.append(stated_error(session.fit))
            calls.ask(session, count)
    figures = {
        "confidence": calls.confidence,
        "right": calls.right,
        "error stated": float(np.mean(stated)),
    }
    return {name: round(float(value), 3) for name, value in figures.items()} | {
        "bands": bands(calls)
    }


def run(quick: bool) -> dict[str, Any]:
    seeds, count = (range(1), 5) if quick else (range(10), 50)
    with serve(INVLP_IDLE_SECONDS="0") as server, server.library() as client:
        results = {
            name: _measure(client, [make(seed=seed) for seed in seeds], count)
            for name, make in STUDIES.items()
        }
        for name, (make, size) in CONTRADICTORY.items():
            results[name] = {
                behavior: _batch(
                    client, [make(seed=seed) for seed in seeds[:4]], size, 2 * count, behavior
                )
                for behavior in ("exact", "varying")
            }
    return results
