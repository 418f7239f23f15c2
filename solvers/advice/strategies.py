"""The ways to choose among tried inputs: Algorithm 4, (ASP) itself, design, and chance."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from solvers.advice import design
from solvers.advice.asp_global.search import AspSearch, check_supported
from solvers.advice.eta_meter import EtaMeter, SampledEtaMeter
from solvers.advice.trial import Trial, TrialRunner
from solvers.arrays import Floats
from solvers.deadline import Deadline
from solvers.problem.inputs import InputSpace
from solvers.tolerances import ACCUMULATED, CLEARLY_INSIDE


@dataclass(frozen=True)
class StrategyContext:
    """What a strategy works with. `center` is the central cost, to be minimised."""

    runner: TrialRunner
    meter: EtaMeter
    center: Floats
    random: np.random.Generator
    deadline: Deadline


class Strategy:
    """Picks the best trials one at a time, each judged by what it adds to those before it."""

    draws: ClassVar[int] = 1  # from each chain of the sampler
    gathering: ClassVar[float] = 0.7  # the share of the time that random candidates may take

    def __init__(self, context: StrategyContext) -> None:
        self._context = context
        self.eta_bound: float | None = None  # over all inputs, if `choose` has found one

    def check_searchable(self) -> None:
        """Raise `InvalidProblem` unless it can look for inputs of this model."""

    @property
    def cost(self) -> Floats:
        """The cost that predicts a candidate's vertex."""
        return self._context.center

    def wanted(self, candidates: int, count: int) -> int:
        """How many feasible inputs to try."""
        return max(candidates, count)

    def inspect(self, trial: Trial) -> None:
        """Called on each new trial. Its `eta` is 0 until the meter has measured it."""

    def choose(
        self, trials: list[Trial], count: int, space: InputSpace | None, seconds: float
    ) -> list[Trial]:
        """With a `space`, a strategy may search it for better inputs than those tried."""
        chosen: list[Trial] = []
        waiting, explained = list(trials), None
        while waiting and len(chosen) < count:
            self.sort(waiting, explained)
            best = waiting.pop(0)
            if space is not None:
                best = self.improved(
                    [best, *waiting], explained, space, seconds, count, len(chosen)
                )
            chosen.append(best)
            if len(chosen) < count:
                answers = np.vstack([trial.answers() for trial in chosen])
                _, values, vectors = np.linalg.svd(answers, full_matrices=False)
                explained = vectors[values > CLEARLY_INSIDE][
                    : len(self._context.runner.costs) // 2
                ].T
        return chosen

    def sort(self, trials: list[Trial], explained: Floats | None) -> None:
        """The best first. `explained` is as in `Trial.disagreement`."""
        trials.sort(key=lambda trial: (trial.disagreement(explained), trial.eta), reverse=True)

    def improved(
        self,
        trials: list[Trial],
        explained: Floats | None,
        space: InputSpace,
        seconds: float,
        count: int,
        done: int,
    ) -> Trial:
        """The next of `count` suggestions, after `done`. The `trials` are in order."""
        return trials[0]


class Asp(Strategy):
    """Algorithm 4: the greatest η, at the vertex that a sampled cost predicts."""

    @property
    def cost(self) -> Floats:
        return np.asarray(self._context.runner.costs[0])

    def inspect(self, trial: Trial) -> None:
        self._context.meter.measure(trial)

    def sort(self, trials: list[Trial], explained: Floats | None) -> None:
        def score(trial: Trial) -> tuple[float, float]:
            novelty = 1.0
            if explained is not None and trial.improves.any():
                novelty = trial.disagreement(explained) / max(trial.disagreement(), ACCUMULATED)
            return trial.eta * novelty, trial.disagreement(explained)

        trials.sort(key=score, reverse=True)
        for trial in trials[: self._context.meter.finalists]:
            self._context.meter.refine(trial)
        trials.sort(key=score, reverse=True)


class AspGlobal(Asp):
    """(ASP) over all of Π, from Algorithm 4's answer. Further suggestions are Algorithm 4's."""

    def check_searchable(self) -> None:
        varies = isinstance(self._context.meter, SampledEtaMeter)
        check_supported(self._context.runner.program, varies=varies)

    def choose(
        self, trials: list[Trial], count: int, space: InputSpace | None, seconds: float
    ) -> list[Trial]:
        if space is None or not trials:
            return super().choose(trials, count, space, seconds)
        context, (start,) = self._context, super().choose(trials, 1, None, seconds)
        context.meter.refine(start)
        search = AspSearch(context.runner, context.meter, space, self.cost, start, context.deadline)
        search.run(trials, context.random)
        others = [trial for trial in trials if (trial.inputs != search.best.inputs).any()]
        chosen = super().choose([search.best, *others], count, None, seconds)
        for trial in chosen:
            context.meter.refine(trial)
        self.eta_bound = search.bound_above(max(trial.eta for trial in (*chosen, *trials)))
        return chosen


class Design(Strategy):
    """The inputs on which the sampled costs disagree most, by local search."""

    draws, gathering = 4, 0.25

    def improved(
        self,
        trials: list[Trial],
        explained: Floats | None,
        space: InputSpace,
        seconds: float,
        count: int,
        done: int,
    ) -> Trial:
        context = self._context
        share = context.deadline.within(0.9 * context.deadline.left / (count - done))
        search = design.DesignSearch(
            context.runner, space, self.cost, explained, context.random, share
        )
        return search.run(trials, design.budget(context.runner, space, seconds) / count)


class Random(Strategy):
    def wanted(self, candidates: int, count: int) -> int:
        return count

    def choose(
        self, trials: list[Trial], count: int, space: InputSpace | None, seconds: float
    ) -> list[Trial]:
        # Further inputs were drawn only to see whether anything is left to learn.
        pool = trials if space is None else trials[:count]
        return [pool[k] for k in self._context.random.permutation(len(pool))[:count]]


STRATEGIES: dict[str, type[Strategy]] = {
    "asp": Asp,
    "asp_global": AspGlobal,
    "design": Design,
    "random": Random,
}
