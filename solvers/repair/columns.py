"""Column generation: a proof asks for more of an experiment's vertices when it needs them."""

from collections.abc import Iterable

from solvers.deadline import Deadline
from solvers.denoise.enumeration import Enumerations
from solvers.method.incumbent import Incumbent


class Columns:
    """`patience` is the time that one subproblem may take, in seconds."""

    def __init__(self, incumbent: Incumbent, enumerations: Enumerations) -> None:
        self._incumbent, self._enumerations = incumbent, enumerations
        self.patience = enumerations.tuning.patience

    def lengthen_time_limit(self) -> None:
        self.patience *= self._enumerations.tuning.patience_growth

    def extend(self, key: int, deadline: Deadline) -> bool:
        """List vertices toward the loss that could still pay.

        False if patience ran out, or if they are listed that far already.
        """
        best, record = self._incumbent, self._incumbent.records[key]
        ceiling = record.least + best.loss - best.least + 4 * best.tolerance
        if record.bound >= ceiling - best.tolerance:
            return False
        return self._enumerations.of(key, record).extend(ceiling, deadline.within(self.patience))

    def list_ahead(self, keys: Iterable[int], deadline: Deadline) -> None:
        """List vertices a little past the present gap, in the experiments where that is cheap.

        An unlisted vertex escapes every cut. Left at a low price, such options make the
        master's relaxation so weak that CBC takes tens of times longer.
        """
        best, least = self._incumbent, self._incumbent.least
        horizon = min(best.loss - least + 4 * best.tolerance, 1.2 * (best.bound - least))
        for key in keys:
            record = best.records[key]
            if record.bound < record.least + horizon and not deadline.passed:
                self._enumerations.of(key, record).list_ahead(record.least + 1.5 * horizon)
