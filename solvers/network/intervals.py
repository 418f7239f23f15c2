"""Intervals for the weights and the links' costs, at the scale that users see.

Each is a ratio a·v / b·v, where b·v is the known weight or the sum of the weights' sizes. Its
interval is Fieller's (1954): all r for which a·v − r b·v cannot be told from 0.

The posterior alone is too narrow, since drivers follow no logit: where routes overlap much, or
links are unlike in length, the logit's weights are off however many trips there are. So its errors
are enlarged, and (θ, k) get a further one that no data remove. Its covariance is a share of the
inverse of one trip's mean Hessian, since a flaw of the model moves that weight most in which rival
routes differ least. Both sizes were set on simulated drivers who take the cheapest route under
disturbed costs.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from solvers.arrays import Floats, Sparse
from solvers.estimator import LEVEL
from solvers.network.curvature import Curvature
from solvers.network.fitting import MOST_ROUNDS, TOLERANCE, Fitted, Fitter, Point
from solvers.network.graph import Walk
from solvers.network.likelihood import Likelihood
from solvers.network.logit import DivergenceError, Logit
from solvers.network.posterior import Posterior

DRAWS = 64
ENLARGED = 1.2
LASTING = 0.2  # of the standard error that one trip would leave
REJECTED, TOLD_FROM_ZERO = 3.5, 2.0  # standard deviations
SMALL_COST = 0.5  # of a link, in the logit's units
LEAST_GAIN = 2.0  # in log-likelihood, over drivers to whom all routes are alike


def _lasting(fitter: Fitter, point: Point, rows: Sparse, trips: int) -> Floats:
    """Columns over v, whose products sum to the covariance of the error that no data remove."""
    dense, found = fitter.dense, np.zeros((len(point.values), fitter.dense))
    full = rows[:, :dense].toarray()
    hessian = full.T @ full / max(trips, 1) + np.diag(fitter.precision(point)[:dense])
    found[:dense] = LASTING * np.linalg.inv(np.linalg.cholesky(hessian)).T
    return found


def scale_row(fitter: Fitter, values: Floats) -> Floats:
    """b, over θ."""
    space = fitter.space
    if space.anchored:
        return np.asarray(space.to_cost[[space.n]].toarray()[0])
    return np.asarray(np.sign(fitter.to_weights @ values[: space.p]) @ fitter.to_weights)


class Intervals:
    def __init__(self, posterior: Posterior, trips: int) -> None:
        self._posterior, self._fitter, self._trips = posterior, posterior.fitter, trips
        self._values = values = posterior.point.values
        self._row = scale_row(self._fitter, values)

    @cached_property
    def _errors(self) -> Floats:
        """Their products sum to the covariance. The lasting ones have a column each."""
        lasting = _lasting(self._fitter, self._posterior.point, self._posterior.rows, self._trips)
        return np.hstack([self._posterior.errors(DRAWS) * ENLARGED / np.sqrt(DRAWS), lasting])

    @property
    def scale(self) -> float:
        return float(self._row @ self._values[: len(self._row)]) or 1.0

    @property
    def scale_error(self) -> float:
        return float(np.linalg.norm(self._row @ self._errors[: len(self._row)]))

    def of_weights(self, level: float) -> Floats:
        to_weights, p = self._fitter.to_weights, self._fitter.space.p
        return self._fieller(to_weights @ self._values[:p], to_weights @ self._errors[:p], level)

    def of_links(self, level: float) -> Floats:
        """They span the cost with k and without, since k may be the logit's own."""
        fitter, both = self._fitter, (self._values, self._errors)
        own, errors = (fitter.weighted(v) + v[fitter.dense :] for v in both)
        common, its_errors = (v[fitter.space.p] for v in both)
        ends = [
            *self._fieller(own, errors, level),
            *self._fieller(own + common, errors + its_errors, level),
        ]
        return np.array([np.min(ends, axis=0), np.max(ends, axis=0)])

    def _fieller(self, values: Floats, errors: Floats, level: float) -> Floats:
        """The lower ends and the upper ones."""
        scale, of_scale = self.scale, self._row @ self._errors[: len(self._row)]
        square = special.ndtri((1 + level) / 2) ** 2
        room = scale**2 - square * of_scale @ of_scale
        if room <= 0:
            return np.outer([-np.inf, np.inf], np.ones(len(values)))
        middle = values * scale - square * errors @ of_scale
        spread = middle**2 - room * (values**2 - square * (errors**2).sum(axis=1))
        return np.asarray((middle + np.outer([-1, 1], np.sqrt(spread.clip(min=0)))) / room)


@dataclass(frozen=True)
class Findings:
    """The weights whose sign is `rejected`, and whether the known ones are too `weak` a scale.

    `variation` is the relative disturbance of each link that would spread the difference between
    two rival routes as the logit does. `uninformative` trips do not show that the weights matter.
    """

    rejected: tuple[int, ...] = ()
    weak: bool = False
    variation: float | None = None
    uninformative: bool = False


def _gain(fitter: Fitter, fitted: Fitted, walks: Sequence[Walk]) -> float:
    """The log-likelihood of the fit, less that of links which cost nothing."""
    network = fitter.network
    try:
        blind = Logit(network, fitter.charges)
        _ = blind.potential
        likelihood = Likelihood(network, list(map(network.inner, walks)) if fitted.inner else walks)
        own = likelihood.log_chances(Logit(network, fitter.cost(fitted.point.values)))
        return float((own - likelihood.log_chances(blind)).sum())
    except DivergenceError:  # Such drivers would circle for ever.
        return np.inf


def findings(fitter: Fitter, fitted: Fitted, walks: Sequence[Walk]) -> Findings:
    """Bounds at the distances s push with 1/s. Without them those are s − covariance (1/s)."""
    space, rows, values = fitter.space, fitted.rows, fitted.point.values
    trips, scale = len(walks), space.tau
    if not space.anchored:  # The sizes of what the attributes add to the arcs taken.
        weighted = fitter.design[np.flatnonzero(fitter.usage.taken)][:, : space.p]
        scale = np.sign(weighted @ values[: space.p]) @ weighted
    sides = np.zeros((len(values), fitter.bounds.shape[0] + 1))
    sides[: space.p] = np.vstack([space.rows.toarray(), scale]).T
    free = Curvature(rows, fitter.precision(fitted.point), fitter.dense)
    covariance = sides.T @ free.solve(sides, TOLERANCE, MOST_ROUNDS)
    lasting = ((sides.T @ _lasting(fitter, fitted.point, rows, trips)) ** 2).sum(axis=1)
    deviations, slack = np.sqrt(covariance.diagonal() + lasting), values @ sides
    beyond = covariance[:-1, :-1] @ (1 / slack[:-1]) - slack[:-1] > REJECTED * deviations[:-1]
    named = np.abs(fitter.to_weights @ sides[: space.p, :-1][:, beyond]).sum(axis=1) > 1e-12
    weak = space.anchored and slack[-1] < TOLD_FROM_ZERO * deviations[-1]
    if weak:  # Only if the ranges that users see are open.
        intervals = Intervals(Posterior(fitter, fitted.point, rows, 1.0), trips)
        weak = intervals.scale <= special.ndtri((1 + LEVEL) / 2) * intervals.scale_error
    # Where the trips never deviate, the weights are large and their errors larger still.
    idle = not space.anchored and slack[-1] ** 2 <= TOLD_FROM_ZERO**2 * covariance[-1, -1]
    idle = idle and fitter.typical(fitter.weighted(values)) < SMALL_COST
    uninformative = bool(idle or _gain(fitter, fitted, walks) < LEAST_GAIN)
    costs = fitter.weighted(values) + values[fitter.dense :]
    squares = (rows[:, fitter.dense :] != 0) @ costs**2
    typical = np.median(squares) if len(squares) else 0
    variation = float(np.pi / np.sqrt(3 * typical)) if typical else 0.0
    return Findings(
        tuple(np.flatnonzero(named).tolist()),
        bool(weak),
        None if uninformative else variation,
        uninformative,
    )
