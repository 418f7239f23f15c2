"""A normal distribution of θ, as the product of a prior, hard rows and the decisions' messages."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack, solve_triangular

from solvers.admissible.cost_space import CostSpace
from solvers.arrays import Floats, Sparse, row_of_entries, scale_rows
from solvers.errors import SolverFailure
from solvers.tolerances import ACCUMULATED
from solvers.varying.truncation import Sites

PRIOR_ROUNDS = 20  # damped steps, which leave a millionth of the first error
MOST_GROWTH = 0.25  # a deviation of the common factor, up to which its effect is nearly linear
REFERENCE_DOUBT = 0.4  # how far off a coefficient of the reference is taken to be, relative to it
REFERENCE_FLOOR = 0.3  # of the typical coefficient: a guess of 0 is no certainty


@dataclass
class Natural:
    """exp(shift·θ - θ·precision·θ / 2)."""

    precision: Floats
    shift: Floats

    @classmethod
    def flat(cls, p: int) -> "Natural":
        return cls(np.zeros((p, p)), np.zeros(p))


class Gaussian:
    """`mean` and `covariance` hold as of the last `solve`. `rows` θ >= 0 has no disturbance."""

    def __init__(self, prior: Natural, rows: Sparse) -> None:
        self.prior, self.rows = prior, rows
        self.sites, self.data = Sites.flat(rows.shape[0]), Natural.flat(rows.shape[1])
        self.mean, self.covariance = self.data.shift, self.data.precision
        self._factor = self.data.precision

    @classmethod
    def truncated(cls, prior: Natural, rows: Sparse) -> "Gaussian":
        gaussian = cls(prior, rows)
        if (diagonal := _diagonal(prior, rows)) is not None:
            # Signs alone do not interact, so each site's cavity is the prior itself.
            for _ in range(PRIOR_ROUNDS):
                gaussian.sites.match(rows @ (prior.shift / diagonal), rows**2 @ (1 / diagonal))
        else:
            for _ in range(PRIOR_ROUNDS):
                gaussian.solve()
                gaussian.refine()
        gaussian.solve()
        return gaussian

    @property
    def unrestricted(self) -> Natural:
        """Without the hard rows."""
        prior, data = self.prior, self.data
        return Natural(prior.precision + data.precision, prior.shift + data.shift)

    def solve(self) -> None:
        rows, natural = self.rows, self.unrestricted
        natural.precision += (rows.T @ scale_rows(rows, self.sites.tau)).toarray()
        natural.shift += self.sites.nu @ rows
        self._factor, failed = lapack.dpotrf(natural.precision, lower=True, clean=True)
        if failed:
            raise SolverFailure("the posterior's precision is not positive definite")
        lower, _ = lapack.dpotri(self._factor, lower=True)
        self.covariance = lower + np.tril(lower, -1).T
        self.mean = self.covariance @ natural.shift

    def refine(self) -> None:
        """One step for the sites of the hard rows."""
        rows, sites = self.rows, self.sites
        if rows.shape[0]:
            owner, products = row_of_entries(rows), rows @ self.covariance
            variance = np.bincount(owner, products[owner, rows.indices] * rows.data, rows.shape[0])
            cavity = variance / np.maximum(1 - sites.tau * variance, ACCUMULATED)
            sites.match(cavity * (rows @ self.mean / variance - sites.nu), cavity)

    def draw(self, count: int, random: np.random.Generator) -> Floats:
        """One θ a row, in pairs that mirror each other. They may violate the hard rows a little."""
        steps = solve_triangular(self._factor.T, random.normal(size=(len(self.mean), count // 2))).T
        points = self.mean + np.stack([steps, -steps], axis=1).reshape(count, -1)
        # The data fix costs only relative to the disturbance, whose size is itself in doubt. With
        # it, those that they fix can grow or shrink together, against those left to the prior.
        data = self.data
        growth = self.covariance @ (2 * data.precision @ self.mean - data.shift)
        fixed = float((self.covariance * data.precision).sum())
        factors = random.lognormal(0, min((2 * fixed + 2) ** -0.5, MOST_GROWTH), (count, 1))
        return np.asarray((points + growth * (factors - 1)) / factors)


def _diagonal(prior: Natural, rows: Sparse) -> Floats | None:
    """The prior's precisions, if it and the rows leave all coordinates independent."""
    diagonal = prior.precision.diagonal()
    alone = rows.nnz == rows.shape[0] == len(set(rows.indices))
    return diagonal if alone and np.count_nonzero(prior.precision) == len(diagonal) else None


def ignorance(p: int) -> Natural:
    return Natural(np.eye(p), np.zeros(p))


def prior_of(space: CostSpace) -> Natural:
    """Standard normal, or else around the reference. Decisions show no scale, so that is vague."""
    if space.reference is None or not (guess := space.coordinates(space.reference)).any():
        return ignorance(space.p)
    guess = guess / np.sqrt(np.mean(guess**2))
    variances = (guess**2 + REFERENCE_FLOOR**2) / (1 + REFERENCE_FLOOR**2)
    mean = guess / REFERENCE_DOUBT
    precision = np.linalg.inv(np.diag(variances) + np.outer(mean, mean) / 9).astype(float)
    return Natural(precision, precision @ mean)
