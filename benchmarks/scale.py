"""Ten times the paper's sizes: 1,000 variables, and 5,000 experiments."""

from typing import Any

import numpy as np

from benchmarks.server import serve, stored_bytes
from benchmarks.session import Session, runs
from examples.studies.customer import customer


def _long_run(marks: list[int]) -> list[dict[str, float]]:
    """A post's time is taken over the 100 that lie around a mark."""
    rows = []
    with serve() as server, server.library() as client, Session(client, customer(25)) as session:
        empty = stored_bytes(server)
        for mark in marks:
            session.run(mark + 50 - len(session.seconds))
            rows.append(
                {
                    "experiment": mark,
                    "median_post_ms": round(1000 * float(np.median(session.seconds[-100:])), 1),
                    "mean_post_ms": round(1000 * float(np.mean(session.seconds[-100:])), 1),
                    "bytes_per_experiment": (stored_bytes(server) - empty) // len(session.seconds),
                    "unproved_posts": session.unproved,
                }
            )
    return rows


def run(quick: bool) -> dict[str, Any]:
    with serve() as server, server.library() as client:
        wide = runs(client, [customer(1000)], 5 if quick else 100)
    long = _long_run([100, 300] if quick else [100, 1000, 2500, 5000])
    return {
        "n = 1000": wide,
        "n = 25": long,
        "late_over_early": round(long[-1]["median_post_ms"] / long[0]["median_post_ms"], 2),
    }
