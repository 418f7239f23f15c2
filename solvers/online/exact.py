"""The `Estimator` for the paper's decider, who has one cost and is observed with noise."""

import math
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from solvers.admissible import order, ranges
from solvers.admissible.admission import check_polyhedron
from solvers.admissible.closest import closest_cost
from solvers.admissible.cone import Cone, separator
from solvers.admissible.cone_program import ConeProgram
from solvers.admissible.cost_space import CostSpace
from solvers.admissible.identification import Identification, unidentified_weights
from solvers.admissible.posterior import ConePosterior
from solvers.admissible.sampling import sample
from solvers.admissible.vertex import Vertex
from solvers.arrays import Floats
from solvers.deadline import ALLOWANCE, Deadline
from solvers.denoise import notices
from solvers.denoise.claims import qualified
from solvers.denoise.loss import LOSSES
from solvers.estimator import (
    DRAWS,
    LEVEL,
    Change,
    ForecastBasis,
    Posterior,
    Progress,
    forecast_basis_of,
    objective,
)
from solvers.geometry.scaled import Scaled
from solvers.method.interface import Method
from solvers.method.joint import Ties
from solvers.online import checkpoint, corrections
from solvers.online.algorithm import OnlineAlgorithm
from solvers.online.companion import VaryingCompanion
from solvers.online.prior_conflict import conflict_with_prior, explained_without_known_costs
from solvers.online.state import State
from solvers.problem.experiment import Experiment
from solvers.problem.polyhedron import Polyhedron
from solvers.repair.solutions import optimal_assignments
from solvers.results import (
    AcceptedVertex,
    Checkpoint,
    ConeReport,
    Estimate,
    Solution,
    Solutions,
    Update,
)
from solvers.varying.contrast import FitContrast
from solvers.varying.posterior import GaussianPosterior, predictive_draws

MOST_SEPARATED = 15_000  # variables of all vertices that each sample must be checked at, by LP
ORDER_SECONDS = 2  # after which comparisons that need an LP are left open
COMPANION_SECONDS = 10  # for a question, which must not take as long as a large fit may


class ExactEstimator:
    def __init__(self, space: CostSpace, loss: str, ties: Ties, method: Method) -> None:
        self._state, self._method = State(space, loss, ties), method
        self._companion = VaryingCompanion(self._state)
        self._algorithm = OnlineAlgorithm(self._state, method, self._companion)
        self._algorithm.project(Deadline(0))
        self._identification = Identification(space)
        self._estimate: Estimate | None = None

    @property
    def space(self) -> CostSpace:
        return self._state.space

    @property
    def ids(self) -> Collection[int]:
        return self._state.records.keys()

    def experiment(self, key: int) -> Experiment:
        return self._state.records[key].experiment

    def check(self, given: Experiment | Polyhedron) -> None:
        polyhedron = given.polyhedron if isinstance(given, Experiment) else given
        check_polyhedron(self.space, polyhedron, ties=self._state.ties.allowed)
        if isinstance(given, Experiment):
            loss = LOSSES[self._state.loss]
            self._method.check(partial(loss, given.observations, polyhedron.scaled))

    def update(self, change: Change, seconds: float, progress: Progress | None) -> Update:
        before = dict(self._state.vertices)
        guess = objective(self) if before and change.add else None
        self._algorithm.abandon_repair()
        new = corrections.admit(self._state, change, self._method)
        clashed = self._algorithm.step(new, change.hints, seconds, progress)
        return self._outcome(before, guess, clashed)

    def improve(self, deadline: Deadline) -> Update:
        before = dict(self._state.vertices)
        self._algorithm.improve(deadline)
        return self._outcome(before, None, False)

    def _outcome(self, before: Mapping[int, Vertex], guess: Floats | None, clashed: bool) -> Update:
        """`guess` is the objective before new experiments joined earlier ones, and else None."""
        state, self._estimate = self._state, None
        changed, refitted, predicted = [], [], {}
        for key, reflagged in state.close_step().items():
            old, accepted = before.get(key), state.vertices[key]
            if old is None and guess is not None:
                predicted[key] = accepted.is_optimal(guess)
            if old is not None and old.key != accepted.key:
                changed.append(key)
            if old is not accepted or reflagged:
                refitted.append(key)
        statistics = self._method.effort.taken()
        return Update(
            self.estimate, tuple(changed), tuple(refitted), clashed, predicted, statistics
        )

    @property
    def estimate(self) -> Estimate:
        self._estimate = self._estimate or self._summary()
        return self._estimate

    def _summary(self) -> Estimate:
        state = self._state
        space, closest = state.space, state.closest
        loss = math.fsum(state.ledger.losses.values())
        bound = loss if state.proved else min(state.bound, loss)
        center = space.cost(state.cone.theta)
        rejected = closest is not None and state.is_trivial(closest)
        conflicts, signs = conflict_with_prior(state)
        warnings = notices.about_experiments(
            state.ledger.flagged,
            len(state.records),
            state.noise_scale,
            prior_conflicts=conflicts,
            rejected=signs,
        )
        free = self._identification.free_scale(space, state.records, center)
        if state.records and not conflicts:
            warnings += notices.about_identification(space, free)
        warnings += [notices.REFERENCE_REJECTED] if rejected else []
        unfinished = closest is None and space.reference is not None
        warnings += [notices.CLOSEST_UNFINISHED] if unfinished else []
        regions = (r.polyhedron.scaled for r in state.records.values() if r.polyhedron.criteria)
        warnings += notices.unrevealed(unidentified_weights(space, regions))
        warnings += [notices.NO_INTERIOR] if state.cone.flat else []
        warnings += [] if state.proved else [notices.unproved(loss, bound)]
        return Estimate(
            "empty" if not state.records else "optimal" if state.proved else "feasible",
            len(state.records),
            loss,
            bound,
            center if closest is None or rejected else closest,
            center,
            closest,
            space.distance(closest),
            tuple(warnings),
        )

    def fit(self, key: int) -> AcceptedVertex:
        record = self._state.records[key]
        return AcceptedVertex(
            record.accepted.x, record.accepted.loss, record.candidates[0].loss, *record.flags
        )

    def contrast(self) -> FitContrast | None:
        """A cone has no slopes, so they are those of the same decisions as if they varied."""
        if self._contradictions < notices.MANY_CONTRADICTIONS and not self._state.cone.flat:
            return None
        return FitContrast(self._companion.fit(Deadline(ALLOWANCE / 2 * len(self.ids))))

    @property
    def _contradictions(self) -> int:
        state = self._state
        return sum(each.contradicts(state.noise_scale) for each in state.ledger.flagged.values())

    def posterior(self, region: Scaled, deadline: Deadline) -> Posterior:
        """Samples of the listed rows alone would stray far outside a cone that lists few."""
        state, lazy = self._state, self._state.ledger.lazy
        if len(lazy) * region.n > MOST_SEPARATED or any(v.too_degenerate for v in lazy.values()):
            return GaussianPosterior.of(self._companion.fit(deadline))
        cone = state.cone if state.records else Cone.of_prior(state.space.suited_to(region))
        further_edges = separator(cone.space, state.ledger.lazy)
        return ConePosterior(cone.space, cone.rows, cone.center(), further_edges)

    def forecast_basis(self, region: Scaled) -> ForecastBasis:
        """The cone foresees errors from ignorance, but not decisions that no cost explains."""
        state, predictive, deadline = self._state, None, Deadline(COMPANION_SECONDS)
        if (contradictions := self._contradictions) or state.cone.flat:
            fit = self._companion.fit(deadline)
            predictive, fitted = predictive_draws(fit), 1 - contradictions / len(state.records)
            if not state.cone.flat:
                # All that it fits better than that does is taken to be chance.
                optimism = predictive.optimism + max(fitted - predictive.fitted, 0)
                predictive = replace(predictive, fitted=fitted, optimism=optimism)
        return forecast_basis_of(
            self.posterior(region, deadline), state.records.values(), predictive
        )

    def ranges(self, deadline: Deadline, level: float = LEVEL) -> ConeReport:
        state, estimate = self._state, self.estimate
        hidden = self._identification.hidden(state.space, state.records, estimate.center)
        report = ranges.report(
            state.cone, state.vertices, estimate.cost, hidden.directions, deadline
        )
        if hidden.stretch is None and explained_without_known_costs(state):
            report = replace(report, warnings=(notices.weak_scale(state.space),))
        report = self._ordered(report, Deadline(ORDER_SECONDS))
        weighted = any(record.polyhedron.criteria for record in state.records.values())
        return qualified(report, state.space, estimate, hidden, weighted=weighted)

    def _ordered(self, report: ConeReport, deadline: Deadline) -> ConeReport:
        """Samples show what is worth proving, and an LP over the cone proves it."""
        state, space, cone = self._state, self.space, self._state.cone
        thetas = sample(cone.center(), DRAWS, np.random.default_rng(0))
        costs, center = np.array([space.cost(theta) for theta in thetas]), self.estimate.center
        program = ConeProgram(cone.rows, separator=separator(space, state.ledger.lazy))
        program.seed(cone.theta)
        possible = order.usually_below(center[None] if state.ledger.lazy else costs, 1)
        proved = order.proved_below(cone.to_cost[:-1], program, possible, deadline)
        # Ranges that lie apart need no LP.
        pairs, below = order.established(
            center, possible, lambda i, j: bool(report.upper[i] <= report.lower[j]) or proved(i, j)
        )
        wanted = order.most_useful(costs, report.lower, report.upper, below)
        return replace(report, order=pairs, most_useful=wanted if state.records else None)

    def solutions(self, limit: int, deadline: Deadline) -> Solutions:
        """Algorithm 1. A model that is not proved has only its accepted vertices to show."""
        state, space = self._state, self._state.space
        if not state.records:
            return Solutions((), True)
        found, complete = [(dict(state.vertices), state.cone.theta)], False
        if state.proved:
            found, complete = optimal_assignments(state.joint, limit, deadline)
        solutions: list[Solution] = []
        for vertices, theta in found:
            closest = state.closest
            if solutions and closest is not None:
                rows = Cone.of_vertices(space, vertices, theta, deadline).rows
                closest = closest_cost(space, rows, closest, separator(space, vertices))
            points = {key: vertex.x for key, vertex in sorted(vertices.items())}
            solutions.append(Solution(points, closest, space.distance(closest)))
        solutions.sort(key=lambda solution: solution.reference_distance or 0)
        return Solutions(tuple(solutions), complete)

    def checkpoint(self) -> Checkpoint:
        return checkpoint.save(self._state)

    def restore(
        self, state: bytes, records: Mapping[int, tuple[Experiment, bytes]], removed: Iterable[int]
    ) -> None:
        removed, self._estimate = list(removed), None
        self._algorithm.abandon_repair()
        self._method.forget([*removed, *records])
        checkpoint.load(self._state, state, records, removed)
