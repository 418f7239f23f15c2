"""The first search for an experiment's nearest vertex."""

from collections.abc import Iterator, Sequence

from solvers.admissible.cost_space import CostSpace
from solvers.deadline import Deadline
from solvers.denoise.enumeration import Enumeration

DENOISING_SHARE = 0.5  # of the time that is left, for all new experiments together


def initial_search(enumeration: Enumeration, space: CostSpace, deadline: Deadline) -> None:
    """Even past the deadline it finds some vertex, and a true bound."""
    record = enumeration.record
    if not record.take_observed_vertex():
        reference = space.reference
        if reference is not None:
            reference = record.polyhedron.criteria.cost(space.sign * reference)
        enumeration.begin(deadline.within(enumeration.tuning.initial_search), reference)
        record.resolution = max(record.resolution, record.loss.resolution_at(record.accepted.x))


def shares(keys: Sequence[int], deadline: Deadline) -> Iterator[tuple[int, Deadline]]:
    """Each experiment with its part of the time. What one does not use goes to the later ones."""
    whole = deadline.within(DENOISING_SHARE * deadline.left)
    for done, key in enumerate(keys):
        yield key, whole.within(min(1, 3 / (len(keys) - done)) * whole.left)
