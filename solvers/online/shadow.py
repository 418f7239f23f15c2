"""The same experiments under the model for decisions that vary.

Where they contradict each other the cone is thin and sure of itself. This fit then gives the
repair a start, and says how often a prediction will really come true. It is never stored.
"""

from collections.abc import Mapping

from solvers.admissible.cost_space import CostSpace
from solvers.admissible.vertex import Vertex
from solvers.arrays import Floats
from solvers.deadline import Deadline
from solvers.denoise.record import Record
from solvers.effort import Effort
from solvers.varying.decision import Decision
from solvers.varying.posterior import GaussianPosterior
from solvers.varying.propagation import Propagation


class Shadow:
    def __init__(self) -> None:
        self._fit: Propagation | None = None
        self._nearest: dict[int, Vertex] = {}

    def fit(
        self, records: Mapping[int, Record], space: CostSpace, deadline: Deadline
    ) -> Propagation:
        """Brought up to date with these records."""
        if self._fit is None or self._fit.space.prior is not space.prior:
            self._fit, self._nearest = Propagation(space, Effort()), {}
        fit, before = self._fit, self._nearest
        self._fit = None  # Should the update fail, the next one starts afresh.
        self._nearest = {key: record.candidates[0] for key, record in records.items()}
        new = {
            key: Decision.of(records[key], space.cost_signs)
            for key, vertex in self._nearest.items()
            if key not in before or not _same(before[key], vertex)
        }
        gone = before.keys() - records.keys()
        if new or gone or not fit.settled:
            fit.update(new, gone, None, deadline)
        self._fit = fit
        return fit

    def guess(self, records: Mapping[int, Record], space: CostSpace, deadline: Deadline) -> Floats:
        """Its mean, as a θ of this space."""
        fit = self.fit(records, space, deadline)
        return space.coordinates(fit.space.cost(GaussianPosterior.of(fit).center))


def _same(old: Vertex, new: Vertex) -> bool:
    """A restored record has new objects for the same vertices."""
    return old is new or (
        (old.key, old.loss) == (new.key, new.loss)
        and old.polyhedron.digest == new.polyhedron.digest
    )
