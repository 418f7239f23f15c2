"""What decisions can reveal about a cost, whichever way it is estimated.

Decisions are the same for c and for t c + h, where t > 0 and h is *hidden*: in every experiment it
gives all feasible decisions the same cost. For a polyhedron with equalities E x = b and criteria F,
that is Fᵀh = Eᵀλ for some λ. The prior's equalities A c = k fix t unless some hidden h has A h = k,
since h + t (c - h) then meets them for every t.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from solvers.admissible.cost_space import CostSpace, typical_where_zero
from solvers.admissible.vertex import Vertex
from solvers.arrays import Bools, Floats, null_space
from solvers.geometry.scaled import Scaled
from solvers.geometry.simplex import always_tight
from solvers.problem.experiment import Experiment
from solvers.tolerances import ACCUMULATED, OFF_SPAN, VANISHED

VAGUENESS = 2.0  # nine in ten draws are then within a factor of 27
READABLE_PIVOT = 1e-4  # a smaller one would blow up the other entries of a direction


class Denoised(Protocol):
    experiment: Experiment
    accepted: Vertex


@dataclass(frozen=True)
class Hidden:
    """`shifts` has a row for each hidden h with A h = 0.

    `stretch` is the direction c - h in which the scale is free, or None if it is not. Knowing any
    one of the costs `anchors` would then fix it. There are none if it takes more than one.
    """

    shifts: Floats
    stretch: Floats | None = None
    anchors: tuple[int, ...] = ()

    @property
    def directions(self) -> Floats:
        return self.shifts if self.stretch is None else np.vstack([self.shifts, self.stretch])

    @property
    def affected(self) -> Bools:
        """The costs that any of them changes."""
        return np.asarray(self.directions.any(axis=0))


class Identification:
    """Narrows the hidden space as experiments arrive, and looks at each of them once at most.

    The columns of `_basis` span the hidden h with A h = τ k for some τ, and `_tau` @ h is that τ.
    """

    def __init__(self, space: CostSpace) -> None:
        self._restart(space)

    def _restart(self, space: CostSpace) -> None:
        self._space = space
        self._seen: dict[int, Experiment] = {}
        self._narrowing: dict[int, Experiment] = {}
        self._last: tuple[object, bytes, bytes] | None = None
        self._basis: Floats | None = None
        constants = -space.equalities[:, -1] * space.anchored
        self._tau = constants @ space.equalities[:, :-1] / (constants @ constants or 1)

    def free_scale(
        self, space: CostSpace, records: Mapping[int, Denoised], cost: Floats
    ) -> Hidden | None:
        """As `hidden`, if the known costs fail to fix the scale. Once they do, it takes no time."""
        self._catch_up(space, records)
        for key, record in records.items() if self._is_scale_free() else ():
            if self._see(key, record) and not self._is_scale_free():
                break
        return self.hidden(space, records, cost) if records and self._is_scale_free() else None

    def hidden(self, space: CostSpace, records: Mapping[int, Denoised], cost: Floats) -> Hidden:
        """What these experiments hide. `cost` is the estimate."""
        self._catch_up(space, records)
        for key, record in records.items():
            self._see(key, record)
        basis, scale = self._orthonormal(space.scale), space.scale
        if not self._is_scale_free():
            return Hidden(_readable(_echelon(basis.T) / scale))
        tau = self._tau / scale @ basis
        shifts = _echelon((basis @ null_space(tau[None] / np.linalg.norm(tau))).T)
        stretch = cost * scale - basis @ tau / (tau @ tau)
        if len(shifts):
            stretch -= stretch[(shifts != 0).argmax(axis=1)] @ shifts
        stretch[np.abs(stretch) <= OFF_SPAN * np.abs(cost * scale).max()] = 0
        order = np.argsort(-np.abs(stretch), kind="stable").tolist()
        anchors = tuple(j for j in order if stretch[j] and not shifts[:, j].any())
        along = _readable(stretch[None] / scale)[0] if stretch.any() and records else None
        return Hidden(_readable(shifts / scale), along, anchors)

    def _catch_up(self, space: CostSpace, records: Mapping[int, Denoised]) -> None:
        """Start afresh if what has narrowed the space is no longer there."""
        if space.prior is not self._space.prior or any(
            key not in records or records[key].experiment is not experiment
            for key, experiment in self._narrowing.items()
        ):
            self._restart(space)

    def _orthonormal(self, scale: Floats) -> Floats:
        """The basis for costs times this scale."""
        if self._basis is None:
            costs = self._space.to_cost.toarray()[:-1]
            self._basis = costs[:, costs.any(axis=0)]
        scaled = self._basis * scale[:, None]
        return np.asarray(np.linalg.qr(scaled / np.linalg.norm(scaled, axis=0))[0])

    def _is_scale_free(self) -> bool:
        if self._basis is None or not self._tau.any():
            return bool(self._tau.any())
        tau = self._tau / self._space.scale
        moved = tau @ self._orthonormal(self._space.scale)
        return bool(np.linalg.norm(moved) > OFF_SPAN * np.linalg.norm(tau))

    def _see(self, key: int, record: Denoised) -> bool:
        """Returns whether it reveals anything new."""
        experiment = record.experiment
        if self._seen.get(key) is experiment or (self._basis is not None and not self._basis.size):
            return False
        self._seen[key], region = experiment, experiment.polyhedron.scaled
        stated = region.shared, region.fixed.tobytes(), region.criteria.digest
        if stated == self._last:
            return False
        self._last = stated
        if (narrower := self._narrowed(region, region.fixed)) is not None:
            fixed = always_tight(region, region.tight(region.lift(record.accepted.x)))
            if (fixed != region.fixed).any():  # Inequalities that amount to equalities.
                narrower, self._last = self._narrowed(region, fixed), None
        if narrower is not None:
            self._basis, self._narrowing[key] = narrower, experiment
        return narrower is not None

    def _narrowed(self, region: Scaled, fixed: Bools) -> Floats | None:
        """The part of the basis that this region hides too. None if that is all of it."""
        unit = region.unit[: region.n]
        if region.criteria:
            effects = region.free_effects(unit, fixed).T
            scale = typical_where_zero(np.linalg.norm(effects, axis=0))
            changes = effects / scale @ (basis := self._orthonormal(scale))
        else:
            scale, normals = unit, region.shared.span(fixed, np.ones(region.n))
            changes = (basis := self._orthonormal(scale)) * ~fixed[: region.n, None]
            changes -= normals @ (normals.T @ changes)
        values, vectors = np.linalg.eigh(changes.T @ changes)
        kept = values < ACCUMULATED
        return None if kept.all() else np.asarray(basis @ vectors[:, kept] / scale[:, None])


def _readable(rows: Floats) -> Floats:
    return np.asarray(rows / np.abs(rows).max(axis=1, keepdims=True, initial=0) + 0.0)


def unidentified_weights(space: CostSpace, regions: Iterable[Scaled]) -> list[int]:
    """Unknown weights whose criterion is the same for all decisions, in each of these regions."""
    unidentified = None
    for region in regions:
        if unidentified is None:
            unidentified = ~space.equalities[:, :-1].any(axis=0) & bool(region.criteria)
        if not unidentified.any():
            break
        unidentified &= ~region.identifiable
    return [] if unidentified is None else np.flatnonzero(unidentified).tolist()


def with_vague_weights(
    space: CostSpace, weights: Floats, unidentified: Sequence[int], region: Scaled | None = None
) -> Floats:
    """Draws in which these weights range over orders of size, unless the prior speaks of theirs.

    In a `region` where they matter, they are then as likely to outweigh all others as not.
    """
    if not len(unidentified) or space.reference is not None:
        return weights
    mentions = np.count_nonzero(space.prior.homogeneous(space.n)[1][:, :-1], axis=0)
    free = [j for j in unidentified if mentions[j] == abs(space.cost_signs[j])]
    factors = np.random.default_rng(0).lognormal(0, VAGUENESS, (len(weights), len(free)))
    if region is not None:
        sizes = np.median(np.abs(weights), axis=0) * region.leverage(region.unit[: region.n])
        others = np.delete(sizes, unidentified).sum()
        factors *= [others / sizes[j] if others * sizes[j] else 1 for j in free]
    weights = weights.copy()
    weights[:, free] *= factors
    return weights


def _echelon(rows: Floats) -> Floats:
    """The reduced echelon form: the same span, in sparse rows that a person can read."""
    rows = rows.copy()
    for k in range(len(rows)):
        column = int((np.abs(rows[k:]).max(axis=0) > READABLE_PIVOT).argmax())
        pivot = k + int(np.abs(rows[k:, column]).argmax())
        line = rows[pivot] / rows[pivot, column]
        rows[pivot] = rows[k]
        rows -= np.outer(rows[:, column], line)
        rows[k] = line
    return np.where(np.abs(rows) < VANISHED, 0, rows)
