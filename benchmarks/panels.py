"""Real panels of choices, beside xlogit's mixed logit with individual posteriors.

The data are not part of invlp. `PANELS_DIR` names a folder with swissmetro.csv (Bierlaire, Axhausen
and Abay 2001) and yogurt.csv (Jain, Vilcassim and Chintagunta 1994). Their column `held_out` marks
each person's last fifth.
"""

import importlib
import os
import time
from pathlib import Path
from typing import Any

import numpy as np
from scipy.special import log_softmax, logsumexp

import invlp
from benchmarks.server import ROOT

FOLDER = Path(os.environ.get("PANELS_DIR", ROOT.parent / "shared" / "data" / "panels"))
# The column of the person, and the attributes.
PANELS = {"swissmetro": ("person", ["time", "money"]), "yogurt": ("household", ["price", "feat"])}
FITTING_DRAWS, POSTERIOR_DRAWS = 300, 4000

Figures = dict[str, float]


def _ours(train: Any, test: Any, attributes: list[str], person: str | None) -> Figures:
    started = time.process_time()
    fit = invlp.fit(train, attributes=attributes, decider=person, time_limit=120)
    took, predictions = time.process_time() - started, fit.predict_many(test, decider=person)
    chosen = list(zip(predictions, test["choice"], strict=True))
    return {
        "right": float(np.mean([each.decision[choice] for each, choice in chosen])),
        "log-likelihood": float(np.log([each.expected[choice] for each, choice in chosen]).mean()),
        "confidence": float(np.mean([each.confidence for each in predictions])),
        "fit, CPU s": took,
    }


def _mixed_logit(table: Any, attributes: list[str], person: str) -> Figures:
    """Each weight and constant is normal. A person's draws count by how well they explain them."""
    from xlogit import MixedLogit

    prefix = f"{attributes[0]}_"
    names = [title.removeprefix(prefix) for title in table if title.startswith(prefix)]
    values = np.stack([table[[f"{a}_{n}" for n in names]].to_numpy(float) for a in attributes], 2)
    constants = np.broadcast_to(np.eye(len(names))[:, 1:], (*values.shape[:2], len(names) - 1))
    x = np.concatenate([values / values.std(axis=(0, 1)), constants], axis=2)
    flags = [f"av_{name}" for name in names]
    offered = table[flags].to_numpy() > 0 if flags[0] in table else np.ones(x.shape[:2], dtype=bool)
    chosen, people = np.array(list(map(names.index, table["choice"]))), table[person].to_numpy()
    known, titles = table["held_out"].to_numpy() == 0, [f"x{k}" for k in range(x.shape[2])]
    model, count, started = MixedLogit(), int(known.sum()), time.process_time()
    model.fit(
        x[known].reshape(-1, len(titles)),
        np.eye(len(names))[chosen[known]].ravel(),
        titles,
        alts=np.tile(np.arange(len(names)), count),
        ids=np.repeat(np.arange(count), len(names)),
        randvars=dict.fromkeys(titles, "n"),
        panels=np.repeat(people[known], len(names)),
        avail=offered[known].ravel().astype(int),
        n_draws=FITTING_DRAWS,
        optim_method="L-BFGS-B",
        random_state=0,
        verbose=0,
    )
    took, (means, deviations) = time.process_time() - started, model.coeff_.reshape(2, -1)
    normals = np.random.default_rng(0).normal(size=(POSTERIOR_DRAWS, len(titles)))
    draws, logs = means + deviations * normals, np.zeros(x.shape[:2])
    for own in (np.flatnonzero(people == each) for each in np.unique(people)):
        each = log_softmax(np.where(offered[own, :, None], x[own] @ draws.T, -1e3), axis=1)
        weights = log_softmax(each[np.arange(len(own)), chosen[own]][known[own]].sum(axis=0))
        logs[own] = logsumexp(each + weights, axis=2)
    logs, chosen = logs[~known], chosen[~known]
    return {
        "right": float((logs.argmax(axis=1) == chosen).mean()),
        "log-likelihood": float(logs[np.arange(len(logs)), chosen].mean()),
        "confidence": float(np.exp(logs.max(axis=1)).mean()),
        "fit, CPU s": took,
    }


def compared(name: str, people: int | None = None) -> dict[str, Figures]:
    """On the first so many `people` of a panel, or on all."""
    pd = importlib.import_module("pandas")
    table, (person, attributes) = pd.read_csv(FOLDER / f"{name}.csv"), PANELS[name]
    table = table[table[person].isin(table[person].unique()[:people])]
    train, test = (table[table["held_out"] == flag] for flag in (0, 1))
    return {
        "`deciders`": _ours(train, test, attributes, person),
        "mixed logit": _mixed_logit(table, attributes, person),
        "one cost for all": _ours(train, test, attributes, None),
    }
