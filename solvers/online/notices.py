"""Warnings about an estimate, in plain words."""

from collections.abc import Mapping

from solvers.denoise.record import Record
from solvers.results import Notice

MOST_NAMED = 20

_ABOUT_EXPERIMENTS = {
    "overruled": (
        "The other experiments or the prior overrule {}: no admissible cost leads to the vertex "
        "nearest to the observations, so a farther one was accepted. Look for a mistake in the "
        "data, or add samples."
    ),
    "poor_fit": (
        "The observations of {} lie too far from every vertex for their own scatter. The "
        "program may lack a constraint, or the decisions may not be optimal."
    ),
    "near_tie": "Two vertices fit {} almost equally well. More samples would tell them apart.",
}

REFERENCE_REJECTED = Notice(
    "reference_rejected",
    "The data reject the reference: the admissible cost nearest to it makes all decisions "
    "equally good. The estimate is the centre of the admissible set instead.",
)
NO_INTERIOR = Notice(
    "no_interior",
    "The admissible set has no interior: only costs under which some decisions tie exactly "
    "explain the data. Unless such ties are real, an experiment is wrong; forbidding ties "
    "would overrule it.",
)


def about_experiments(flagged: Mapping[int, Record]) -> list[Notice]:
    notices = []
    for code, message in _ABOUT_EXPERIMENTS.items():
        keys = sorted(key for key, record in flagged.items() if getattr(record, code))
        if keys:
            notices.append(Notice(code, message.format(_named(keys)), tuple(keys[:MOST_NAMED])))
    return notices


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
        f"{loss:.6g}, and the least possible loss is at least {bound:.6g}.",
    )
