"""Learning curves: the error of predictions on 100 unseen programs, as experiments are added.

Two instances run at a time, so a suggestion's time is that on a busy machine.
"""

import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from multiprocessing import get_context
from typing import Any

import numpy as np

import invlp
from benchmarks.curves import draw
from benchmarks.server import serve
from benchmarks.session import RESULTS, Session
from examples.studies.customer import customer
from examples.studies.production import production
from examples.studies.study import Study

MARKS = (1, 2, 3, 5, 7, 10, 12, 15, 17, 20, 22, 25, 35, 50, 75, 100)


@dataclass(frozen=True)
class Curve:
    name: str
    make: Callable[..., Study]
    strategy: str
    experiments: int
    instances: int = 10


def _curves() -> list[Curve]:
    curves = []
    for n in (25, 100):
        name, make = f"customer, n = {n}", partial(customer, n)
        curves += [
            Curve(name, make, "random", 100),
            Curve(name, make, "asp", 100 if n < 50 else 50),
        ]
        curves += [Curve(name, make, "design", 25)]
        name, make = f"noisy customer, n = {n}", partial(customer, n, 0.1, 20)
        curves += [Curve(name, make, "random", 100), Curve(name, make, "design", 25)]
    for periods in (1, 2, 3):
        name, make = f"production, H = {periods}", partial(production, periods)
        count = 10 if periods == 1 else 4
        curves += [Curve(name, make, "random", 100, count), Curve(name, make, "design", 25, count)]
    return curves


def _instance(url: str, curve: Curve, marks: list[int], seed: int) -> dict[str, Any]:
    """Errors by kind of estimate. A random run has a random reference, as in the paper."""
    study, seconds = curve.make(seed=seed), []
    planning = study.spec["name"] == "production"
    errors: dict[str, list[float]] = {"center": []}
    prior = study.spec["prior"]
    if curve.strategy == "random":
        reference = np.random.default_rng([seed, 7, 7]).uniform(1, 1000, len(study.cost))
        prior = prior | {"reference": (reference / (1 if planning else reference.sum())).tolist()}
        errors["closest"] = []
    with (
        invlp.Client(url, key="") as client,
        Session(client, study, prior=prior, strategy=curve.strategy) as session,
    ):
        for count in range(1, marks[-1] + 1):
            inputs, started = None, time.perf_counter()
            if curve.strategy != "random":
                inputs = session.fit.suggest().inputs
            seconds.append(time.perf_counter() - started)
            session.post(inputs)
            for field, values in errors.items() if count in marks else ():
                cost = session.cost(field)
                values.append(study.errors(cost).mean() if planning else study.wrong_share(cost))
    return errors | {"seconds": seconds, "optimal": session.estimate["status"] == "optimal"}


def run(quick: bool) -> dict[str, Any]:
    results: dict[str, dict[str, Any]] = {}
    with serve() as server, ProcessPoolExecutor(2, get_context("spawn")) as pool:
        for curve in _curves():
            marks = [mark for mark in MARKS if mark <= (3 if quick else curve.experiments)]
            work = partial(_instance, server.url, curve, marks)
            found = list(pool.map(work, range(2 if quick else curve.instances)))
            seconds = np.array([each["seconds"] for each in found])
            row: dict[str, Any] = {"ended_optimal": sum(each["optimal"] for each in found)}
            for field in sorted(found[0].keys() & {"center", "closest"}):
                means = np.mean([each[field] for each in found], axis=0).round(3).tolist()
                row[field] = dict(zip(marks, means, strict=True))
            if curve.strategy != "random":
                row["median_suggestion_s"] = round(float(np.median(seconds)), 2)
                row["longest_suggestion_s"] = round(float(seconds.max()), 2)
            results.setdefault(curve.name, {})[curve.strategy] = row
            print(curve.name, curve.strategy, row, flush=True)
    draw(results, RESULTS / "learning.png")
    return results
