"""Warnings about an estimate, in plain words."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from solvers.arrays import Floats
from solvers.denoise.record import Record
from solvers.results import Estimate, Notice

MOST_NAMED = 20
# Fewer contradictions, or a smaller share, may well be mistakes in the data.
MANY_CONTRADICTIONS, LARGE_SHARE = 3, 0.05

_ABOUT_EXPERIMENTS = {
    "overruled": (
        "The other experiments or the prior overrule {}: no admissible cost leads to the vertex "
        "nearest to the observations, so a farther one was accepted."
    ),
    "poor_fit": (
        "The observations of {} lie too far from every vertex to be noise. A value may be "
        "mistyped, the program may lack a constraint, or the decisions may not be optimal."
    ),
    "near_tie": "Two vertices fit {} almost equally well. More samples would tell them apart.",
}

_CAVEATS = {
    "unproved": "This rests on a fit that is not proved best: a better one may lie elsewhere.",
    "varying_decisions": (
        "This rests on a fit that overrules many experiments. Its ranges may miss the truth; "
        "the behavior varying gives honest ones."
    ),
    "unsettled": "This rests on a fit that had not settled when its time was up.",
}

UNSETTLED = Notice(
    "unsettled",
    "The fit had not settled when its time was up. The next update goes on with it, and a longer "
    "time limit would let it finish.",
)
TIED_OPTIMUM = Notice(
    "tied_optimum",
    "The optimum is not unique: under the estimate, other decisions are as good as this one. It "
    "was chosen as the one that the data speak for most.",
)
RESTS_ON_GUESS = Notice(
    "unrevealed",
    "A criterion matters here that has mattered in no experiment, so its weight is a guess.",
)
REFERENCE_REJECTED = Notice(
    "reference_rejected",
    "The data reject the reference: the admissible cost nearest to it makes all decisions "
    "equally good. The estimate is the centre of the admissible set instead.",
)
CLOSEST_UNFINISHED = Notice(
    "closest_unfinished",
    "Time ran out before the admissible cost nearest to the reference was found. The estimate is "
    "the centre of the admissible set instead. A longer time limit may find it.",
)
NO_INTERIOR = Notice(
    "no_interior",
    "The admissible set has no interior: only costs under which some decisions tie exactly "
    "explain the data. Unless such ties are real, an experiment is wrong; forbidding ties "
    "would overrule it.",
)


def are_many(contradictions: int, count: int) -> bool:
    return contradictions >= max(MANY_CONTRADICTIONS, LARGE_SHARE * count)


def about_experiments(
    flagged: Mapping[int, Record], count: int, usual_blur: float, *, blame_prior: bool = False
) -> list[Notice]:
    """`flagged` are those of the `count` records that have any flag.

    With `blame_prior`, the experiments would agree with each other if it were not for the prior.
    """
    notices = []
    contradicting = sorted(key for key, record in flagged.items() if record.contradicts(usual_blur))
    varying = are_many(len(contradicting), count)
    for code, message in _ABOUT_EXPERIMENTS.items():
        if keys := sorted(key for key, record in flagged.items() if getattr(record, code)):
            advice = " Look for a mistake in the data, or add samples."
            notices.append(
                _notice(code, message + advice * (code == "overruled" and not varying), keys)
            )
    if varying and blame_prior:
        notices.append(against_prior(contradicting))
    elif varying:
        message = (
            f"{len(contradicting):,} of the {count:,} experiments contradict the others by more "
            "than noise in the observations explains, so the decider seems to have no single "
            "cost. Set the model's behavior to varying (--behavior varying, for invlp fit or invlp "
            "edit). Validation (invlp validate, or invlp fit --validate) shows which behavior "
            "predicts these data better."
        )
        notices.append(_notice("varying_decisions", message, contradicting))
    outside = {key: list(r.experiment.far_outside) for key, r in flagged.items() if r.poor_fit}
    if keys := sorted(key for key, places in outside.items() if len(places)):
        notice = _notice("out_of_bounds", "In {}, a value lies far outside its bounds.", keys)
        places = np.unique(np.concatenate([outside[key] for key in keys]))[:MOST_NAMED]
        notices.append(replace(notice, variables=tuple(places.tolist())))
    return notices


def outliers(keys: list[int]) -> Notice:
    message = (
        "No likely variation of the cost explains {}, so the estimate discounts that as a blunder. "
        "Look for a mistake in the data."
    )
    return _notice("outlier", message, keys)


def against_prior(keys: list[int]) -> Notice:
    message = (
        "No cost within the prior explains {}. Check the model's sense, the signs and the known "
        "costs."
    )
    return _notice("against_prior", message, keys)


def unrevealed(weights: Sequence[int]) -> list[Notice]:
    message = (
        "The experiments cannot reveal every weight: some criteria never differ between the "
        "decisions that were open, or differ only together. What is shown for them comes from "
        "the prior."
    )
    return [Notice("unrevealed", message, weights=tuple(weights))] if len(weights) else []


def moved(keys: list[int]) -> Notice:
    message = (
        "What was observed in {} is fractional or infeasible, so the nearest feasible decision "
        "was taken in its place."
    )
    return _notice("moved", message, keys)


def cut_short(gap: float) -> Notice:
    return Notice(
        "cut_short",
        f"The integer program was stopped at the time limit. This decision is feasible, and the "
        f"best one is at most {100 * gap:.2g}% better. A longer time limit may find it.",
    )


def _notice(code: str, message: str, keys: list[int]) -> Notice:
    return Notice(code, message.format(_named(keys)), tuple(keys[:MOST_NAMED]))


def about_ranges(estimate: Estimate, hidden: Floats | None) -> tuple[Notice, ...]:
    """`hidden` are the hidden directions of a model with criteria."""
    weights = [] if hidden is None else np.flatnonzero(hidden.any(axis=0)).tolist()
    return (*caveats(estimate), *unrevealed(weights))


def caveats(estimate: Estimate) -> tuple[Notice, ...]:
    """What must be said beside ranges and predictions, which look exact."""
    codes = {warning.code for warning in estimate.warnings}
    return tuple(Notice(code, message) for code, message in _CAVEATS.items() if code in codes)


def _named(keys: list[int]) -> str:
    if len(keys) == 1:
        return f"experiment {keys[0]}"
    if len(keys) > 5:
        return f"{len(keys)} experiments ({', '.join(map(str, keys[:5]))} and others)"
    return f"experiments {', '.join(map(str, keys[:-1]))} and {keys[-1]}"


def unproved(loss: float, bound: float) -> Notice:
    return Notice(
        "unproved",
        f"The search stopped at its time limit. The estimate is consistent with a loss of "
        f"{loss:.6g}, and the least possible loss is at least {bound:.6g}. A longer time limit "
        "may find a better one.",
    )
