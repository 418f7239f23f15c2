"""One update in the paper's hardest cell: against the big-M programs, and with a suggestion."""

from typing import Any

import numpy as np

from benchmarks.server import serve
from benchmarks.session import Session, summary
from examples.studies.customer import customer

CELL = 100, 0.1, 20


def run(quick: bool) -> dict[str, Any]:
    instances, early = (1, 3) if quick else (10, 10)
    plain, suggesting, baselines = [], [], []
    with serve() as server, server.library() as client:
        for seed in range(instances):
            with Session(client, customer(*CELL, seed)) as session:
                plain.append(session.run(100))
        for seed in range(min(instances, 3)):
            with Session(client, customer(*CELL, seed)) as session:
                inputs = None
                for _ in range(20 if quick else 100):
                    inputs = session.post(inputs, suggest=True)["suggestion"]["inputs"]
                suggesting.append(session)
        memory = max(worker.memory_info().rss for worker in server.workers())
        # Only the first updates, which favours kkt: its (FP) grows with every experiment.
        for seed, search in enumerate(plain[:3]):
            with Session(client, customer(*CELL, seed), method="kkt") as baseline:
                baseline.run(early)
            ratio = np.median(baseline.seconds) / np.median(search.seconds[:early])
            baselines.append(summary([baseline]) | {"over_search": round(float(ratio))})
    return {
        "search": summary(plain),
        "with_asp": summary(suggesting),
        f"kkt, the first {early} updates of each instance": baselines,
        "largest_worker_mb": round(memory / 1e6),
    }
