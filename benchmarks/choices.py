"""Real choices of a fishing mode and of a heating system, with 30% of them held out.

The data are not part of invlp. `CHOICES_DIR` names a folder that has `fishing` and `heating`,
each with model.json, train.csv and test.csv.
"""

import csv
import os
from pathlib import Path
from typing import Any

import invlp
from benchmarks.heldout import Calls, bands, stated_error
from benchmarks.server import ROOT, serve

FOLDER = Path(os.environ.get("CHOICES_DIR", ROOT.parent / "shared" / "data"))
# The share of the held-out choices that a multinomial logit gets right.
LOGIT = {"fishing": 0.397, "heating": 0.641}


def _measure(client: invlp.Client, folder: Path, behavior: str, most: int | None) -> dict[str, Any]:
    fit, calls = client.create(folder / "model.json", behavior=behavior), Calls()
    fit.tell(folder / "train.csv")
    inputs = list(fit.spec.inputs)
    for row in list(csv.DictReader((folder / "test.csv").read_text().splitlines()))[:most]:
        answer = fit.predict({name: float(row[name]) for name in inputs})
        seen = {name: value for name, value in answer.decision.items() if name in row}
        right = all(abs(value - float(row[name])) < 1e-6 for name, value in seen.items())
        calls.append((answer.confidence, right))
    figures = {"right": calls.right, "confidence": calls.confidence}
    figures["error stated"] = stated_error(fit)
    fit.delete()
    return {name: round(value, 3) for name, value in figures.items()} | {"bands": bands(calls)}


def run(quick: bool) -> dict[str, Any]:
    if not all((FOLDER / name).is_dir() for name in LOGIT):
        return {"skipped": "set CHOICES_DIR"}
    results: dict[str, Any] = {}
    with serve(INVLP_IDLE_SECONDS="0") as server, server.library() as client:
        for name, logit in LOGIT.items():
            results[name] = {"logit": logit}
            for behavior in ("exact", "varying"):
                results[name][behavior] = _measure(
                    client, FOLDER / name, behavior, 20 if quick else None
                )
    return results
