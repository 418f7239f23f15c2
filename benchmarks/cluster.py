"""The cost of a post, embedded and on Celery: beside release 0.1.0, and among many stored models.

Whatever is compared takes turns within one run, so that a change in the machine's speed meets both.
"""

import contextlib
import io
import json
import subprocess
import tarfile
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any

import httpx
import numpy as np
import orjson
import psutil

from benchmarks.server import ROOT, Process, Server, cluster_settings, serve, stored_bytes, work
from benchmarks.traffic import Body, shopper, visits
from examples.studies.customer import customer

RELEASE = "9773045"
_GOODS, _SAMPLES, _CLIENTS, _ROUNDS, _TURNS = 10, 5, 8, 3, 4
_IN_A_ROW = 10  # posts to one service, before it is the turn of the other
_JSON = {"Content-Type": "application/json"}


@dataclass(frozen=True)
class SetUp:
    """A server, and all commands that work for it."""

    server: Server
    client: httpx.Client
    commands: list[Process]

    def post(self, path: str, body: bytes) -> None:
        if self.client.post(path, content=body, headers=_JSON).status_code != 201:
            raise RuntimeError(f"a post to {path} was not applied in time")

    def post_all(self, posts: Iterable[tuple[str, Body]]) -> None:
        with ThreadPoolExecutor(_CLIENTS) as threads:
            list(threads.map(lambda post: self.post(post[0], orjson.dumps(post[1])), posts))

    def create(self, count: int) -> None:
        self.post_all(("/models", shopper(f"m{k:07}", _GOODS)) for k in range(count))

    @property
    def processor_seconds(self) -> float:
        family = (
            p for each in self.commands for p in (psutil.Process(each.pid), *each.descendants())
        )
        return sum(sum(process.cpu_times()[:4]) for process in family)


@contextlib.contextmanager
def set_up(cluster: bool, workers: int, source: str = str(ROOT)) -> Iterator[SetUp]:
    with contextlib.ExitStack() as stack:
        env, solving = {"INVLP_SOURCE": source, "INVLP_WORKERS": str(workers)}, []
        if cluster:
            env = stack.enter_context(cluster_settings()) | {"INVLP_SOURCE": source}
            solving = [stack.enter_context(work(**env, INVLP_WORKERS="1")) for _ in range(workers)]
        server = stack.enter_context(serve(**env))
        yield SetUp(server, stack.enter_context(server.client()), [server, *solving])


@contextlib.contextmanager
def released() -> Iterator[str]:
    """The release's source, from this repository's history."""
    packed = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True, check=True)
    with (
        tempfile.TemporaryDirectory() as folder,
        tarfile.open(fileobj=io.BytesIO(packed.stdout)) as tar,
    ):
        tar.extractall(folder, filter="data")
        yield folder


def _seconds(call: Callable[..., object], *arguments: object) -> float:
    started = time.perf_counter()
    call(*arguments)
    return time.perf_counter() - started


def _median_posts(pair: list[SetUp], instances: int, *, suggest: bool) -> list[float]:
    """In milliseconds, over runs of 100 at n = 25, σ = 0.1, J = 20."""
    times: list[list[float]] = [[] for _ in pair]
    for seed in range(instances):
        study, name = customer(25, 0.1, 20, seed), f"customer-{seed}-{suggest}"
        bodies = [orjson.dumps(study.experiment()) for _ in range(100)]
        path = f"/models/{name}/experiments?suggest={suggest}"
        for each in pair:
            each.post("/models", json.dumps(study.spec | {"name": name}).encode())
        for start in range(0, len(bodies), _IN_A_ROW):
            for each, own in zip(pair, times, strict=True):
                own += [_seconds(each.post, path, b) for b in bodies[start : start + _IN_A_ROW]]
    return [1000 * float(np.median(own)) for own in times]


def _throughputs(pair: list[SetUp], models: int) -> dict[str, list[float]]:
    """Round by round, so that a worker never has the model at hand from its last update."""
    streams = [visits(_GOODS, k, samples=_SAMPLES) for k in range(models)]
    posts = [
        (f"/models/m{k:07}/experiments?suggest=false", next(stream))
        for _ in range(_ROUNDS)
        for k, stream in enumerate(streams)
    ]
    for each in pair:
        each.create(models)
    before = [(each.processor_seconds, stored_bytes(each.server)) for each in pair]
    seconds, size = np.zeros(len(pair)), len(posts) // (_ROUNDS * _TURNS) or 1
    for start in range(0, len(posts), size):
        seconds += [_seconds(each.post_all, posts[start : start + size]) for each in pair]
    after = [(each.processor_seconds, stored_bytes(each.server)) for each in pair]
    spent = (np.array(after) - before) / len(posts)
    return {
        "updates_per_second": (len(posts) / seconds).tolist(),
        "cpu_ms_per_update": (1000 * spent[:, 0]).tolist(),
        "bytes_per_experiment": spent[:, 1].tolist(),
    }


def _compared(values: list[float]) -> dict[str, float]:
    first, second = values
    return {"first": round(first, 1), "second": round(second, 1), "ratio": round(second / first, 2)}


def against_release(cluster: bool, workers: int, source: str, quick: bool) -> dict[str, Any]:
    """The release is the first, and today's code the second."""
    with set_up(cluster, workers, source) as old, set_up(cluster, workers) as new:
        figures = _throughputs([old, new], 40 if quick else 1000)
        if workers > 1:
            figures["median_post_ms"] = _median_posts([old, new], 1 if quick else 5, suggest=False)
            figures["with_a_suggestion_ms"] = _median_posts(
                [old, new], 1 if quick else 2, suggest=True
            )
    return {name: _compared(values) for name, values in figures.items()}


def among_models(cluster: bool, quick: bool) -> dict[str, Any]:
    """A service with 100 stored models is the first, and one with 10,000 the second."""
    with set_up(cluster, 2) as few, set_up(cluster, 2) as many:
        few.create(100)
        many.create(200 if quick else 10_000)
        pages = [[_seconds(each.client.get, "/models") for each in (few, many)] for _ in range(200)]
        return {
            "median_post_ms": _compared(
                _median_posts([few, many], 1 if quick else 5, suggest=False)
            ),
            "first_page_ms": _compared((1000 * np.median(pages, axis=0)).tolist()),
        }


def run(quick: bool) -> dict[str, Any]:
    results: dict[str, Any] = {}
    with released() as source:
        for kind, cluster in (("embedded", False), ("cluster", True)):
            results[kind] = {
                "one worker": against_release(cluster, 1, source, quick),
                "two workers": against_release(cluster, 2, source, quick),
                "stored models": among_models(cluster, quick),
            }
            print(kind, results[kind], flush=True)
    return results
