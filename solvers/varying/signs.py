"""Do the decisions bear out the signs that the prior states or implies? Wald tests."""

from dataclasses import dataclass

import numpy as np

from solvers.admissible.cone_program import normalised
from solvers.arrays import Floats, compress, scale_rows
from solvers.varying.gaussian import Natural
from solvers.varying.intervals import constraint_rows
from solvers.varying.propagation import Propagation

# Standard deviations. The first is strict because many signs are tested, after every post.
REJECTED, TOLD_FROM_ZERO = -3.0, 2.0


@dataclass(frozen=True)
class SignTests:
    """`rejected` are the costs of the wrong sign. The scale is `weak` if τ may be 0.

    A ratio to a number that cannot be told from 0 has no bounded interval (Fieller, "Some
    problems in interval estimation", 1954).
    """

    rejected: list[int]
    weak: bool


def sign_tests(fit: Propagation) -> SignTests:
    """Each takes the decisions' messages with a standard normal prior, which favours no sign."""
    space, gaussian, data = fit.space, fit.gaussian, fit.gaussian.data
    stated = space.prior.signs(space.n)
    for place, value in space.prior.known.items():
        stated[place] = np.sign(value)
    rejected, weak = np.zeros(space.n, dtype=bool), False
    if (free := fit.unrestricted_data()) is not None:
        rejected = stated * _scores(free, np.eye(space.n)) < REJECTED
    if space.anchoring and space.p > 1:
        others = space.rows_without_tau
        rows, tau, nu = gaussian.rows[others], gaussian.sites.tau[others], gaussian.sites.nu[others]
        precision = data.precision + (rows.T @ scale_rows(rows, tau)).toarray()
        (score,) = _scores(Natural(precision, data.shift + nu @ rows), space.tau[None])
        weak = bool(score < TOLD_FROM_ZERO) and not _separated_by_known_costs(fit)
        if score < REJECTED and not rejected.any():
            rejected[space.anchoring] = True
    return SignTests(np.flatnonzero(rejected).tolist(), weak and not rejected.any())


def _separated_by_known_costs(fit: Propagation) -> bool:
    """Whether some cost explains every decision, and none does that has τ <= 0.

    Wald's test loses its power where the data are separated (Hauck and Donner 1977).
    """
    rows = normalised(constraint_rows(fit)[0] @ compress(fit.frame.basis))[0]
    return fit.space.admits(rows) and not fit.space.admits(rows, negated=True)


def _scores(data: Natural, rows: Floats) -> Floats:
    """The mean of each row's product with θ, over its standard deviation."""
    solved = np.linalg.solve(data.precision + np.eye(len(data.shift)), rows.T)
    return np.asarray(data.shift @ solved / np.sqrt((rows.T * solved).sum(axis=0)))
