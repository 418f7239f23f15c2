"""Deciders with only a solver: tours through PyVRP beside invopt, and orders of six jobs."""

import time
import warnings
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

import invlp
from benchmarks import jobs
from benchmarks.peers import invopt_weights
from examples import tours

Weights = dict[str, float]
THOROUGH = 1000  # steps of PyVRP for the best tours: ten times those of the solver


def _fit(solver: invlp.Solver, history: Any, truth: Weights, seconds: float) -> dict[str, Any]:
    started, (known, *others) = time.process_time(), truth
    fit = invlp.fit(
        solver, history, weights=[*truth], sign="positive", known={known: 1}, time_limit=seconds
    )
    took, ranges = time.process_time() - started, fit.ranges
    held = np.mean([ranges[k].lower <= truth[k] <= ranges[k].upper for k in others])
    return {"fit": fit, "fit_s": took, "ranges_that_hold": held}


def _calibration(fit: invlp.Fit, unseen: Sequence[tuple[Any, Any]]) -> dict[str, float]:
    predictions = fit.predict_many([situation for situation, _ in unseen])
    confidence = float(np.mean([each.confidence for each in predictions]))
    return {"confidence": confidence, "right": 1 - fit.score(unseen).wrong}


def _tours(seed: int, count: int, tests: int) -> dict[str, float]:
    days, truth = tours.days(count + tests, seed), tours.TRUTH
    history, unseen = days[:count], days[count:]
    found = _fit(invlp.Solver(tours.solve, tours.measure), history, truth, 20)
    fit = found.pop("fit")

    def measure(stops: Any, made: tours.Tours) -> list[float]:
        return list(tours.measure(stops, made).values())

    def cost(weights: Weights, steps: int = 100) -> float:
        made = [measure(stops, tours.solve(stops, weights, steps=steps)) for stops, _ in unseen]
        return float(np.sum(made, axis=0) @ [*truth.values()])

    least, started = cost(truth, THOROUGH), time.process_time()
    theirs = invopt_weights(
        history, [*truth][1:], lambda stops, w: tours.solve(stops, {"km": 1} | w), measure
    )
    found["invopt_fit_s_for_one_step"] = (time.process_time() - started) / max(len(theirs), 1)
    found["regret_percent"] = 100 * (cost(fit.cost) / least - 1)
    found["regret_percent_of_the_true_weights"] = 100 * (cost(truth) / least - 1)
    for step, weights in enumerate(theirs, 1):
        found[f"invopt_regret_percent_{step}"] = 100 * (cost({"km": 1} | weights) / least - 1)
    return found | _calibration(fit, unseen[: tests // 2])


def _jobs(
    seed: int, variation: float, decide: Callable[..., Any], solve: Callable[..., Any]
) -> dict[str, float]:
    random, truth = np.random.default_rng(seed), jobs.TRUTH
    days = [
        (day, decide(day, {k: v * random.lognormal(0, variation) for k, v in truth.items()}))
        for day in (jobs.Jobs.drawn(random) for _ in range(70))
    ]
    found = _fit(invlp.Solver(solve, jobs.measure), days[:40], truth, 60)
    return _calibration(found.pop("fit"), days[40:]) | found


def _means(runs: Sequence[dict[str, float]]) -> dict[str, float]:
    return {key: round(float(np.mean([each[key] for each in runs])), 3) for key in runs[0]}


def run(quick: bool) -> dict[str, Any]:
    warnings.simplefilter("ignore", invlp.DataWarning)
    deciders = {
        "jobs, weights vary by 10%": (0.1, jobs.solve, jobs.solve),
        "jobs, weights vary by 30%": (0.3, jobs.solve, jobs.solve),
        "jobs, a hasty decider": (0.1, jobs.hasty, jobs.solve),
        "jobs, a hasty solver": (0.1, jobs.solve, jobs.hasty),
    }
    seeds = range(1000, 1002 if quick else 1020)
    results = {name: _means([_jobs(s, *each) for s in seeds]) for name, each in deciders.items()}
    sizes = (12, 6) if quick else (50, 40)
    return results | {
        "tours": _means([_tours(seed, *sizes) for seed in seeds[: 1 if quick else 3]])
    }
