"""Integer decisions and weighted criteria: ten binaries, paths with features, and lot sizing."""

import time
from dataclasses import replace
from typing import Any

import numpy as np

import invlp
from benchmarks.heldout import Calls, bands, fitted
from benchmarks.peers import invopt_costs
from benchmarks.server import serve
from benchmarks.session import Session
from examples.studies.binaries import binaries
from examples.studies.features import features
from examples.studies.lot_sizing import lot_sizing
from solvers.arrays import compress
from solvers.backends.cbc import MixedProgram
from solvers.backends.highs import LinearProgram


def _mean(values: Any, digits: int = 3) -> float:
    return round(float(np.mean(values)), digits)


def _binaries(client: invlp.Client, count: int, seeds: range) -> dict[str, Any]:
    errors, seconds, theirs, calls = [], [], [], Calls()
    for seed in seeds:
        study = binaries(seed=seed)
        experiments = [study.experiment() for _ in range(count)]
        with Session(client, study) as session:
            session.post_all(experiments)
            errors.append(study.distance(session.cost()))
            seconds += session.seconds
            calls.ask(session, 30)
        theirs.append([study.distance(cost) for cost in invopt_costs(study, experiments)])
    return {
        "error": _mean(errors),
        "longest_fit_s": round(max(seconds), 2),
        "invopt_error_at_its_best_penalty": min(
            map(_mean, zip(*theirs, strict=True)), default=None
        ),
        "confidence, right, predictions": bands(calls),
    }


def _features(client: invlp.Client, seed: int, paths: int) -> dict[str, float]:
    study = replace(features(seed=seed), test_count=paths)
    with fitted(client, study, paths) as session:
        regret, floor = (round(100 * each, 2) for each in study.regrets(session.cost()))
        return {
            "regret_percent": regret,
            "floor_percent": floor,
            "fit_s": _mean(session.seconds, 1),
        }


def _lots(client: invlp.Client, seed: int, plans: int, tests: int) -> dict[str, Any]:
    study, results = replace(lot_sizing(seed=seed), test_count=tests), dict[str, Any]()
    experiments = [study.experiment() for _ in range(plans)]
    for limit in (10, 100):
        with Session(client, study, time_limit=limit) as session:
            session.post_all(experiments)
            ratios = session.cost() / study.cost
            results[f"time limit {limit}"] = {
                "fit_s": _mean(session.seconds, 1),
                "regret_percent": round(100 * study.regret(session.cost()), 4),
                "worst_weight_off_percent": round(
                    100 * np.abs(ratios / np.median(ratios) - 1).max()
                ),
                "warnings": [each["code"] for each in session.estimate["warnings"]],
            }
    equal = study.regret(np.ones(len(study.cost)))
    return results | {"regret_of_equal_weights_percent": round(100 * equal, 1)}


def _cbc_over_highs(count: int) -> float:
    """The time that each takes to prove the same plans."""
    study, seconds = lot_sizing(), np.zeros(2)
    for _ in range(count):
        p = study.model.program.at(study.draw())
        cost, whole = p.criteria.cost(study.mood()), np.isin(np.arange(p.n), p.integer)
        parts = cost / cost.max(), compress(p.A), (p.row_lower, p.row_upper), (p.lower, p.upper)
        moments = [time.perf_counter()]
        MixedProgram.of(*parts, whole).solve(60)
        moments.append(time.perf_counter())
        LinearProgram().load(*parts).solve_mixed(whole, 60)
        seconds += np.diff([*moments, time.perf_counter()])
    return round(float(seconds[0] / seconds[1]), 1)


def run(quick: bool) -> dict[str, Any]:
    results: dict[str, Any] = {"CBC's time over HiGHS's": _cbc_over_highs(1 if quick else 8)}
    with serve(INVLP_IDLE_SECONDS="0") as server, server.library() as client:
        for count in (20, 100):
            results[f"10 binaries, {count}"] = _binaries(client, count, range(1 if quick else 10))
        seeds, paths = (range(1), 100) if quick else (range(5), 1000)
        results["paths with features"] = [_features(client, seed, paths) for seed in seeds]
        seeds, plans, tests = (range(1), 4, 2) if quick else (range(2), 50, 15)
        results["lot sizing"] = [_lots(client, seed, plans, tests) for seed in seeds]
    return results
