"""What one experiment says about the cost: directions in which the decider saw no gain."""

from collections.abc import Sequence
from enum import Enum

import numpy as np

from solvers.admissible.vertex import Vertex
from solvers.arrays import Bools, Floats, Sparse, compress, from_bits, to_bits
from solvers.denoise.record import Record
from solvers.geometry.edges import list_edges, neighbours
from solvers.geometry.scaled import Scaled
from solvers.tolerances import SAME_POINT, ZERO
from solvers.varying.truncation import Sites

MOST_ROWS = 160  # for one decision; the work on it grows with the cube
PLAUSIBLE = 4.0  # units of noise, within which another vertex may well be the true one
MOST_RUNNERS_UP = 6  # of those, whose edges are looked at too
FARTHEST_STEP = 30.0  # in the polyhedron's own units: a bound beyond that only stands in for none


class Coverage(Enum):
    """Where further directions can come from."""

    ALL_HELD = 0
    EDGES = 1
    RIVALS = 2


class Decision:
    """The nearest `vertex`, and `directions` over the variables in `support`, with their `sites`.

    No direction may run into the `closed` sides: those of every vertex that the noise leaves
    plausible. `extent` holds the vertex and its neighbours. `weight` is the probability that this
    is no blunder, `log_chance` that a blunder would look like it, and `foreseen` says whether the
    other decisions predict it.
    """

    def __init__(self, vertex: Vertex, closed: Bools, extent: Floats, coverage: Coverage) -> None:
        self.vertex, self.closed, self.extent, self.coverage = vertex, closed, extent, coverage
        self.region = vertex.polyhedron.scaled
        self.support, self.directions = np.zeros(0, dtype=np.intp), np.zeros((0, 0))
        self.sites = Sites.flat(0)
        self.weight, self.log_chance, self.foreseen = 1.0, 0.0, True
        self.against_prior = False
        self._edges: Sparse | None = None

    @classmethod
    def of(cls, record: Record, signs: Floats, usual_blur: float) -> "Decision":
        """`signs` are those known of the cost to be minimised."""
        nearest, region = record.candidates[0], record.experiment.polyhedron.scaled
        edges, complete = list_edges(region, nearest.tight, MOST_ROWS)
        z = region.lift(nearest.x)
        adjacent = neighbours(region, z, edges)
        plausible = _plausible(record, adjacent, record.doubt(usual_blur))
        decision = cls(
            nearest,
            np.asarray(plausible.any(axis=0)),
            _extent(region, z, adjacent),
            Coverage.RIVALS,
        )
        others = [
            list_edges(region, tight, MOST_ROWS)[0] for tight in plausible[1:][:MOST_RUNNERS_UP]
        ]
        edges = decision.telling(region.step(np.vstack([edges, *others])), signs)
        if complete and len(edges) <= MOST_ROWS:
            decision.coverage = Coverage.ALL_HELD
            decision.hold(np.zeros(0, dtype=bool), edges)
        elif complete:
            decision.coverage = Coverage.EDGES
        record.release()
        return decision

    @property
    def size(self) -> int:
        return len(self.directions)

    @property
    def outlier(self) -> bool:
        return self.weight < 1 / 2

    def edges(self, signs: Floats) -> Sparse:
        """All of them, for a decision with more than it can hold."""
        if self._edges is None:
            listed, _ = list_edges(self.region, self.vertex.tight, MOST_ROWS)
            self._edges = compress(self.telling(self.region.step(listed), signs))
        return self._edges

    def telling(self, directions: Floats, signs: Floats) -> Floats:
        """Those that are feasible at every plausible vertex, and that the signs do not settle.

        A cost keeps its sign when it varies, so that such a direction says nothing of its size.
        If the cost must fall along one, the decision is `against_prior`.
        """
        steps = self.region.lift_step(directions)
        least = ZERO * np.abs(steps).max(axis=1, keepdims=True, initial=0)
        blocked = (steps < -least) & self.closed[0] | (steps > least) & self.closed[1]
        directions = directions[~blocked.any(axis=1)]
        rising, falling = (
            ((s * directions * signs > 0) | (directions == 0)).all(axis=1) for s in (1, -1)
        )
        self.against_prior |= bool(falling.any())
        return np.asarray(directions[~rising & ~falling])

    def hold(self, keep: Bools, new: Floats) -> int:
        """Keep these directions and add those of the `new` ones that differ. Returns how many."""
        rows = np.zeros((self.size, self.region.n))
        rows[:, self.support] = self.directions
        kept, unit = int(keep.sum()), self.region.unit[: self.region.n]
        new = new / np.abs(new / unit).max(axis=1, keepdims=True, initial=0)
        rows = np.vstack([rows[keep], new])
        self.support = np.flatnonzero(rows.any(axis=0))
        rows = rows[:, self.support]
        firsts: dict[bytes, int] = {}
        for place, row in enumerate((rows / unit[self.support]).round(9) + 0.0):
            firsts.setdefault(row.tobytes(), place)
        added = [place for place in firsts.values() if place >= kept][: MOST_ROWS - kept]
        self.directions, fresh = rows[[*range(kept), *added]], np.zeros(len(added))
        tau, nu = self.sites.tau[keep], self.sites.nu[keep]
        self.sites = Sites(np.append(tau, fresh), np.append(nu, fresh))
        return len(added)


def _plausible(record: Record, adjacent: Floats, blur: float) -> Bools:
    """The tight sides of the listed and adjacent vertices that noise leaves open, best first."""
    region = record.experiment.polyhedron.scaled
    limit = record.candidates[0].loss + PLAUSIBLE * blur + record.resolution
    losses = {vertex.key: vertex.loss for vertex in record.candidates}
    if blur and len(adjacent):
        values = record.loss.values(region.decision(adjacent))
        for k in np.flatnonzero(values <= limit):
            losses.setdefault(to_bits(region.tight(adjacent[k])), float(values[k]))
    first = record.candidates[0].key
    keys = sorted((k for k in losses if k != first and losses[k] <= limit), key=losses.__getitem__)
    return np.array([from_bits(key, 2 * region.size).reshape(2, -1) for key in (first, *keys)])


def _extent(region: Scaled, z: Floats, adjacent: Floats) -> Floats:
    reach = FARTHEST_STEP * max(1.0, np.abs(z).max())
    points = np.vstack([z, adjacent.clip(z - reach, z + reach)])
    return region.decision(np.array([points.min(axis=0), points.max(axis=0)]))


def spreads(decisions: Sequence[Decision]) -> Floats:
    """How far each variable ranges. Costs are compared per spread, so that units do not matter."""
    extents = np.array([decision.extent for decision in decisions])
    spread = extents[:, 1].max(axis=0) - extents[:, 0].min(axis=0)
    region = decisions[0].region
    unit = region.unit[: region.n]
    moved = spread > SAME_POINT * unit
    return np.where(moved, spread, unit * (np.median((spread / unit)[moved]) if moved.any() else 1))
