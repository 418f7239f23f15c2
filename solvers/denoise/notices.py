"""Warnings about an estimate, in plain words."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from solvers.admissible.cost_space import CostSpace
from solvers.admissible.identification import Hidden
from solvers.denoise.record import Record
from solvers.results import Estimate, Notice

MOST_NAMED = 20
# Fewer contradictions, or a smaller share, may well be mistakes in the data.
MANY_CONTRADICTIONS, LARGE_SHARE = 3, 0.05
NOT_OPTIMAL_SHARE = 0.15  # of poor fits; fewer may well be mistyped values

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
    "uninformative": "This rests on trips that say next to nothing about the weights.",
    "poor_fit": "This rests on decisions that do not look like optima of the program.",
    "sign_rejected": "This rests on a prior whose signs the decisions reject.",
    "against_prior": "This rests on a prior that many decisions contradict.",
}

UNSETTLED = Notice(
    "unsettled",
    "The fit had not settled when its time was up. The next update goes on with it, and a longer "
    "time limit would let it finish.",
)
UNINFORMATIVE = Notice(
    "uninformative",
    "The trips do not show that the attributes matter, so the weights and the links' costs are "
    "little more than a guess. Add trips between places that several routes join, or attributes "
    "in which those routes differ.",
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
NOTHING_TO_LEARN = Notice(
    "nothing_to_learn",
    "The prior leaves only one cost, so the experiments have nothing to add to it. They still "
    "show how well it explains the decisions.",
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
    flagged: Mapping[int, Record],
    count: int,
    usual_noise: float,
    *,
    prior_conflicts: bool = False,
    rejected: Sequence[int] = (),
) -> list[Notice]:
    """`flagged` are those of the `count` records that have any flag.

    With `prior_conflicts`, the experiments would agree with each other but for the prior,
    and they do so only under other signs of the known costs `rejected`.
    """
    notices = []
    contradicting = sorted(
        key for key, record in flagged.items() if record.contradicts(usual_noise)
    )
    poor = sum(record.poor_fit for record in flagged.values())
    not_optimal = poor >= max(NOT_OPTIMAL_SHARE * count, min(count // 2 + 1, MANY_CONTRADICTIONS))
    varying = are_many(len(contradicting), count) and not not_optimal
    for code, message in _ABOUT_EXPERIMENTS.items():
        if keys := sorted(key for key, record in flagged.items() if getattr(record, code)):
            if code == "overruled" and not (varying or not_optimal):
                message += " Look for a mistake in the data, or add samples."
            if refutes := code == "poor_fit" and not_optimal:
                message += " No behavior cures that, and nothing is established about the costs."
            notices.append(replace(_notice(code, message, keys), refutes=refutes))
    if varying and prior_conflicts:
        notices += [against_prior(contradicting, count), *sign_rejected(rejected)]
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


def against_prior(keys: list[int], count: int) -> Notice:
    """If they are many of the `count`, the prior is at fault rather than they."""
    message = (
        "No cost within the prior explains {}. Check the model's sense, the signs and the known "
        "costs."
    )
    refutes = len(keys) >= max(MANY_CONTRADICTIONS, NOT_OPTIMAL_SHARE * count)
    message += " Until then nothing is established about the costs." * refutes
    return replace(_notice("against_prior", message, keys), refutes=refutes)


def unrevealed(weights: Sequence[int]) -> list[Notice]:
    message = (
        "The experiments cannot reveal every weight: some criteria never differ between the "
        "decisions that were open, or differ only together. What is shown for them comes from "
        "the prior."
    )
    return [Notice("unrevealed", message, weights=tuple(weights))] if len(weights) else []


def about_identification(space: CostSpace, free: Hidden | None) -> list[Notice]:
    """`free` is what is hidden, if the known costs fail to fix the scale."""
    if space.p == 1 and space.anchored:
        return [NOTHING_TO_LEARN]
    if free is None or free.stretch is None:
        return []
    message = (
        "The known costs do not fix the scale. Equalities in the program, or criteria that never "
        "differ, use them up: every decision stays the same if all other differences in cost are "
        "doubled. Predictions are not affected, but the size of the costs shown is arbitrary. "
    )
    if free.anchors:
        message += "Make one more cost known; any of the following will do."
    else:
        message += "Make two more costs known that the decider trades against each other."
    wanted = free.anchors or np.flatnonzero(free.affected).tolist()
    return [Notice("scale_not_fixed", message, weights=tuple(wanted[:MOST_NAMED]))]


def sign_rejected(weights: Sequence[int]) -> list[Notice]:
    message = (
        "The decisions reject the sign that the prior gives a cost: they are explained better by "
        "the opposite one. Nothing is established about the costs until the sign, the known value "
        "or the model's sense is corrected."
    )
    notice = Notice("sign_rejected", message, weights=tuple(weights), refutes=True)
    return [notice] if len(weights) else []


def weak_scale(space: CostSpace) -> Notice:
    message = (
        "The decisions cannot tell the known costs from 0, so they put no limit on the size of the "
        "others. Make a cost known that the decider heeds, or add experiments in which these "
        "matter more."
    )
    return Notice("weak_scale", message, weights=tuple(space.anchoring[:MOST_NAMED]))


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


def caveats(estimate: Estimate) -> tuple[Notice, ...]:
    """What must be said beside ranges and predictions, which look exact."""
    isolated = "poor_fit", "against_prior"  # A few such experiments put no answer in doubt.
    codes = {each.code for each in estimate.warnings if each.refutes or each.code not in isolated}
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
