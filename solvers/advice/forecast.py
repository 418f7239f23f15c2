"""Decisions under the estimate, and how often they will come true."""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property

import numpy as np

from solvers.advice.calibration import Calibration
from solvers.advice.tally import Tally
from solvers.advice.ties import Optimality, holding, most_habitual
from solvers.arrays import Floats
from solvers.deadline import Deadline
from solvers.denoise import notices
from solvers.errors import InvalidProblem
from solvers.estimator import Estimator, objective
from solvers.geometry.scaled import Scaled
from solvers.problem.forward import ForwardSolver
from solvers.problem.polyhedron import Polyhedron
from solvers.results import ErrorRates, Prediction

TRIED = 100  # situations behind a rate of errors
TRIED_VARIABLES = 10_000  # or fewer: situations times variables, where each sample needs a solve
RATE_SECONDS = 5  # for them, at the very most
MOST_CALIBRATED = 300  # variables: with more, the record that can be tried at once says too little
RANGES_WEIGHT = 10  # experiments on record that count for as much as the rate over the ranges


class Forecaster:
    """For one state of an estimator. `region` is any of the polyhedra to be asked about."""

    def __init__(self, estimator: Estimator, region: Scaled) -> None:
        self._estimator, self._outlook = estimator, estimator.outlook(region)

    def predict(self, polyhedron: Polyhedron, using: str) -> Prediction:
        estimator, outlook, region = self._estimator, self._outlook, polyhedron.scaled
        estimate, sign = estimator.estimate, estimator.space.sign
        forward, cost = ForwardSolver(region), objective(estimator, using)
        z = forward.optimum(cost)
        if z is None:
            polyhedron.check_feasible()
            raise InvalidProblem(
                "unbounded",
                "the program is unbounded under the estimate at these inputs; add experiments "
                "like this one, or signs to the prior",
            )
        tally = Tally(forward, z)
        optimality = Optimality(region, z, tally.edges, tally.complete)
        stated, center = sign * getattr(estimate, using), sign * estimate.center
        tied, equals = optimality.ties(stated), 1
        if tied and optimality.ties(center):
            z = most_habitual(forward, z, cost, outlook.habits)
            tally = Tally(forward, z)
            optimality = Optimality(region, z, tally.edges, tally.complete)
            # What every admissible cost ties, the decider settles in a way that no cost shows.
            equals += optimality.ties(outlook.costs[0])
        if outlook.moods is None:
            agreement, expected = tally.share_and_mean(outlook.costs)
            chance = agreement / equals
        else:
            agreement = tally.share(outlook.costs)
            chance, expected = tally.share_and_mean(outlook.moods.next)
            chance = float(self._calibration(chance))
        unit = region.unit[: region.n]
        size = np.abs(stated * unit).max() or 1
        if not estimator.space.anchored:
            center = center * size / (np.abs(center * unit).max() or 1)
        # The centre comes first, because it leaves known coefficients as they are.
        helpers = [center, center + size * holding(region, region.tight(z))]
        return Prediction(
            tally.decision,
            chance * outlook.at_vertex,
            agreement,
            expected,
            sign * optimality.decisive(stated, helpers) + 0.0,
            (*[notices.TIED_OPTIMUM] * bool(tied), *notices.caveats(estimate)),
        )

    def _on_record(self) -> Iterator[Scaled]:
        keys = np.random.default_rng(0).permutation(sorted(self._estimator.ids)).tolist()
        return (self._estimator.experiment(key).polyhedron.scaled for key in keys)

    @cached_property
    def _own_chances(self) -> Floats:
        """Of the predictions in situations on record, uncalibrated."""
        moods = self._outlook.moods
        assert moods is not None
        return _shares(self._on_record(), objective(self._estimator), moods.next)

    @cached_property
    def _calibration(self) -> Calibration:
        moods = self._outlook.moods
        if moods is None or self._estimator.space.n > MOST_CALIBRATED or not len(self._own_chances):
            return Calibration()
        return Calibration.fitted(self._own_chances, moods, len(self._estimator.ids))

    def error_rates(self, drawn: Callable[[], Iterable[Scaled]]) -> ErrorRates:
        """`drawn` gives the polyhedra at random inputs, feasible or not. There may be none."""
        outlook, cost = self._outlook, objective(self._estimator)
        moods, at_vertex = outlook.moods, outlook.at_vertex

        def wrong(chances: Floats) -> float:
            return 1 - at_vertex * float(self._calibration(chances).mean())

        sampled, over_ranges, floor = None, None, 1 - at_vertex
        if len(agreeing := _shares(drawn(), cost, outlook.costs)):
            sampled = 1 - float(agreeing.mean())
            over_ranges = wrong(agreeing if moods is None else _shares(drawn(), cost, moods.next))
            if moods is not None and len(informed := _shares(drawn(), moods.mean, moods.informed)):
                floor = min(wrong(informed), over_ranges)
        if moods is None or not len(self._own_chances):
            total = over_ranges if over_ranges is not None or not floor else floor
            return ErrorRates(total, floor, over_ranges, sampled, moods is not None, floor)
        # The record cannot be predicted better than it was without each decision's own help.
        total = max(wrong(self._own_chances), 1 - at_vertex * (moods.fitted - moods.optimism))
        if over_ranges is not None:
            weight = RANGES_WEIGHT / (RANGES_WEIGHT + len(self._estimator.ids))
            total += weight * (over_ranges - total)
        informed = _shares(self._on_record(), moods.mean, moods.informed)
        irreducible = min(wrong(informed), total) if len(informed) else total
        return ErrorRates(total, irreducible, over_ranges, sampled, True, floor)


def _shares(regions: Iterable[Scaled], cost: Floats, samples: Floats) -> Floats:
    """In each region with an optimum, the share of the samples that agree with the cost."""
    deadline, shares, forward = Deadline(RATE_SECONDS), list[float](), None
    solved = 0
    for region in regions:
        forward = forward or ForwardSolver(region)
        forward.switch(region)
        if region.pointed and (z := forward.optimum(cost)) is not None:
            tally = Tally(forward, z)
            shares.append(tally.share(samples))
            solved += 0 if tally.complete else region.n
        if len(shares) >= TRIED or solved >= TRIED_VARIABLES or (shares and deadline.passed):
            break
    return np.array(shares)
