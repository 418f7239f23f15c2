"""The paper's Table 1: 100 experiments on a customer, for 18 sizes and levels of noise."""

from typing import Any

from benchmarks.server import serve
from benchmarks.session import runs
from examples.studies.customer import customer

NOISE = ((0.01, 5), (0.01, 250), (0.05, 10), (0.05, 250), (0.1, 20), (0.1, 250))
# The median seconds of Algorithm 2 in the paper, in the order of NOISE.
PUBLISHED = {
    25: (277, 266, 283, 268, 315, 298),
    50: (484, 423, 673, 626, 817, 705),
    100: (428, 479, 1021, 865, 1656, 1337),
}


def run(quick: bool) -> dict[str, Any]:
    cells = []
    with serve() as server, server.library() as client:
        for n, times in PUBLISHED.items():
            for (sigma, samples), published in zip(NOISE, times, strict=True):
                if quick and samples != 20:
                    continue
                studies = [customer(n, sigma, samples, seed) for seed in range(1 if quick else 10)]
                cell = {"n": n, "sigma": sigma, "J": samples, "published_s": published}
                cells.append(cell | runs(client, studies))
    return {"cells": cells}
