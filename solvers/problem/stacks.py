"""Experiments that can be worked on together, since numpy's calls cost more than their sums."""

from collections.abc import Hashable, Iterator, Sequence

import numpy as np

from solvers.geometry.matrix import stacked_units
from solvers.geometry.scaled import Scaled, ScaledStack
from solvers.problem.experiment import Experiment
from solvers.problem.polyhedron import Polyhedron

FEWEST, MOST_STACKED = 8, 512  # in one stack
MOST_VARIABLES, MOST_ENTRIES = 40, 1000  # of a program and its tableau, for it to count as small
STACKED_ENTRIES = 400_000  # of the edges of all programs in a stack


def likeness(experiment: Experiment) -> Hashable | None:
    """Equal for single observations of integer programs that differ in their criteria alone."""
    polyhedron, seen = experiment.polyhedron, experiment.observations
    if len(polyhedron.integer) < polyhedron.n or len(seen) > 1:
        return None
    return id(polyhedron.original), seen.tobytes()


def stacks_of(experiments: Sequence[Experiment]) -> Iterator[tuple[list[int], ScaledStack]]:
    """The places of small continuous programs of one shape, each with one whole observation."""
    kinds: dict[tuple[int, ...], list[int]] = {}
    for place, experiment in enumerate(experiments if len(experiments) >= FEWEST else ()):
        polyhedron = experiment.polyhedron
        m, n = shape = polyhedron.A.shape
        small = n <= MOST_VARIABLES and 0 < m * (m + n) <= MOST_ENTRIES
        single = len(experiment.observations) == 1 and not len(polyhedron.integer)
        if small and single and polyhedron.criteria.small:
            kinds.setdefault(shape, []).append(place)
    for (m, n), places in kinds.items():
        room = min(STACKED_ENTRIES // (m + n) ** 2, MOST_STACKED)
        for start in range(0, len(places), room):
            yield from _alike(experiments, places[start : start + room])


def _alike(
    experiments: Sequence[Experiment], places: list[int]
) -> Iterator[tuple[list[int], ScaledStack]]:
    """Those with the same sides finite as the first, if they are enough."""
    polyhedra = [experiments[k].polyhedron for k in places]
    if unscaled := [p for p in polyhedra if p.original is p and "scaled" not in vars(p)]:
        _scale(unscaled)
    stack = ScaledStack([each.scaled for each in polyhedra])
    seen, finite = np.array([experiments[k].observations for k in places]), np.isfinite(stack.sides)
    usable = (finite == finite[0]).all(axis=(1, 2, 3)) & ~stack.origin.any(axis=(1, 2))
    if len(kept := np.flatnonzero(usable & ~np.isnan(seen).any(axis=(1, 2)))) >= FEWEST:
        yield [places[k] for k in kept], stack.take(kept)


def _scale(polyhedra: list[Polyhedron]) -> None:
    sides = np.array([each.sides for each in polyhedra])
    units = stacked_units(np.array([each.A for each in polyhedra]), sides)
    for each, (lower, upper), unit in zip(polyhedra, sides, units, strict=True):
        region = Scaled(each.matrix, lower, upper, unit, each.criteria)
        if each.matrix.rows is each.A and not region.origin.any():  # which would change the units
            each.scaled = region
