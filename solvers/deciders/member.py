"""One decider's part of the fit: `varying`, with the population as its prior."""

from collections.abc import Mapping

import numpy as np

from solvers.deadline import Deadline
from solvers.varying.batch import site_batches
from solvers.varying.decision import Decision
from solvers.varying.gaussian import Gaussian, Natural
from solvers.varying.propagation import Propagation
from solvers.varying.settings import ITERATION


class Member(Propagation):
    """Its disturbance and its coordinates are the population's, and it learns neither."""

    def __init__(
        self, population: Propagation, gaussian: Gaussian, decisions: Mapping[int, Decision]
    ) -> None:
        self.frame, self.space = population.frame, population.space
        self.disturbance, self.outlier_prior = population.disturbance, population.outlier_prior
        self.gaussian, self.decisions, self.backlog = gaussian, dict(decisions), 0.0

    def join(
        self, new: Decision, own: list[Decision], random: np.random.Generator, deadline: Deadline
    ) -> list[Decision]:
        """Fit a decision beside the decider's `own`, oldest first. Returns all that it fitted.

        The latest are fitted again, since they were judged when less was known of their decider.
        """
        gaussian, disturbance = self.gaussian, self.disturbance
        self._join(new, random, deadline)
        if not own:
            return [new]
        fitted, gaussian.data = [*own[-ITERATION.revisited :], new], Natural.flat(self.space.p)
        self.send(own[: -ITERATION.revisited])
        older, batches = gaussian.data, site_batches(fitted, self.frame)
        # The first decisions of an unusual decider all pass for blunders, and so would the next.
        unusual = sum(each.outlier for each in fitted) > len(fitted) / 2
        for batch in batches if unusual else ():
            batch.weight[:] = 1
        for left in range(ITERATION.revisits + ITERATION.warm_up * unusual, -1, -1):
            gaussian.data = Natural(older.precision.copy(), older.shift.copy())
            for batch in batches:
                batch.send(gaussian.data, disturbance)
            gaussian.solve()
            for batch in batches if left else ():
                batch.refine(gaussian, disturbance, weighing=left <= ITERATION.revisits)
        for batch in batches:
            batch.save()
        return fitted
