"""The same experiments under the model for decisions that vary.

Where they contradict each other the cone is thin and sure of itself. This fit then gives the
repair a start, and says how often a prediction will really come true. It is never stored.
"""

from solvers.admissible.vertex import Vertex
from solvers.arrays import Floats
from solvers.deadline import Deadline
from solvers.effort import Effort
from solvers.online.state import State
from solvers.varying.posterior import GaussianPosterior
from solvers.varying.propagation import Propagation


class VaryingCompanion:
    def __init__(self, state: State) -> None:
        self._state = state
        self._fit: Propagation | None = None
        self._nearest: dict[int, Vertex] = {}

    def fit(self, deadline: Deadline) -> Propagation:
        """Brought up to date with the records."""
        records, space = self._state.records, self._state.space
        if self._fit is None or self._fit.space.prior is not space.prior:
            self._fit, self._nearest = Propagation(space, Effort()), {}
        fit, before = self._fit, self._nearest
        self._fit = None  # Should the update fail, the next one starts afresh.
        self._nearest = {key: record.candidates[0] for key, record in records.items()}
        new = [k for k, v in self._nearest.items() if k not in before or not _same(before[k], v)]
        if new or before.keys() - records.keys() or not fit.settled:
            fit.update(records, new, self._state.noise_scale, None, deadline)
        self._fit = fit
        return fit

    def guess(self, deadline: Deadline) -> Floats:
        """Its mean, as a θ of the cone."""
        fit = self.fit(deadline)
        return self._state.space.coordinates(fit.space.cost(GaussianPosterior.of(fit).center))


def _same(old: Vertex, new: Vertex) -> bool:
    """A restored record has new objects for the same vertices."""
    return old is new or (
        (old.key, old.loss) == (new.key, new.loss)
        and old.polyhedron.digest == new.polyhedron.digest
    )
