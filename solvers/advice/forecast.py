"""Decisions under the estimate, and how often they will come true."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import islice

import numpy as np

from solvers.admissible.identification import with_vague_weights
from solvers.advice.agreement import Agreement, IntegerAgreement
from solvers.advice.calibration import Calibration, fitted_power
from solvers.advice.choices import (
    MOST_DIMENSIONS,
    POINTS,
    Alternatives,
    ChoiceIntegral,
    choice_points,
)
from solvers.advice.stacks import FEWEST_STACKED, ListedAgreement, StackedAgreement
from solvers.advice.ties import Optimality, nearest_to_common, supporting_cost
from solvers.arrays import Floats
from solvers.deadline import Deadline
from solvers.denoise import notices
from solvers.errors import InvalidProblem
from solvers.estimator import Estimator, objective
from solvers.geometry.scaled import Scaled
from solvers.problem.forward import ForwardSolver, check_feasible
from solvers.problem.integer import IntegerSolver, Optimum
from solvers.problem.polyhedron import Polyhedron
from solvers.problem.variation import Draws
from solvers.results import ErrorRates, Prediction

TRIED = 100  # situations behind a rate of errors
TRIED_CHOICES, ROUGH_POINTS = 1000, 512  # behind the calibration of choices, and for each of them
TRIED_VARIABLES = 10_000  # or fewer: situations times variables, where each sample needs a solve
RATE_SECONDS = 5  # for them, at the very most
MOST_CALIBRATED = 300  # variables: with more, the record that can be tried at once says too little
SEARCH_SECONDS = 1.0  # for each share of an integer program's prediction
HURRIED_SECONDS = 0.2  # for an integer program's optimum, and for its share, behind a rate
FEWEST_CALIBRATING = 10  # situations, unless they are the whole record
RANGES_WEIGHT = 10  # experiments on record that count for as much as the rate over the ranges


class Forecaster:
    """For one state of an estimator. `region` is any of the polyhedra to be asked about."""

    def __init__(self, estimator: Estimator, region: Scaled) -> None:
        self._estimator, self._basis, self._n = (
            estimator,
            estimator.forecast_basis(region),
            region.n,
        )
        self._integrals: dict[int, ChoiceIntegral] = {}

    def _alternatives(self, polyhedron: Polyhedron, count: int = POINTS) -> Alternatives | None:
        """Uncalibrated. None unless it is a choice whose cost varies."""
        predictive, n = self._basis.predictive, polyhedron.n
        if predictive is None or (source := predictive.source) is None:
            return None
        if n + source.width > MOST_DIMENSIONS or (points := choice_points(polyhedron)) is None:
            return None
        if n not in self._integrals:
            if sum(self._integrals) > MOST_DIMENSIONS / 4:
                self._integrals.clear()
            self._integrals[n] = ChoiceIntegral(source, predictive.next.variation, n)
        integral, space, weights = self._integrals[n], self._estimator.space, None
        if unidentified := self._estimator.estimate.unrevealed:
            weights = with_vague_weights(
                space, integral.weights[:count], unidentified, polyhedron.scaled
            )
        return integral.of(polyhedron, points, weights, count)

    def _choice(self, polyhedron: Polyhedron) -> Alternatives | None:
        found = self._alternatives(polyhedron)
        return None if found is None else found.tempered(self._power)

    @cached_property
    def _power(self) -> float:
        predictive, count = self._basis.predictive, len(self._estimator.ids)
        weights, made = objective(self._estimator), list[Floats]()
        for polyhedron in islice(self._on_record(), TRIED_CHOICES):
            if (found := self._alternatives(polyhedron, ROUGH_POINTS)) is not None:
                costs = found.decisions @ polyhedron.criteria.cost(weights)
                made.append(np.roll(found.probabilities, -int(costs.argmin())))
        if predictive is None or not made or len(made) < min(FEWEST_CALIBRATING, count):
            return 1.0
        return fitted_power(made, predictive, count)

    def _on(self, draws: Draws, region: Scaled) -> Floats:
        """As costs by variable."""
        space, unidentified = self._estimator.space, self._estimator.estimate.unrevealed
        return replace(
            draws, weights=with_vague_weights(space, draws.weights, unidentified, region)
        ).on(region.criteria)

    def predict(self, polyhedron: Polyhedron, using: str, seconds: float) -> Prediction:
        """`seconds` are for the optimum of an integer program."""
        estimator, basis, region = self._estimator, self._basis, polyhedron.scaled
        estimate, sign, criteria = estimator.estimate, estimator.space.sign, polyhedron.criteria
        forward, cost = ForwardSolver(region), criteria.cost(objective(estimator, using))
        counter = _agreement(polyhedron, forward, cost, seconds, SEARCH_SECONDS)
        if counter is None:
            check_feasible(polyhedron)
            raise InvalidProblem(
                "unbounded",
                "the program is unbounded under the estimate at these inputs; add experiments "
                "like this one, or signs to the prior",
            )
        optimality = _optimality(region, counter)
        stated, center = (criteria.cost(sign * getattr(estimate, k)) for k in (using, "center"))
        costs, tied, equals = (
            self._on(basis.costs, region),
            not counter.gap and optimality.ties(stated),
            1,
        )
        if tied and optimality.ties(center) and isinstance(counter, Agreement):
            counter = Agreement(
                forward, nearest_to_common(forward, counter.z, cost, basis.common_vertices)
            )
            optimality = _optimality(region, counter)
        if tied and optimality.ties(center):
            # What every admissible cost ties, the decider settles in a way that no cost shows.
            equals += optimality.level(costs[0])
        if (choice := self._choice(polyhedron)) is not None:
            agreement = counter.share(costs)
            chance, expected = choice.probability(counter.decision), choice.expected
        elif basis.predictive is None:
            agreement, expected = counter.share_and_mean(costs)
            chance = agreement / equals * basis.at_vertex
        else:
            agreement = counter.share(costs)
            chance, expected = counter.share_and_mean(
                predictive := self._on(basis.predictive.next, region)
            )
            chance = float(self._calibration(chance)) * basis.at_vertex
            if tied and criteria and not criteria.priced.all():  # No disturbance parts those.
                chance /= 1 + optimality.level(predictive[0])
        if tied and isinstance(counter, Agreement):
            # The centre comes first, because it leaves known costs as they are.
            away = [center - stated, supporting_cost(region, region.tight(counter.z))]
            stated = optimality.decisive(stated, away)
        warnings = (
            [notices.cut_short(counter.gap)] if counter.gap else [notices.TIED_OPTIMUM] * bool(tied)
        )
        if guessed := [j for j in estimate.unrevealed if region.identifiable[j]]:
            warnings.append(replace(notices.RESTS_ON_GUESS, weights=tuple(guessed)))
        return Prediction(
            counter.decision,
            chance,
            agreement,
            expected,
            sign * stated + 0.0,
            (*warnings, *notices.caveats(estimate)),
            counter.gap,
        )

    def predict_stack(self, stack: Sequence[Polyhedron], using: str) -> list[Prediction | None]:
        """What `predict` gives for each of a stack, or None where that has to be asked."""
        estimator, basis, estimate = self._estimator, self._basis, self._estimator.estimate
        # Without experiments, or with unrevealed weights, the draws differ by polyhedron.
        if len(stack) < FEWEST_STACKED or not estimator.ids or estimate.unrevealed:
            return [None] * len(stack)
        weights, stated = objective(estimator, using), getattr(estimate, using)
        kind = ListedAgreement if len(stack[0].integer) else StackedAgreement
        counter = kind(stack, weights, estimator.space.sign * stated)
        agreement, expected = counter.shares_and_means(basis.costs, means=not basis.predictive)
        chances, caveats = agreement, notices.caveats(estimate)
        choices = list(map(self._choice, stack))
        if basis.predictive is not None and not all(choices):
            chances, expected = counter.shares_and_means(basis.predictive.next)
            chances = self._calibration(chances)
        confidence, agreeing = (chances * basis.at_vertex).tolist(), agreement.tolist()
        found: list[Prediction | None] = [None] * len(stack)
        costs = Draws(stated[None]).on_each([each.criteria for each in stack])[:, 0] + 0.0
        for k in np.flatnonzero(counter.clear).tolist():
            x, cost = counter.decisions[k], costs[k % len(costs)].copy()
            if (choice := choices[k]) is not None:
                confidence[k], expected[k] = choice.probability(x), choice.expected
            found[k] = Prediction(x, confidence[k], agreeing[k], expected[k], cost, caveats)
        return found

    def log_likelihood(self, made: Iterable[tuple[Polyhedron, Floats]]) -> float | None:
        """The mean logarithm of these decisions' chances. None if one cost always decides.

        A chance is the share of N draws that lead to the decision, as (N share + 1/2) / (N + 1).
        For a choice, those are the points of its integral.
        """
        if (predictive := self._basis.predictive) is None:
            return None
        shares, counts = [], []
        for polyhedron, x in made:
            choice = self._choice(polyhedron)
            counts.append(len(predictive.next.weights) if choice is None else POINTS)
            if choice is not None:
                shares.append(choice.probability(x))
                continue
            region, counter = polyhedron.scaled, None
            if len(polyhedron.integer):
                solver, cost = IntegerSolver(polyhedron), polyhedron.criteria.cost(predictive.mean)
                counter = IntegerAgreement(solver, Optimum(x, 0.0), cost, HURRIED_SECONDS)
            either = counter or Agreement(ForwardSolver(region), region.lift(x))
            shares.append(either.share(self._on(predictive.next, region)))
        count = np.array(counts)
        return float(np.log((count * np.array(shares) + 1 / 2) / (count + 1)).mean())

    def _on_record(self) -> Iterator[Polyhedron]:
        keys = np.random.default_rng(0).permutation(sorted(self._estimator.ids)).tolist()
        return (self._estimator.experiment(key).polyhedron for key in keys)

    @cached_property
    def _own_chances(self) -> Floats:
        """Of the predictions in situations on record, uncalibrated."""
        predictive = self._basis.predictive
        assert predictive is not None
        return self._shares(self._on_record(), objective(self._estimator), predictive.next)

    @cached_property
    def _calibration(self) -> Calibration:
        predictive = self._basis.predictive
        count = len(self._estimator.ids)
        if predictive is None or self._n > MOST_CALIBRATED or not count:
            return Calibration()
        if len(self._own_chances) < min(FEWEST_CALIBRATING, count):
            return Calibration()
        return Calibration.fitted(self._own_chances, predictive, count)

    def error_rates(self, drawn: Callable[[], Iterable[Polyhedron]]) -> ErrorRates:
        """`drawn` gives the polyhedra at random inputs, feasible or not. There may be none."""
        basis, cost = self._basis, objective(self._estimator)
        predictive, at_vertex = basis.predictive, basis.at_vertex

        def wrong(chances: Floats) -> float:
            return 1 - at_vertex * float(self._calibration(chances).mean())

        sampled, over_ranges, floor = None, None, 1 - at_vertex
        if len(agreeing := self._shares(drawn(), cost, basis.costs)):
            sampled = 1 - float(agreeing.mean())
            over_ranges = wrong(
                agreeing if predictive is None else self._shares(drawn(), cost, predictive.next)
            )
            if predictive is not None and len(
                informed := self._shares(drawn(), predictive.mean, predictive.informed)
            ):
                floor = min(wrong(informed), over_ranges)
        if predictive is None or not len(self._own_chances):
            total = over_ranges if over_ranges is not None or not floor else floor
            return ErrorRates(total, floor, over_ranges, sampled, predictive is not None, floor)
        # The record cannot be predicted better than it was without each decision's own help.
        total = max(
            wrong(self._own_chances), 1 - at_vertex * (predictive.fitted - predictive.optimism)
        )
        if over_ranges is not None:
            weight = RANGES_WEIGHT / (RANGES_WEIGHT + len(self._estimator.ids))
            total += weight * (over_ranges - total)
        informed = self._shares(self._on_record(), predictive.mean, predictive.informed)
        irreducible = min(wrong(informed), total) if len(informed) else total
        return ErrorRates(total, irreducible, over_ranges, sampled, True, floor)

    def _shares(self, polyhedra: Iterable[Polyhedron], weights: Floats, draws: Draws) -> Floats:
        """In each polyhedron with an optimum, the share of draws that agree with the weights."""
        deadline, shares, forward = Deadline(RATE_SECONDS), list[float](), None
        solved = 0
        for polyhedron in polyhedra:
            region, cost = polyhedron.scaled, polyhedron.criteria.cost(weights)
            forward = forward or ForwardSolver(region)
            forward.switch(region)
            hurry = HURRIED_SECONDS
            if region.pointed and (counter := _agreement(polyhedron, forward, cost, hurry, hurry)):
                shares.append(counter.share(self._on(draws, region)))
                solved += 0 if counter.complete else region.n
                if (
                    isinstance(counter, IntegerAgreement)
                    and not counter.complete
                    and len(shares) == 1
                ):
                    deadline = deadline.within(RATE_SECONDS / 3)
            if len(shares) >= TRIED or solved >= TRIED_VARIABLES or (shares and deadline.passed):
                break
        return np.array(shares)


def _agreement(
    polyhedron: Polyhedron, forward: ForwardSolver, cost: Floats, seconds: float, searching: float
) -> Agreement | IntegerAgreement | None:
    """At the optimum of a cost by variable, if there is one."""
    if len(polyhedron.integer):
        solver = IntegerSolver(polyhedron)
        found = solver.optimum(cost, Deadline(seconds))
        return None if found is None else IntegerAgreement(solver, found, cost, searching)
    z = forward.optimum(cost)
    return None if z is None else Agreement(forward, z)


def _optimality(region: Scaled, counter: Agreement | IntegerAgreement) -> Optimality:
    """No LP finds the further rivals of a whole decision."""
    return Optimality(
        region, counter.z, counter.edges, counter.complete or isinstance(counter, IntegerAgreement)
    )
