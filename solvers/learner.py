"""The learner: give it experiments, and ask it for costs, predictions and the next experiment."""

import logging
import math
from collections.abc import Callable, Iterable, Mapping

import numpy as np
from numpy.typing import ArrayLike

from solvers.admissible.admission import check_size
from solvers.admissible.cost_space import CostSpace
from solvers.advice import forecast
from solvers.advice.candidates import MOST_DRAWS, draws, usable_inputs
from solvers.advice.suggest import Adviser
from solvers.arrays import Floats, checked
from solvers.baseline.kkt import Kkt
from solvers.deadline import Deadline
from solvers.denoise.loss import LOSSES
from solvers.errors import InvalidProblem
from solvers.estimator import Change, Estimator, objective
from solvers.geometry.scaled import Scaled
from solvers.method.interface import Method
from solvers.method.joint import Ties
from solvers.online.exact import ExactEstimator
from solvers.problem.experiment import Experiment
from solvers.problem.polyhedron import Polyhedron, orientation
from solvers.problem.prior import Prior
from solvers.problem.program import Program
from solvers.repair.search import Search
from solvers.results import (
    Advice,
    Checkpoint,
    ConeReport,
    Estimate,
    Fit,
    Prediction,
    Solutions,
    Update,
)

log = logging.getLogger("invlp.solvers")

METHODS: dict[str, Callable[[], Method]] = {"search": Search, "kkt": Kkt}
PROBE_SECONDS = 2  # to find any inputs that give a usable program


def _one_of(name: str, value: str, allowed: Iterable[str]) -> str:
    if value not in allowed:
        raise InvalidProblem("bad_value", f"{name} is {value!r}; use one of {', '.join(allowed)}")
    return value


class Learner:
    """Learns the cost c of `min c·x` (or `max`) over polyhedra with `n` variables.

    Each experiment i is denoised to a vertex x̂_i so that the total loss Σ_i Σ_j ‖x_ij - x̂_i‖ is
    least among all vertices that one cost within the prior makes optimal. The admissible set
    is the cone of such costs. An update searches for `time_limit` seconds at most.
    """

    def __init__(
        self,
        n: int,
        *,
        sense: str = "min",
        prior: Prior | None = None,
        loss: str = "l1",
        ties: str = "forbid",
        method: str | Method = "search",
        time_limit: float = 10.0,
    ) -> None:
        if n < 1:
            raise InvalidProblem("bad_value", "a model needs at least one variable")
        self.n, self.time_limit = n, time_limit
        loss = _one_of("loss", loss, LOSSES)
        rule = Ties(allowed=_one_of("ties", ties, ("forbid", "allow")) == "allow")
        if isinstance(method, str) or not hasattr(method, "denoise"):
            method = METHODS[_one_of("method", str(method), METHODS)]()
        space = CostSpace(prior or Prior(), orientation(sense), np.ones(n))
        self._estimator: Estimator = ExactEstimator(space, loss, rule, method)
        self._sampled: Floats | None = None

    def check(self, given: Experiment | Polyhedron) -> None:
        """Raise `InvalidProblem` unless this can be learned from. Nothing changes."""
        self._estimator.check(given)

    def check_program(self, program: Program) -> None:
        """Raise `InvalidProblem` unless some inputs give a program that can be learned from."""
        points = draws(program.inputs, MOST_DRAWS, np.random.default_rng(0))
        self.check(program.at(self._usable(program, points)))

    def _usable(self, program: Program, points: Iterable[Floats]) -> Floats:
        check_size(self._estimator.space, program.base)
        return usable_inputs(program, points, Deadline(PROBE_SECONDS))

    def _probe(self, program: Program, points: Iterable[Floats]) -> Scaled:
        return program.scaled_at(self._usable(program, points), None)

    def tell(self, polyhedron: Polyhedron, observations: ArrayLike) -> Estimate:
        """Check and add one experiment, under the next free id, starting from 1."""
        experiment = Experiment(polyhedron, observations)
        self.check(experiment)
        key = max(self._estimator.ids, default=0) + 1
        try:
            return self.update({key: experiment}).estimate
        except BaseException:
            self.update(remove=[key])
            raise

    def update(
        self,
        add: Mapping[int, Experiment] | None = None,
        *,
        remove: Iterable[int] = (),
        prior: Prior | None = None,
        hints: Mapping[int, Floats] | None = None,
        time_limit: float | None = None,
        progress: Callable[[int, int], None] | None = None,
    ) -> Update:
        """Add or replace checked experiments by id, retract others, or replace the prior.

        Several experiments at once are Algorithm 2. `hints` are vertices to keep unless better
        ones exist. After an exception the learner is in no defined state.
        """
        change = Change(add or {}, list(remove), prior, hints or {})
        for key, experiment in change.add.items():
            check_size(self._estimator.space, experiment.polyhedron)
            if key < 1:
                raise InvalidProblem("bad_value", f"an experiment's id must be positive, not {key}")
        self._sampled = None
        seconds = self.time_limit if time_limit is None else time_limit
        return _logged(self._estimator.update(change, seconds, progress))

    def improve(self, seconds: float, interrupted: Callable[[], bool] | None = None) -> Update:
        """Go on with an unfinished proof, until time is up or `interrupted` says so."""
        self._sampled = None
        return _logged(self._estimator.improve(Deadline(seconds, interrupted)))

    @property
    def estimate(self) -> Estimate:
        return self._estimator.estimate

    def fit(self, key: int) -> Fit:
        return self._estimator.fit(key)

    def checkpoint(self) -> Checkpoint:
        """What to store: the whole model's state, and the records changed since the last call."""
        return self._estimator.checkpoint()

    def restore(
        self,
        state: bytes,
        records: Mapping[int, tuple[Experiment, bytes]],
        removed: Iterable[int] = (),
    ) -> None:
        """Resume from a checkpoint with the same prior, given the records that this one lacks."""
        self._sampled = None
        self._estimator.restore(state, records, removed)

    def _sampled_costs(self, region: Scaled) -> Floats:
        if self._sampled is None or not self._estimator.ids:
            posterior = self._estimator.posterior(region)
            samples = posterior.samples(4, np.random.default_rng(0))
            self._sampled = posterior.space.objective(samples)
        return self._sampled

    def predict(self, polyhedron: Polyhedron, using: str = "cost") -> Prediction:
        """The decision under the estimate's `cost`, `center` or `closest`."""
        check_size(self._estimator.space, polyhedron)
        polyhedron.check_pointed()
        cost = objective(self._estimator, _one_of("using", using, ("cost", "center", "closest")))
        return forecast.predict(polyhedron, cost, self._sampled_costs(polyhedron.scaled))

    def prediction_error(self, program: Program, seed: int = 0) -> float:
        """The expected share of wrong predictions over random inputs, if the cost is admissible."""
        points = list(draws(program.inputs, MOST_DRAWS, np.random.default_rng(seed)))
        probe = self._probe(program, points)
        cost, sampled = objective(self._estimator), self._sampled_costs(probe)
        return forecast.expected_error(program, probe, points, cost, sampled)

    def cone(self, seconds: float = 20) -> ConeReport:
        return self._estimator.ranges(Deadline(seconds))

    def solutions(self, limit: int = 20) -> Solutions:
        """Algorithm 1. A model that is not proved has only its accepted vertices to show."""
        return self._estimator.solutions(limit, Deadline(self.time_limit))

    def suggest(
        self,
        program: Program,
        *,
        strategy: str = "asp",
        candidates: int | None = None,
        seed: int = 0,
        count: int = 1,
        fixed: Mapping[int, float] | None = None,
        exact: bool = False,
        seconds: float = 2.0,
    ) -> Advice:
        """The next `count` experiments, from `candidates` random inputs (by default n)."""
        deadline, random = Deadline(0.9 * seconds), self._random(seed)
        space = program.inputs.fix(fixed) if fixed else program.inputs
        probe = self._probe(program, draws(space, MOST_DRAWS, random))
        posterior = self._estimator.posterior(probe)
        adviser = Adviser(posterior, program, probe, strategy, exact, random, deadline)
        return adviser.suggest(space, candidates or self.n, count, seconds)

    def rank(
        self,
        program: Program,
        inputs: ArrayLike,
        *,
        strategy: str = "asp",
        seed: int = 0,
        count: int = 1,
        exact: bool = False,
    ) -> Advice:
        """Score the caller's own candidates, one a row."""
        points = checked("the candidates", inputs, (None, program.inputs.size))
        probe = program.scaled_at(usable_inputs(program, points, Deadline(math.inf)), None)
        posterior, random = self._estimator.posterior(probe), self._random(seed)
        adviser = Adviser(posterior, program, probe, strategy, exact, random, Deadline(10))
        return adviser.rank(points, count)

    def _random(self, seed: int) -> np.random.Generator:
        # The same seed must not offer the same candidates again after a new experiment.
        return np.random.default_rng([abs(seed), len(self._estimator.ids)])


def _logged(update: Update) -> Update:
    log.debug("updated", extra=vars(update.statistics))
    return update
