"""The learner: give it experiments, and ask it for costs, predictions and the next experiment."""

import copy
import logging
import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from solvers.admissible.cost_space import CostSpace
from solvers.advice.candidates import MOST_DRAWS, usable_inputs, usable_source
from solvers.advice.forecast import Forecaster
from solvers.advice.stacks import in_stacks
from solvers.advice.suggest import Adviser
from solvers.arrays import Floats, checked
from solvers.baseline.kkt import Kkt
from solvers.deadline import Deadline
from solvers.denoise.loss import LOSSES
from solvers.errors import InvalidProblem
from solvers.estimator import LEVEL, Change, Estimator, Progress, objective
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
from solvers.problem.shape import Shape, conformed
from solvers.repair.search import Search
from solvers.results import (
    AcceptedVertex,
    Advice,
    Checkpoint,
    ConeReport,
    ErrorRates,
    Estimate,
    Prediction,
    Score,
    Solutions,
    Update,
    Validation,
)
from solvers.validation.folds import validate
from solvers.validation.score import score
from solvers.varying.adoption import adopt
from solvers.varying.estimator import VaryingEstimator

log = logging.getLogger("invlp.solvers")

METHODS: dict[str, Callable[[], Method]] = {"search": Search, "kkt": Kkt}
BEHAVIORS = ("exact", "varying")
RANK_SECONDS = 10  # after which the η of large models is refined no further
FEWEST_CANDIDATES = 25  # with criteria, whose number says little of how the inputs matter
PROBE_SECONDS = 2  # to find any inputs that give a usable program

Records = Mapping[int, tuple[Experiment, bytes]]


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
    variables of its own. With `offset`, each has a known cost on top, which sets the scale. If
    that is None, each may have one, and all is fitted anew when the first comes or the last goes.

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
        offset: bool | None = False,
    ) -> None:
        self._shape = Shape(n, criteria, offset, continuous=behavior == "exact")
        self.n, self.time_limit, self._weights = n, time_limit, self._shape.weights
        loss = _one_of("loss", loss, LOSSES)
        rule = Ties(allowed=_one_of("ties", ties, ("forbid", "allow")) == "allow")
        if not hasattr(method, "effort"):
            method = METHODS[_one_of("method", str(method), METHODS)]()
        assert not isinstance(method, str)
        if _one_of("behavior", behavior, BEHAVIORS) == "varying" and isinstance(method, Kkt):
            raise InvalidProblem("bad_value", "method kkt is for the behavior exact only")
        if n is None and isinstance(method, Kkt):
            raise InvalidProblem("unsupported", "method kkt needs the same variables throughout")
        self._loss, self._ties, self._method, self._behavior = loss, rule, method, behavior
        self._prior, self._sign = prior or Prior(), orientation(sense)
        self._begin(bool(offset))

    def _begin(self, offset: bool) -> None:
        """With no experiments."""
        self._offset = offset
        self._estimator = self._new_estimator(self._behavior, self._space(), self._method)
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
        polyhedron = given.polyhedron if isinstance(given, Experiment) else given
        self._shape.check(polyhedron)
        self._twin(polyhedron.criteria.offset)._estimator.check(given)

    def _twin(self, offset: bool) -> "Learner":
        """Itself, or else one without experiments that differs in having an offset."""
        if offset == self._offset:
            return self
        twin = copy.copy(self)
        twin._begin(offset)
        return twin

    def _asked(self, polyhedra: Sequence[Polyhedron]) -> tuple["Learner", list[Polyhedron]]:
        """The learner that can answer about these, and the polyhedra as it takes them."""
        for polyhedron in polyhedra:
            self._shape.check(polyhedron)
        offset = self._offset or any(each.has_prices for each in polyhedra)
        if offset != self._offset and self._estimator.ids:
            raise InvalidProblem(
                "bad_value",
                "this program has an offset, but no experiment has one, so the weights cannot be "
                "set against it",
            )
        return self._twin(offset), [each.with_offset(offset) for each in polyhedra]

    def check_program(self, program: Program) -> str | None:
        """Raise `InvalidProblem` if it is certain that no inputs give a program to learn from.

        If only none were found within their ranges, as suggestions need, return the reason.
        """
        self._shape.check(program.base)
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
        add, remove, hints = dict(add or {}), list(remove), hints or {}
        for key, experiment in add.items():
            self._shape.check(experiment.polyhedron)
            if key < 1:
                raise InvalidProblem("bad_value", f"an experiment's id must be positive, not {key}")
        self._prior, self._forecaster = prior or self._prior, None
        if self._shape.offset is None:
            held = {k: self.experiment(k) for k in sorted({*self._estimator.ids} - {*remove})} | add
            if any(each.polyhedron.has_prices for each in held.values()) != self._offset:
                self._begin(not self._offset)
                add, remove = held, []
            add = {key: conformed(each, self._offset) for key, each in add.items()}
        change = Change(add, remove, prior and self._whole(prior), hints)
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

    def experiment(self, key: int) -> Experiment:
        return self._estimator.experiment(key)

    def fit(self, key: int) -> AcceptedVertex:
        return self._estimator.fit(key)

    def checkpoint(self) -> Checkpoint:
        """What to store: the whole model's state, and the records changed since the last call."""
        saved = self._estimator.checkpoint()
        if self._shape.offset is None:
            return replace(saved, state=bytes([self._offset]) + saved.state)
        return saved

    def _resumed(self, state: bytes, records: Records) -> tuple[bytes, Records]:
        """Where the experiments say whether there is an offset, the state's first byte has that."""
        self._forecaster = None
        if self._shape.offset is not None:
            return state, records
        if (offset := state[:1] == b"\1") != self._offset:
            self._begin(offset)
        return state[1:], {k: (conformed(e, offset), blob) for k, (e, blob) in records.items()}

    def restore(self, state: bytes, records: Records, removed: Iterable[int] = ()) -> None:
        """Resume from a checkpoint with the same prior, given the records that this one lacks."""
        state, records = self._resumed(state, records)
        self._estimator.restore(state, records, removed)

    def adopt(self, state: bytes, records: Records) -> None:
        """Restore a whole `varying` fit from outside, or raise `SolverFailure` if it is unsound."""
        state, records = self._resumed(state, records)
        adopt(self._estimator, state, records, self._loss)

    def _forecast(self, region: Scaled) -> Forecaster:
        if self._forecaster is None or not self._estimator.ids:
            self._forecaster = Forecaster(self._estimator, region)
        return self._forecaster

    def predict(self, polyhedron: Polyhedron, using: str = "cost") -> Prediction:
        """The decision under the estimate's `cost`, `center` or `closest`."""
        asked, (polyhedron,) = self._asked([polyhedron])
        polyhedron.check_pointed()
        _one_of("using", using, ("cost", "center", "closest"))
        return asked._forecast(polyhedron.scaled).predict(polyhedron, using, self.time_limit)

    def predict_many(
        self, polyhedra: Iterable[Polyhedron], using: str = "cost"
    ) -> Iterator[Prediction]:
        """What `predict` gives for each. An error is raised when its polyhedron's turn comes."""
        _one_of("using", using, ("cost", "center", "closest"))
        for stack in in_stacks(polyhedra):
            found: Sequence[Prediction | None] = [None] * len(stack)
            with suppress(InvalidProblem):  # `predict` raises it for the one at fault.
                asked, taken = self._asked(stack)
                found = asked._forecast(taken[0].scaled).predict_stack(taken, using)
            for polyhedron, prediction in zip(stack, found, strict=True):
                yield prediction or self.predict(polyhedron, using)

    def score(self, unseen: Sequence[Experiment], progress: Progress | None = None) -> Score:
        """How well checked experiments are predicted. Nothing is learned from them."""
        if not unseen:
            raise InvalidProblem("bad_value", "there are no experiments to score")
        asked, _ = self._asked([each.polyhedron for each in unseen])
        cases = [conformed(each, asked._offset) for each in unseen]
        forecaster, seconds = asked._forecast(cases[0].polyhedron.scaled), self.time_limit
        return score(
            asked._estimator, forecaster, cases, self._loss, seconds, progress, self._untaught()
        )

    def _untaught(self) -> Floats | None:
        """The weights of the prior alone, as a baseline where the variables differ."""
        return None if self.n else objective(self._new_estimator("exact", self._space(), Search()))

    def _space(self) -> CostSpace:
        return CostSpace(
            self._whole(self._prior), self._sign, np.ones(self._weights + self._offset)
        )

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
            self._shape.check(program.base)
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

    def validate(self, seconds: float = 30, progress: Progress | None = None) -> Validation:
        """Cross-validate both behaviors, and guesses that need no program, on the experiments."""
        whole = any(
            len(self._estimator.experiment(k).polyhedron.integer) for k in self._estimator.ids
        )
        names = ("varying",) if whole else BEHAVIORS
        behaviors = {name: partial(self._contender, name, self._space()) for name in names}
        return validate(
            self._estimator,
            behaviors,
            self._loss,
            seconds,
            self.time_limit,
            progress,
            self._untaught(),
        )

    def _contender(self, behavior: str, space: CostSpace) -> Estimator:
        return self._new_estimator(behavior, space, Search())

    def cone(self, seconds: float = 20, level: float | None = None) -> ConeReport:
        if level is not None and not 0 < level < 1:
            raise InvalidProblem("bad_value", f"level is {level}; give a share such as 0.95")
        report = self._estimator.ranges(Deadline(seconds), level or LEVEL)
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
        self._shape.check(program.base)
        source, point = usable_source(program, space, random, PROBE_SECONDS)
        probe = program.scaled_at(point, None)
        posterior = self._estimator.posterior(probe, deadline.within(deadline.left / 2))
        adviser = Adviser(
            posterior, program, probe, strategy, exact, random, deadline, self.estimate.unrevealed
        )
        usual = max(self._weights, FEWEST_CANDIDATES) if self._shape.criteria else self._weights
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
        self._shape.check(program.base)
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
        exact: bool = False,
    ) -> Advice:
        """The same for situations that have no inputs in common. Each is known by its `index`."""
        if not polyhedra:
            raise InvalidProblem("bad_value", "there are no situations to choose from")
        asked, polyhedra = self._asked(polyhedra)
        places = np.arange(len(polyhedra))[:, None]
        advice = asked.rank(
            Listed(polyhedra), places, strategy=strategy, seed=seed, count=count, exact=exact
        )
        bare = (replace(each, inputs=np.zeros(0)) for each in advice.suggestions)
        return replace(advice, suggestions=tuple(bare))

    def _random(self, seed: int) -> np.random.Generator:
        # The same seed must not offer the same candidates again after a new experiment.
        return np.random.default_rng([abs(seed), len(self._estimator.ids)])
