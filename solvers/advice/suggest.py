"""Which experiment to run next."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from solvers.admissible.identification import with_vague_weights
from solvers.advice.candidates import MOST_DRAWS, Source
from solvers.advice.eta_meter import EtaMeter, SampledEtaMeter
from solvers.advice.strategies import STRATEGIES, StrategyContext
from solvers.advice.trial import IntegerTrialRunner, Trial, TrialRunner
from solvers.arrays import Floats
from solvers.deadline import Deadline
from solvers.errors import InvalidProblem
from solvers.estimator import Posterior
from solvers.geometry.scaled import Scaled
from solvers.problem.inputs import InputSpace
from solvers.problem.program import Program
from solvers.results import Advice, Suggestion
from solvers.tolerances import NUDGE

MOST_REFINED = 2500  # candidates times unknowns, up to which each gets its refined η


class Adviser:
    """Tries inputs against one posterior, and lets a strategy choose among them."""

    def __init__(
        self,
        posterior: Posterior,
        program: Program,
        probe: Scaled,
        strategy: str,
        exact: bool,
        random: np.random.Generator,
        deadline: Deadline,
        unrevealed: Sequence[int],
    ) -> None:
        if strategy not in STRATEGIES:
            names = tuple(STRATEGIES)
            raise InvalidProblem("bad_value", f"strategy is {strategy!r}; use one of {names}")
        kind, posterior = STRATEGIES[strategy], posterior.bounded_on(probe)
        self._space, self._random, self._deadline = posterior.space, random, deadline
        samples = posterior.samples(kind.draws, random)
        whole = bool(len(program.base.integer))
        costs = with_vague_weights(self._space, self._space.objective(samples), unrevealed)
        if len(unrevealed):
            samples = np.array(
                [self._revalued(theta, cost) for theta, cost in zip(samples, costs, strict=True)]
            )
        runner = (IntegerTrialRunner if whole else TrialRunner)(
            program, probe, posterior, costs, deadline
        )
        self._runner = runner
        self._center = self._space.objective(posterior.center + NUDGE * samples[0])
        self._varies = posterior.variation is not None
        meter = SampledEtaMeter if self._varies else EtaMeter
        simplex = None if whole or probe.criteria else runner.forward.simplex
        self._meter = meter(posterior, samples, simplex, exact, random, deadline)
        self._strategy = kind(StrategyContext(runner, self._meter, self._center, random, deadline))

    def _revalued(self, theta: Floats, weights: Floats) -> Floats:
        """The θ that has these weights to be minimised, and the τ of this one."""
        space = self._space
        return np.asarray(
            space.from_cost @ np.append(space.sign * weights, (space.to_cost @ theta)[-1])
        )

    def _try(self, inputs: Floats, index: int | None = None) -> Trial | None:
        cost = self._strategy.cost
        trial = self._runner.run(inputs, cost)
        if trial is None and cost is not self._center:
            trial = self._runner.run(inputs, self._center)
        if trial is not None:
            trial.index = index
            self._strategy.inspect(trial)
        return trial

    def _suggestion(self, trial: Trial) -> Suggestion:
        return Suggestion(trial.inputs, trial.eta, self._runner.information(trial), trial.index)

    def _advice(self, chosen: list[Trial], trials: list[Trial], where: str) -> Advice:
        if not trials:
            raise InvalidProblem(
                "no_feasible_input",
                f"none of {where} gives a program that is feasible and bounded under the estimate",
            )
        for trial in chosen:
            self._meter.refine(trial)
        exhausted = all(
            trial in self._meter.refined and not trial.eta for trial in (*chosen, *trials)
        )
        message = f"No experiment among {where} can narrow the admissible set any further."
        if self._varies:
            message = f"The costs that fit the data agree on the best decision at {where}."
        suggestions = tuple(map(self._suggestion, chosen))
        bound = self._strategy.eta_bound
        return Advice(
            suggestions, (), len(trials), exhausted, message if exhausted else None, bound
        )

    def suggest(
        self, source: Source, space: InputSpace, candidates: int, count: int, seconds: float
    ) -> Advice:
        """Draw feasible candidates, and further ones while none of them teaches anything."""
        self._strategy.check_searchable()
        wanted = self._strategy.wanted(candidates, count)
        gathering = self._deadline.within(self._deadline.left * self._strategy.gathering)
        trials: list[Trial] = []
        teaching, drawn = False, 0
        for inputs in source(space, 10 * wanted + MOST_DRAWS, self._random):
            drawn += 1
            if (trial := self._try(inputs)) is not None:
                trials.append(trial)
                teaching = teaching or bool(trial.improves.any())
            if trial is not None and not teaching and len(trials) >= wanted:
                teaching = any(map(self._meter.teaches, trials))
            enough = len(trials) >= wanted and (teaching or len(trials) >= MOST_DRAWS)
            if enough or (gathering.passed and len(trials) >= count):
                break
        chosen = self._strategy.choose(trials, count, space, seconds)
        whole = (everything := space.everything(drawn)) is not None and len(everything) <= drawn
        whole = whole or self._strategy.eta_bound == 0
        where = "all the possible inputs" if whole else f"the {drawn} inputs that were tried"
        return self._advice(chosen, trials, where)

    def rank(self, inputs: Floats, count: int) -> Advice:
        tried = [self._try(point, index) for index, point in enumerate(inputs)]
        trials, meter = [trial for trial in tried if trial is not None], self._meter
        few = len(trials) * self._space.p <= MOST_REFINED
        for trial in trials:
            (meter.refine if few or meter.exact else meter.measure)(trial)
        chosen = self._strategy.choose(trials, count, None, 0)
        advice = self._advice(chosen, trials, "the candidates")
        scores = tuple(None if trial is None else self._suggestion(trial) for trial in tried)
        return replace(advice, scores=scores)
