"""Deciders whose costs vary: errors on unseen programs, calibration, design, and speed."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

import invlp
from benchmarks.heldout import Calls, bands, fitted
from benchmarks.server import serve
from benchmarks.session import Session
from examples.studies.customer import customer, fickle_customer
from examples.studies.production import production
from examples.studies.roads import roads
from examples.studies.study import Study

TESTS = 400  # unseen programs for each instance
ASKED = 50  # predictions for each instance, each checked against one new decision


class Row(NamedTuple):
    make: Callable[..., Study]
    experiments: int
    instances: int = 10


ROWS = {
    "customer, n = 25, s = 0.05": Row(partial(fickle_customer, 25, 0.05), 100),
    "customer, n = 25, s = 0.2": Row(partial(fickle_customer, 25, 0.2), 100),
    "customer, n = 100, s = 0.05": Row(partial(fickle_customer, 100, 0.05), 100),
    "customer, n = 25, s = 0.02, 5% blunders": Row(partial(fickle_customer, 25, 0.02, 0.05), 100),
    "routes, 5 × 5, s = 0.05": Row(partial(roads, 5, 0.05), 200),
    "routes, 5 × 5, s = 0.2": Row(partial(roads, 5, 0.2), 200),
    "routes, 15 × 15, s = 0.15": Row(partial(roads, 15, 0.15), 500, 3),
}
PAPER = {
    "customer, n = 25": Row(partial(customer, 25), 100),
    "noisy customer, n = 25": Row(partial(customer, 25, 0.1, 20), 100),
    "customer, n = 100": Row(partial(customer, 100), 100),
    "production, 1 period": Row(production, 100),
}


def _measure(client: invlp.Client, row: Row, behavior: str, quick: bool) -> dict[str, Any]:
    figures, calls = [], Calls()
    for seed in range(1 if quick else row.instances):
        study = replace(row.make(seed=seed), test_count=20 if quick else TESTS)
        with fitted(
            client, study, row.experiments // (10 if quick else 1), behavior=behavior
        ) as session:
            cost = session.cost("cost")
            own = {"wrong": study.wrong_share(cost), "regret_percent": 100 * study.regret(cost)}
            own["batch_s"] = session.seconds[0]
            if behavior == "varying":
                calls.ask(session, 5 if quick else ASKED * 10 // row.instances)
                lower, upper = np.array(list(session.fit.ranges.values())).T
                truth = study.cost / np.abs(study.cost).sum()
                own["covered"] = float(((lower <= truth) & (truth <= upper)).mean())
                own["variation"] = session.estimate["variation"]
            figures.append(own)
    means = {name: round(float(np.mean([f[name] for f in figures])), 3) for name in figures[0]}
    return means | ({"confidence, right, predictions": bands(calls)} if calls else {})


def _design(client: invlp.Client, seeds: range, marks: tuple[int, ...]) -> dict[int, float]:
    errors = []
    for seed in seeds:
        study = replace(fickle_customer(25, 0.05, seed=seed), test_count=TESTS)
        with Session(client, study, behavior="varying", strategy="design") as session:
            for count in range(1, marks[-1] + 1):
                session.post(session.fit.suggest().inputs)
                errors += [study.wrong_share(session.cost())] if count in marks else []
    means = np.reshape(errors, (-1, len(marks))).mean(axis=0).round(3).tolist()
    return dict(zip(marks, means, strict=True))


def _stream(client: invlp.Client, late: int) -> dict[str, float]:
    """A post's time is the median of the 100 around a mark."""
    with Session(client, fickle_customer(25, 0.05), behavior="varying") as session:
        seconds = 1000 * np.array(session.run(late + 50).seconds)
    first, early, last = (
        float(np.median(s)) for s in (seconds[:100], seconds[50:150], seconds[-100:])
    )
    figures = {"first_100_ms": first, "post_100_ms": early, f"post_{late}_ms": last}
    figures |= {
        "late_over_early": last / early,
        "mean_ms": seconds.mean(),
        "longest_ms": seconds.max(),
    }
    return {name: round(float(value), 2) for name, value in figures.items()}


def run(quick: bool) -> dict[str, Any]:
    results: dict[str, Any] = {}
    with serve() as server, server.library() as client:
        results["stream"] = _stream(client, 150 if quick else 2000)
        for name, row in ROWS.items():
            results[name] = _measure(client, row, "varying", quick)
            print(name, results[name], flush=True)
        for name, row in PAPER.items():
            results[name] = {
                each: _measure(client, row, each, quick) for each in ("exact", "varying")
            }
            print(name, results[name], flush=True)
        marks = (2, 3) if quick else (10, 20, 30)
        results["design, n = 25, s = 0.05"] = _design(client, range(1 if quick else 10), marks)
    return results
