"""What the scores of a cross-validation amount to."""

from collections.abc import Collection, Mapping

import numpy as np

from solvers.results import Accuracy, Validation

HOPELESS = 0.9  # where all guessers miss more, only their distance tells them apart

# For each held-out decision: whether it was missed, and by what distance.
Scores = list[tuple[bool, float]]


def verdict(
    scores: Mapping[str, Scores], behaviors: Collection[str], *, contradictory: bool, alike: bool
) -> Validation:
    """`contradictory`: no one cost explains the experiments. `alike`: all have one program."""
    count = max(map(len, scores.values()))
    means = {
        name: Accuracy(*np.mean(rows, axis=0).tolist())
        for name, rows in scores.items()
        if len(rows) == count
    }
    hopeless = min(each.wrong for each in means.values()) > HOPELESS

    def order(name: str) -> tuple[float, float]:
        return 0 if hopeless else round(means[name].wrong, 9), float(f"{means[name].error:.9g}")

    guess = min((name for name in means if name not in behaviors), key=order)
    suited = "varying" if contradictory else "exact"
    fitted = sorted((name for name in behaviors if name in means), key=lambda name: name != suited)
    best = min([guess, *fitted], key=order)
    missed = f"misses {means[best].wrong:.0%} of {count:,} held-out decisions"
    advised = None if best == guess else best
    if best == guess:
        cause = (
            "All experiments have the same constraints, so a program has nothing to add."
            if alike
            else "It may lack a constraint or have a wrong sense or sign, or the decisions may not "
            "be optima of a linear program."
        )
        message = (
            f"The program does not help: neither behavior beats {guess}, which {missed}. {cause}"
        )
    else:
        message = (
            f"With the behavior {best}, the model {missed}. Without a program, {guess} misses "
            f"{means[guess].wrong:.0%}."
        )
        if not hopeless and _too_close(scores[best], scores[guess]):
            message += " That lead may be chance."
        if len(fitted) > 1 and _too_close(*(scores[name] for name in fitted)):
            reason = (
                "the experiments contradict each other"
                if contradictory
                else "one cost explains the data"
            )
            advised = suited
            message += f" The behaviors differ by no more than chance; choose {suited}: {reason}."
    shown = {name: means[name] for name in behaviors if name in means} | {"baseline": means[guess]}
    return Validation(shown, best if advised else "baseline", guess, count, message, advised)


def _too_close(first: Scores, second: Scores) -> bool:
    """A sign test at two deviations, on the decisions that just one of the two gets right."""
    differences = np.array([a[0] - b[0] for a, b in zip(first, second, strict=True)])
    return bool(abs(differences.sum()) <= 2 * np.sqrt(np.count_nonzero(differences)))
