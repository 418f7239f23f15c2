"""Holding a model's chances to its own record. No decider varies just as the model has it."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq
from scipy.special import expit, logit

from solvers.arrays import Floats
from solvers.estimator import PredictiveDraws

SURE = 0.998  # a chance of 1 would have no odds to correct
MOST_SHIFT = 12.0  # in the logarithm of the odds: enough to turn SURE into its opposite


@dataclass(frozen=True)
class Calibration:
    """Adds a `shift` to the logarithm of the odds."""

    shift: float = 0.0

    def __call__(self, chances: ArrayLike) -> Floats:
        chances = np.asarray(chances, dtype=float)
        if not self.shift:
            return chances
        return np.asarray(expit(logit(chances.clip(1 - SURE, SURE)) + self.shift))

    @classmethod
    def fitted(cls, chances: Floats, predictive: PredictiveDraws, count: int) -> "Calibration":
        """`chances` are those of the predictions in some of the `count` situations on record.

        If the model is right, their mean lies between the share of the record that it predicts
        and the share that it would predict unseen. It is moved only as far as it clearly does not.
        """
        mean = float(chances.mean())
        share = (count * predictive.fitted + 1) / (count + 2)
        error = np.sqrt(share * (1 - share) / count + chances.var() / len(chances))
        target = np.clip(
            mean, predictive.fitted - predictive.optimism - error, predictive.fitted + error
        )
        if target == mean:
            return cls()
        least, most = (float(cls(shift)(chances).mean()) for shift in (-MOST_SHIFT, MOST_SHIFT))
        if not least < target < most:
            return cls(math.copysign(MOST_SHIFT, target - mean))
        return cls(
            brentq(lambda shift: cls(shift)(chances).mean() - target, -MOST_SHIFT, MOST_SHIFT)
        )
