"""The learner: give it experiments, and ask it for costs, predictions and the next experiment."""

import logging
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from solvers.admissible.cost_space import CostSpace
from solvers.advice.candidates import MOST_DRAWS, usable_inputs, usable_source
from solvers.advice.forecast import Forecaster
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
from solvers.offset import estimate_without, report_without, solutions_without
from solvers.online.exact import ExactEstimator
from solvers.problem.any_inputs import check_possible, common_rays
from solvers.problem.experiment import Experiment
from solvers.problem.forward import decide
from solvers.problem.polyhedron import Polyhedron, orientation
from solvers.problem.prior import Prior
from solvers.problem.program import Listed, Program
from solvers.repair.search import Search
from solvers.results import (
    AcceptedVertex,
    Advice,
    Checkpoint,
    ConeReport,
    ErrorRates,
    Estimate,
    Prediction,
    Solutions,
    Update,
    Validation,
)
from solvers.validation.folds import validate
from solvers.varying.adoption import adopt
from solvers.varying.estimator import VaryingEstimator

log = logging.getLogger("invlp.solvers")

METHODS: dict[str, Callable[[], Method]] = {"search": Search, "kkt": Kkt}
BEHAVIORS = ("exact", "varying")
RANK_SECONDS = 10  # after which the η of large models is refined no further
FEWEST_CANDIDATES = 25  # with criteria, whose number says little of how the inputs matter
PROBE_SECONDS = 2  # to find any inputs that give a usable program


def _one_of(name: str, value: str, allowed: Iterable[str]) -> str:
    if value not in allowed:
        raise InvalidProblem("bad_value", f"{name} is {value!r}; use one of {', '.join(allowed)}")
    return value


class Learner:
    """Learns the cost c of `min c·x` (or `max`) over polyhedra with `n` variables.

    Each experiment i is denoised to a vertex x̂_i so that the total loss Σ_i Σ_j ‖x_ij - x̂_i‖ is
    least among all vertices that one cost within the prior makes optimal. The admissible set
    is the cone of such costs. With the `behavior` "varying", each x̂_i is the nearest vertex, and
    is taken to be optimal for the cost plus a disturbance of its own. Only that behavior takes
    integer variables. With a number of `criteria`, which each polyhedron must have, the cost, the
    prior and the ranges are those of their weights, and `n` may be None: each polyhedron then has
    variables of its own. With `offset`, each has a known cost on top, which sets the scale.

    An update takes `time_limit` seconds at most, and a little for each experiment.
    """

    def __init__(
        self,
        n: int | None,
        *,
        sense: str = "min",
        prior: Prior | None = None,
        loss: str = "l1",
        ties: str = "forbid",
        method: str | Method = "search",
        time_limit: float = 10.0,
        behavior: str = "exact",
        criteria: int | None = None,
        offset: bool = False,
    ) -> None:
        if (n if n is not None else criteria or 0) < 1:
            raise InvalidProblem("bad_value", "a model needs at least one variable")
        if criteria is not None and criteria < 1:
            raise InvalidProblem("bad_value", "a model with criteria needs at least one")
        self.n, self.time_limit, self._criteria = n, time_limit, criteria
        self._offset, self._weights = offset, criteria or n or 0
        loss = _one_of("loss", loss, LOSSES)
        rule = Ties(allowed=_one_of("ties", ties, ("forbid", "allow")) == "allow")
        if not hasattr(method, "effort"):
            method = METHODS[_one_of("method", str(method), METHODS)]()
        assert not isinstance(method, str)
        self._loss, self._ties = loss, rule
        prior = self._whole(prior or Prior())
        space = CostSpace(prior, orientation(sense), np.ones(self._weights + offset))
        if _one_of("behavior", behavior, BEHAVIORS) == "varying" and isinstance(method, Kkt):
            raise InvalidProblem("bad_value", "method kkt is for the behavior exact only")
        self._estimator = self._new_estimator(behavior, space, method)
        self._forecaster: Forecaster | None = None

    def _whole(self, prior: Prior) -> Prior:
        return prior.with_offset(self._weights) if self._offset else prior

    def _shown(self, update: Update) -> Update:
        log.debug("updated", extra=vars(update.statistics))
        return replace(update, estimate=self.estimate) if self._offset else update

    def _new_estimator(self, behavior: str, space: CostSpace, method: Method) -> Estimator:
        if behavior == "varying":
            return VaryingEstimator(space, self._loss)
        return ExactEstimator(space, self._loss, self._ties, method)

    def check(self, given: Experiment | Polyhedron) -> None:
        """Raise `InvalidProblem` unless this can be learned from. Nothing changes."""
        self._check_shape(given.polyhedron if isinstance(given, Experiment) else given)
        self._estimator.check(given)

    def _check_shape(self, polyhedron: Polyhedron) -> None:
        offset, weights = polyhedron.criteria.offset, polyhedron.weights
        for what, has, wanted in (
            ("variables", polyhedron.n, self.n or polyhedron.n),
            ("offsets", int(offset), int(self._offset)),
            (
                "criteria",
                weights * bool(polyhedron.criteria),
                self._weights * bool(self._criteria or offset),
            ),
        ):
            if has != wanted:
                raise InvalidProblem(
                    "bad_value", f"the polyhedron has {has} {what}, the model {wanted}"
                )
        if len(polyhedron.integer) and isinstance(self._estimator, ExactEstimator):
            raise InvalidProblem(
                "unsupported",
                "the behavior exact proves its answer at the vertices of a linear program; with "
                "integer variables use the behavior varying",
            )

    def check_program(self, program: Program) -> str | None:
        """Raise `InvalidProblem` if it is certain that no inputs give a program to learn from.

        If only none were found within their ranges, as suggestions need, return the reason.
        """
        self._check_shape(program.base)
        try:
            _, point = usable_source(
                program, program.inputs, np.random.default_rng(0), PROBE_SECONDS
            )
            self.check(program.at(point))
        except InvalidProblem as error:
            check_possible(program)
            self.check(common_rays(program))
            # Other inputs than this one may well give a bounded program.
            return None if error.code == "unbounded" else str(error)
        return None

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
        change = Change(add or {}, list(remove), prior and self._whole(prior), hints or {})
        for key, experiment in change.add.items():
            self._check_shape(experiment.polyhedron)
            if key < 1:
                raise InvalidProblem("bad_value", f"an experiment's id must be positive, not {key}")
        self._forecaster = None
        seconds = self.time_limit if time_limit is None else time_limit
        return self._shown(self._estimator.update(change, seconds, progress))

    def improve(self, seconds: float, interrupted: Callable[[], bool] | None = None) -> Update:
        """Go on with an unfinished proof, until time is up or `interrupted` says so."""
        self._forecaster = None
        return self._shown(self._estimator.improve(Deadline(seconds, interrupted)))

    @property
    def estimate(self) -> Estimate:
        estimate = self._estimator.estimate
        return estimate_without(estimate) if self._offset else estimate

    def fit(self, key: int) -> AcceptedVertex:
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
        self._forecaster = None
        self._estimator.restore(state, records, removed)

    def adopt(self, state: bytes, records: Mapping[int, tuple[Experiment, bytes]]) -> None:
        """Restore a whole `varying` fit from outside, or raise `SolverFailure` if it is unsound."""
        self._forecaster = None
        adopt(self._estimator, state, records, self._loss)

    def _forecast(self, region: Scaled) -> Forecaster:
        if self._forecaster is None or not self._estimator.ids:
            self._forecaster = Forecaster(self._estimator, region)
        return self._forecaster

    def predict(self, polyhedron: Polyhedron, using: str = "cost") -> Prediction:
        """The decision under the estimate's `cost`, `center` or `closest`."""
        self._check_shape(polyhedron)
        polyhedron.check_pointed()
        _one_of("using", using, ("cost", "center", "closest"))
        return self._forecast(polyhedron.scaled).predict(polyhedron, using, self.time_limit)

    def replay(self, most: int = 200, seconds: float = 5) -> dict[int, tuple[Floats, Floats]]:
        """For the latest experiments: the mean observation, and the estimate's decision there."""
        estimator, deadline = self._estimator, Deadline(seconds)
        weights, found = objective(estimator), dict[int, tuple[Floats, Floats]]()
        for key in sorted(estimator.ids, reverse=True)[:most]:
            experiment = estimator.experiment(key)
            x = decide(experiment.polyhedron, weights, deadline.within(seconds / 5))
            found |= {} if x is None else {key: (experiment.mean, x)}
            if deadline.passed:
                break
        return dict(sorted(found.items()))

    def prediction_error(self, program: Program, seed: int = 0) -> float:
        """The expected share of wrong predictions."""
        total = self.error_rates(program, seed).total
        return 1.0 if total is None else total

    def error_rates(self, program: Program | None = None, seed: int = 0) -> ErrorRates:
        """The same with its parts. Without a program, only the experiments on record tell."""
        if program is not None:
            self._check_shape(program.base)
            space, random = program.inputs, partial(np.random.default_rng, seed)
            source, point = usable_source(program, space, random(), PROBE_SECONDS)
            points = list(source(space, MOST_DRAWS, random()))
            forecaster = self._forecast(program.scaled_at(point, None))
            return forecaster.error_rates(lambda: map(program.at, points))
        if not (ids := self._estimator.ids):
            return ErrorRates(None, 0.0, None, None, False)
        return self._forecast(self._estimator.experiment(min(ids)).polyhedron.scaled).error_rates(
            tuple
        )

    def validate(self, seconds: float = 30) -> Validation:
        """Cross-validate both behaviors, and guesses that need no program, on the experiments."""
        own = self._estimator.space
        space = CostSpace(own.prior, own.sign, np.ones(own.n))
        whole = any(
            len(self._estimator.experiment(k).polyhedron.integer) for k in self._estimator.ids
        )
        names = ("varying",) if whole else BEHAVIORS
        behaviors = {name: partial(self._contender, name, space) for name in names}
        return validate(self._estimator, behaviors, self._loss, seconds, self.time_limit)

    def _contender(self, behavior: str, space: CostSpace) -> Estimator:
        return self._new_estimator(behavior, space, Search())

    def cone(self, seconds: float = 20) -> ConeReport:
        report = self._estimator.ranges(Deadline(seconds))
        return report_without(report) if self._offset else report

    def solutions(self, limit: int = 20) -> Solutions:
        """Algorithm 1. A model that is not proved has only its accepted vertices to show."""
        found = self._estimator.solutions(limit, Deadline(self.time_limit))
        return solutions_without(found) if self._offset else found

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
        self._check_shape(program.base)
        source, point = usable_source(program, space, random, PROBE_SECONDS)
        probe = program.scaled_at(point, None)
        posterior = self._estimator.posterior(probe, deadline.within(deadline.left / 2))
        adviser = Adviser(
            posterior, program, probe, strategy, exact, random, deadline, self.estimate.unrevealed
        )
        usual = max(self._criteria, FEWEST_CANDIDATES) if self._criteria else self._weights
        return adviser.suggest(source, space, candidates or usual, count, seconds)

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
        self._check_shape(program.base)
        probe = program.scaled_at(usable_inputs(program, points, Deadline(math.inf)), None)
        random, deadline = self._random(seed), Deadline(RANK_SECONDS)
        posterior = self._estimator.posterior(probe, deadline.within(deadline.left / 2))
        adviser = Adviser(
            posterior, program, probe, strategy, exact, random, deadline, self.estimate.unrevealed
        )
        return adviser.rank(points, count)

    def rank_polyhedra(
        self,
        polyhedra: Sequence[Polyhedron],
        *,
        strategy: str = "asp",
        seed: int = 0,
        count: int = 1,
    ) -> Advice:
        """The same for situations that have no inputs in common. Each is known by its `index`."""
        if not polyhedra:
            raise InvalidProblem("bad_value", "there are no situations to choose from")
        for polyhedron in polyhedra:
            self._check_shape(polyhedron)
        places = np.arange(len(polyhedra))[:, None]
        advice = self.rank(Listed(polyhedra), places, strategy=strategy, seed=seed, count=count)
        bare = (replace(each, inputs=np.zeros(0)) for each in advice.suggestions)
        return replace(advice, suggestions=tuple(bare))

    def _random(self, seed: int) -> np.random.Generator:
        # The same seed must not offer the same candidates again after a new experiment.
        return np.random.default_rng([abs(seed), len(self._estimator.ids)])
