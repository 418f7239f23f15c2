"""The ways to choose among tried inputs: Algorithm 4, design, and chance."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from solvers.advice import design
from solvers.advice.eta_meter import EtaMeter
from solvers.advice.trial import Bench, Trial
from solvers.arrays import Floats
from solvers.deadline import Deadline
from solvers.problem.inputs import InputSpace
from solvers.tolerances import ACCUMULATED, CLEARLY_INSIDE


@dataclass(frozen=True)
class Workshop:
    """What a strategy works with. `center` is the central cost, to be minimised."""

    bench: Bench
    meter: EtaMeter
    center: Floats
    random: np.random.Generator
    deadline: Deadline


class Strategy:
    """Picks the best trials one at a time, each judged by what it adds to those before it."""

    draws: ClassVar[int] = 1  # from each chain of the sampler
    gathering: ClassVar[float] = 0.7  # the share of the time that random candidates may take

    def __init__(self, workshop: Workshop) -> None:
        self._shop = workshop

    @property
    def cost(self) -> Floats:
        """The cost that predicts a candidate's vertex."""
        return self._shop.center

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
        waiting, taught = list(trials), None
        while waiting and len(chosen) < count:
            self.sort(waiting, taught)
            best = waiting.pop(0)
            if space is not None:
                best = self.improved([best, *waiting], taught, space, seconds, count, len(chosen))
            chosen.append(best)
            if len(chosen) < count:
                answers = np.vstack([trial.answers() for trial in chosen])
                _, values, vectors = np.linalg.svd(answers, full_matrices=False)
                taught = vectors[values > CLEARLY_INSIDE][: len(self._shop.bench.costs) // 2].T
        return chosen

    def sort(self, trials: list[Trial], taught: Floats | None) -> None:
        """The best first. `taught` is as in `Trial.disagreement`."""
        trials.sort(key=lambda trial: (trial.disagreement(taught), trial.eta), reverse=True)

    def improved(
        self,
        trials: list[Trial],
        taught: Floats | None,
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
        return np.asarray(self._shop.bench.costs[0])

    def inspect(self, trial: Trial) -> None:
        self._shop.meter.measure(trial)

    def sort(self, trials: list[Trial], taught: Floats | None) -> None:
        def score(trial: Trial) -> tuple[float, float]:
            novelty = 1.0
            if taught is not None and trial.dissent.any():
                novelty = trial.disagreement(taught) / max(trial.disagreement(), ACCUMULATED)
            return trial.eta * novelty, trial.disagreement(taught)

        trials.sort(key=score, reverse=True)
        for trial in trials[: self._shop.meter.finalists]:
            self._shop.meter.refine(trial)
        trials.sort(key=score, reverse=True)


class Design(Strategy):
    """The inputs on which the sampled costs disagree most, by local search."""

    draws, gathering = 4, 0.25

    def improved(
        self,
        trials: list[Trial],
        taught: Floats | None,
        space: InputSpace,
        seconds: float,
        count: int,
        done: int,
    ) -> Trial:
        shop = self._shop
        share = shop.deadline.within(0.9 * shop.deadline.left / (count - done))
        search = design.DesignSearch(shop.bench, space, self.cost, taught, shop.random, share)
        return search.run(trials, design.budget(shop.bench, space, seconds) / count)


class Random(Strategy):
    def wanted(self, candidates: int, count: int) -> int:
        return count

    def choose(
        self, trials: list[Trial], count: int, space: InputSpace | None, seconds: float
    ) -> list[Trial]:
        # Further inputs were drawn only to see whether anything is left to learn.
        pool = trials if space is None else trials[:count]
        return [pool[k] for k in self._shop.random.permutation(len(pool))[:count]]


STRATEGIES: dict[str, type[Strategy]] = {"asp": Asp, "design": Design, "random": Random}
