"""The strategy `design`: search Π for the inputs on which the admissible costs disagree most."""

import numpy as np

from solvers.advice.trial import Trial, TrialRunner
from solvers.arrays import Bools, Floats
from solvers.deadline import Deadline
from solvers.problem.inputs import InputSpace

STARTS = 8  # of the random candidates; later starts are kicks from the best so far
ALIGNMENTS = 14  # steps that shrink by 0.7, which ends at about 2% of an input's range
CLIMBS = 6  # stretches of hill climbing, each judged by solving for sampled costs


def budget(runner: TrialRunner, space: InputSpace, seconds: float) -> float:
    """A number of trials that take about half of the time. Counting keeps the answer repeatable."""
    m, n = runner.program.base.A.shape
    milliseconds = 0.6 + n / 200 + (n / 250) ** 2 + m * n / 4000
    return float(min(40 * len(space.movable), 500 * seconds / milliseconds))


class DesignSearch:
    """Local search, led by a cheap score over the edges and judged by solving for sampled costs.

    `cost` picks the vertex at which the edges are taken. `explained` is as in `Trial.disagreement`.
    """

    def __init__(
        self,
        runner: TrialRunner,
        space: InputSpace,
        cost: Floats,
        explained: Floats | None,
        random: np.random.Generator,
        deadline: Deadline,
    ) -> None:
        self._runner, self._space, self._cost, self._explained = (
            runner,
            space,
            cost,
            explained,
        )
        self._random, self._deadline = random, deadline
        self._columns = runner.columns

    def run(self, starts: list[Trial], work: float) -> Trial:
        """`starts` are in order of promise, and `work` is a number of trials."""
        best, begun = starts[0], self._runner.work
        if not work:
            return best
        top, waiting = self._worth(best), starts[:STARTS][::-1]
        while self._columns.nnz and self._before(begun + work / 2):
            start = waiting.pop() if waiting else self._perturbed(best)
            trial = None if start is None else self._aligned(start)
            if trial is not None and (worth := self._worth(trial)) > top:
                best, top = trial, worth
        while self._before(begun + work):
            trial = self._climbed(best, min(begun + work, self._runner.work + work / CLIMBS))
            if (worth := self._worth(trial)) >= top:
                best, top = trial, worth
        return best

    def _before(self, work: float) -> bool:
        return self._runner.work < work and not self._deadline.passed

    def _worth(self, trial: Trial) -> float:
        if self._explained is None:
            return self._runner.weighted_regret(trial)
        return trial.disagreement(self._explained)

    def _run(self, inputs: Floats) -> Trial | None:
        mended = self._space.mend(inputs)
        self._runner.work += mended is None
        return None if mended is None else self._runner.run(mended, self._cost)

    def _moved(self, inputs: Floats, which: Bools, reach: float | None = None) -> Floats:
        """These inputs, each moved by a share of the way to a random value."""
        reach = reach or min(10 ** self._random.uniform(-2, 1), 1)
        # A short step goes either way, or else it would drift to the middle of the range.
        shares = reach * self._random.choice([-1 if reach < 0.5 else 1, 1], len(inputs))
        steps = self._space.uniform(self._random) - inputs
        return np.asarray(inputs + which * np.where(self._space.discrete, 1, shares) * steps)

    def _local(self, trial: Trial) -> Bools:
        """The inputs that are coefficients, and only of variables that sit at a bound."""
        at_bound = (trial.tight[0] | trial.tight[1])[: trial.region.n]
        return np.asarray((self._columns @ at_bound > 0) & (self._columns @ ~at_bound == 0))

    def _perturbed(self, trial: Trial) -> Trial | None:
        """Change a few of the inputs that `_aligned` cannot, and at times many of all."""
        others, chance = ~self._local(trial), self._random.random(len(trial.inputs))
        which = others & (chance * others.sum() < 3)
        if self._random.random() < 0.5:
            which |= chance > 0.7
        return self._run(self._moved(trial.inputs, which))

    def _aligned(self, trial: Trial) -> Trial | None:
        """Tune all local inputs at once.

        While the same sides stay tight, such an input changes only the edges along which its
        variable leaves the bound. So each can be judged by these, and no LP is needed.
        """
        local, inputs = self._local(trial), trial.inputs
        if not local.any():
            return trial
        variable_scores = self._columns @ trial.variable_scores()
        for done in range(ALIGNMENTS):
            moved = self._space.rounded(self._moved(inputs, local, min(0.7 ** (done - 2), 1)))
            other = self._runner.at_sides(moved, trial.tight)
            if other is not None:
                new = self._columns @ other.variable_scores()
                inputs, variable_scores = (
                    np.where(new > variable_scores, moved, inputs),
                    np.maximum(new, variable_scores),
                )
        return self._run(inputs)

    def _climbed(self, best: Trial, until: float) -> Trial:
        """Hill climbing, one input at a time."""
        score, places = best.score(self._explained), np.arange(len(best.inputs))
        while self._before(until):
            which = places == self._random.choice(self._space.movable)
            trial = self._run(self._moved(best.inputs, which))
            if trial is not None and (value := trial.score(self._explained)) >= score:
                best, score = trial, value
        return best
