"""Runs of 100 experiments on the paper's production network, and on other kinds of program."""

from collections.abc import Callable
from functools import partial
from typing import Any

from benchmarks.server import serve
from benchmarks.session import runs
from examples.studies.families import assignment, diet, flow
from examples.studies.production import production
from examples.studies.study import Study

STUDIES: dict[str, tuple[Callable[..., Study], int]] = {
    "production, 1 period": (partial(production, 1), 10),
    "production, 2 periods": (partial(production, 2), 5),
    "production, 3 periods": (partial(production, 3), 5),
    "diet": (diet, 5),
    "assignment": (assignment, 3),
    "flow, σ = 0.1": (partial(flow, sigma=0.1), 5),
    "flow, σ = 0.5": (partial(flow, sigma=0.5), 2),
}


def run(quick: bool) -> dict[str, Any]:
    results = {}
    with serve() as server, server.library() as client:
        for name, (make, instances) in STUDIES.items():
            studies = [make(seed=seed) for seed in range(1 if quick else instances)]
            size = {"variables": len(studies[0].cost)}
            results[name] = size | runs(client, studies, 10 if quick else 100)
    return results
