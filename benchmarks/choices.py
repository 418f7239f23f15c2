"""Real choices of a fishing mode and of a heating system, with 30% of them held out.

The data are not part of invlp. `CHOICES_DIR` names a folder that has `fishing` and `heating`,
each with model.json, train.csv and test.csv.
"""

import csv
import json
import os
from pathlib import Path
from typing import Any

import httpx

from benchmarks.heldout import Calls, bands, stated_error
from benchmarks.server import ROOT, serve

FOLDER = Path(os.environ.get("CHOICES_DIR", ROOT.parent / "shared" / "data"))
# The share of the held-out choices that a multinomial logit gets right.
LOGIT = {"fishing": 0.397, "heating": 0.641}


def _measure(client: httpx.Client, folder: Path, behavior: str, most: int | None) -> dict[str, Any]:
    spec = json.loads((folder / "model.json").read_text())
    path = f"/models/{spec['name']}"
    client.post("/models", json=spec | {"behavior": behavior})
    table, headers = (folder / "train.csv").read_bytes(), {"Content-Type": "text/csv"}
    client.post(f"{path}/experiments/batch?wait=100", content=table, headers=headers)
    calls = Calls()
    for row in list(csv.DictReader((folder / "test.csv").read_text().splitlines()))[:most]:
        inputs = {name: float(row[name]) for name in spec["inputs"]}
        answer = client.post(f"{path}/predict", json={"inputs": inputs}).json()
        seen = {name: value for name, value in answer["decision"].items() if name in row}
        right = all(abs(value - float(row[name])) < 1e-6 for name, value in seen.items())
        calls.append((answer["confidence"], right))
    figures = {"right": calls.right, "confidence": calls.confidence}
    figures["error stated"] = stated_error(client, path)
    client.delete(path)
    return {name: round(value, 3) for name, value in figures.items()} | {"bands": bands(calls)}


def run(quick: bool) -> dict[str, Any]:
    if not all((FOLDER / name).is_dir() for name in LOGIT):
        return {"skipped": "set CHOICES_DIR"}
    results: dict[str, Any] = {}
    with serve(INVLP_IDLE_SECONDS="0") as server, server.client() as client:
        for name, logit in LOGIT.items():
            results[name] = {"logit": logit}
            for behavior in ("exact", "varying"):
                results[name][behavior] = _measure(
                    client, FOLDER / name, behavior, 20 if quick else None
                )
    return results
