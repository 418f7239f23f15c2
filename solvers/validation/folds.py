"""Fit on some experiments, predict the others, and say what won."""

from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence

import numpy as np

from solvers.arrays import Floats
from solvers.deadline import Deadline
from solvers.denoise.loss import LOSSES
from solvers.errors import InvalidProblem
from solvers.estimator import Change, Estimator, objective
from solvers.problem.experiment import Experiment
from solvers.problem.forward import ForwardSolver
from solvers.results import Accuracy, Fit, Validation
from solvers.tolerances import SAME_POINT
from solvers.validation.guesses import guesses, situations

FOLDS = 5
FEWEST = 5  # experiments: one for each fold
MOST_EXPERIMENTS, MOST_VALUES = 2500, 250_000  # beyond either, a random part of them is used
SLACK = 4.0  # units of noise, by which a right prediction's loss may exceed the nearest vertex's
CLOSE = 0.01  # of its size, within which a decision that is near no vertex counts as predicted


class HeldOut:
    """Judges guesses at one experiment's decision by what was observed."""

    def __init__(self, experiment: Experiment, fit: Fit, loss: str) -> None:
        self.experiment = experiment
        own = self._loss = LOSSES[loss](experiment.observations, experiment.polyhedron.scaled)
        self.mean = experiment.mean
        centre = np.nan_to_num(self.mean)
        if fit.poor_fit:
            reach = float(own.values((centre + CLOSE * (centre - own.region.origin))[None])[0])
        else:
            reach = fit.nearest_loss * (1 if own.noise else 1.5)
        rounding = float(own.norm(SAME_POINT * own.unit * own.seen).sum())
        self._reach = reach + SLACK * own.noise + rounding + own.resolution

    def score(self, guess: Floats) -> tuple[bool, float]:
        """Whether it is wrong, and its distance."""
        wrong = self._loss.values(guess[None])[0] > self._reach
        return bool(wrong), float(np.sqrt(np.nansum((guess - self.mean) ** 2)))


def validate(
    fitted: Estimator,
    behaviors: Mapping[str, Callable[[], Estimator]],
    loss: str,
    seconds: float,
    time_limit: float,
) -> Validation:
    """Folds are begun until time is up. All guessers are judged on the same ones."""
    if len(fitted.ids) < FEWEST:
        raise InvalidProblem(
            "too_few_experiments",
            f"validation takes at least {FEWEST} experiments, and the model has {len(fitted.ids)}",
        )
    most = max(min(MOST_EXPERIMENTS, MOST_VALUES // fitted.space.n), FEWEST)
    keys = np.random.default_rng(0).permutation(sorted(fitted.ids))[:most].tolist()
    cases = [HeldOut(fitted.experiment(key), fitted.fit(key), loss) for key in keys]
    features = situations([case.experiment for case in cases])
    decisions, folds = np.array([case.mean for case in cases]), np.arange(len(cases)) % FOLDS
    deadline, limit = Deadline(seconds), min(time_limit, seconds / (4 * FOLDS))
    scores: dict[str, list[tuple[bool, float]]] = defaultdict(list)
    for fold in range(FOLDS):
        if fold and deadline.passed:
            break
        train, test = np.flatnonzero(folds != fold), np.flatnonzero(folds == fold)
        predicted = guesses(features[train], decisions[train], features[test])
        fallback = predicted["the median decision"]
        for name, make in behaviors.items():
            estimator = make()
            add = {keys[k]: cases[k].experiment for k in train}
            try:
                estimator.update(Change(add, (), None, {}), limit, None)
            except InvalidProblem:
                continue
            tried = [cases[k] for k in test]
            scores[name] += _score(objective(estimator), tried, fallback[0])
        for name, rows in predicted.items():
            scores[name] += [cases[k].score(row) for k, row in zip(test, rows, strict=True)]
    return _verdict(scores, behaviors.keys())


def _score(cost: Floats, cases: Sequence[HeldOut], fallback: Floats) -> list[tuple[bool, float]]:
    """Where the program is unbounded the prediction is wrong, at the `fallback`'s distance."""
    forward, scores = ForwardSolver(cases[0].experiment.polyhedron.scaled), []
    for case in cases:
        forward.switch(region := case.experiment.polyhedron.scaled)
        z = forward.optimum(cost)
        scores.append(
            (True, case.score(fallback)[1]) if z is None else case.score(region.decision(z))
        )
    return scores


def _verdict(
    scores: Mapping[str, list[tuple[bool, float]]], behaviors: Collection[str]
) -> Validation:
    count = max(map(len, scores.values()))
    means = {
        name: Accuracy(*np.mean(rows, axis=0).tolist())
        for name, rows in scores.items()
        if len(rows) == count
    }
    # Where nearly all guesses are wrong, only their distance tells them apart.
    hopeless = min(each.wrong for each in means.values()) > 0.9

    def order(name: str) -> tuple[float, float]:
        return 0 if hopeless else round(means[name].wrong, 9), float(f"{means[name].error:.9g}")

    guess = min((name for name in means if name not in behaviors), key=order)
    means["baseline"] = means[guess]
    names = ["baseline", *(name for name in behaviors if name in means)]
    best = min(names, key=order)
    missed = f"misses {means[best].wrong:.0%} of {count:,} held-out decisions"
    if best == "baseline":
        message = (
            f"The program does not help: neither behavior beats {guess}, which {missed}. The "
            "program may lack a constraint, or the decisions may not be optima of a linear program."
        )
    else:
        message = (
            f"The behavior {best} predicts best: it {missed}. Without a program, {guess} misses "
            f"{means[guess].wrong:.0%}."
        )
        if len(names) > 2 and _too_close(*(scores[name] for name in names[1:])):
            message += (
                " The two behaviors differ by no more than chance. If the experiments contradict "
                "each other, choose varying: its ranges allow for that."
            )
    shown = {name: means[name] for name in (*names[1:], "baseline")}
    return Validation(shown, best, guess, count, message)


def _too_close(first: list[tuple[bool, float]], second: list[tuple[bool, float]]) -> bool:
    """A sign test at two deviations, on the decisions that just one of the two gets right."""
    differences = np.array([a[0] - b[0] for a, b in zip(first, second, strict=True)])
    return bool(abs(differences.sum()) <= 2 * np.sqrt(np.count_nonzero(differences)))
