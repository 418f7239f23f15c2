"""How a decider's costs vary from one decision to the next."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from solvers.arrays import Floats
from solvers.varying.truncation import DAMPING

TYPICAL_SIZE = 0.25  # the mean of the exponential prior on each part; θ is of size 1
LEAST_SIZE = 1e-4  # keeps each decision's own system well conditioned
LARGEST_STEP = 1.4  # by which a size changes in one sweep; the sites must keep up
PRIOR_BLUNDERS, PRIOR_DECISIONS = 0.25, 25  # as if this many had been seen among that many
MOST_BLUNDERS = 0.25  # a greater share is no blunder, but variation


@dataclass(frozen=True)
class Disturbance:
    """Normal and independent for each scaled cost, in parts whose `sizes` are learned.

    The first is the same for all costs. The second has variances in proportion to `profile`,
    the squared costs over their mean. With criteria these two disturb the weights, and two more
    the variables' costs: alike, and in proportion to what they are under the weights `usual`.
    A share of `blunders` follow an unrelated cost instead.
    """

    sizes: Floats
    profile: Floats
    blunders: float
    usual: Floats

    @classmethod
    def expected(cls, n: int, parts: int = 2) -> "Disturbance":
        blunders = PRIOR_BLUNDERS / PRIOR_DECISIONS
        return cls(np.full(parts, TYPICAL_SIZE), np.ones(n), blunders, np.zeros(n))

    @cached_property
    def deviations(self) -> Floats:
        """Of the first two parts together."""
        return np.asarray(np.sqrt(self.sizes[0] ** 2 + self.sizes[1] ** 2 * self.profile))

    @property
    def size(self) -> float:
        return float(np.linalg.norm(self.sizes))

    @property
    def penalty(self) -> float:
        """Minus the logarithm of the prior's density."""
        return float(self.sizes.sum()) / TYPICAL_SIZE

    @property
    def balance(self) -> float:
        """The logarithm of the first size over the second."""
        return math.log(self.sizes[0] / self.sizes[1])

    def balanced(self, balance: float) -> "Disturbance":
        """Of the same size."""
        sizes = np.array([math.exp(balance), 1])
        sizes *= np.linalg.norm(self.sizes[:2]) / np.linalg.norm(sizes)
        return replace(self, sizes=np.append(sizes, self.sizes[2:]))

    def slopes(self, needed: Floats, expected: Floats) -> Floats:
        """Of the logarithm of the evidence, by that of each size."""
        return needed + 1 - expected - self.sizes / TYPICAL_SIZE

    def learned(
        self, needed: Floats, expected: Floats, squares: Floats, weights: Floats, stretch: float
    ) -> "Disturbance":
        """MacKay's fixed-point step on the evidence, for costs with these mean `squares`."""
        steps = np.sqrt((needed + 1) / (expected + self.sizes / TYPICAL_SIZE))
        sizes = self.sizes * stretch * steps.clip(1 / LARGEST_STEP, LARGEST_STEP)
        profile = self.profile + DAMPING * (squares / squares.mean() - self.profile)
        share = ((1 - weights).sum() + PRIOR_BLUNDERS) / (len(weights) + PRIOR_DECISIONS)
        blunders = min(float(share), MOST_BLUNDERS)
        return Disturbance(sizes.clip(min=LEAST_SIZE), profile, blunders, self.usual)

    def around(self, weights: Floats) -> "Disturbance":
        return replace(self, usual=self.usual + DAMPING * (weights - self.usual))
