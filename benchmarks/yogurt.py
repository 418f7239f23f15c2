"""Real, contradictory data: 2,412 purchases of yogurt by 100 households.

The data are those of Jain, Vilcassim and Chintagunta (1994), and not part of invlp. YOGURT_DIR
names a folder with yogurt.csv, yogurt-model.json and the right answers, yogurt-expected.json.
"""

import csv
import json
import os
import time
from collections import defaultdict
from pathlib import Path
from typing import Any

import invlp
from benchmarks.server import ROOT, serve

FOLDER = Path(os.environ.get("YOGURT_DIR", ROOT.parent / "shared" / "data"))


def _fit(client: invlp.Client, name: str, lines: list[str]) -> dict[str, Any]:
    fit = client.create(FOLDER / "yogurt-model.json", name=name)
    return dict(fit.tell(list(csv.DictReader(lines))).estimate)


def run(quick: bool) -> dict[str, Any]:
    if not (FOLDER / "yogurt.csv").exists():
        return {"skipped": "name the folder with the yogurt files in YOGURT_DIR"}
    expected = json.loads((FOLDER / "yogurt-expected.json").read_text())
    header, *lines = (FOLDER / "yogurt.csv").read_text().splitlines()
    households = defaultdict(list)
    for line in lines:
        households[line.split(",")[1]].append(line)
    chosen, right = list(households)[: 10 if quick else None], 0
    with serve() as server, server.library() as client:
        started = time.perf_counter()
        for household in chosen:
            estimate = _fit(client, f"household-{household}", [header, *households[household]])
            # Each purchase that is overruled adds 2 to the loss.
            error = estimate["loss"] / 2 - expected["overruled_by_household"][household]
            right += estimate["status"] == "optimal" and abs(error) < 1e-6
        middle = time.perf_counter()
        pooled = _fit(client, "pooled", [header, *lines])
        ended = time.perf_counter()
    return {
        "households": {
            "fitted": len(chosen),
            "proved_right": right,
            "s": round(middle - started, 1),
        },
        "pooled": {
            "status": pooled["status"],
            "overruled": pooled["loss"] / 2,
            "bound": pooled["loss_bound"] / 2,
            "expected": expected["overruled_pooled"],
            "s": round(ended - middle, 1),
        },
    }
