"""What one experiment says about the cost: directions in which the decider saw no gain."""

from collections.abc import Sequence
from enum import Enum

import numpy as np

from solvers.admissible.vertex import Vertex
from solvers.arrays import Bools, Floats, Sparse, compress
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
        self._edges: Sparse | None = None

    @classmethod
    def of(cls, record: Record, signs: Floats) -> "Decision":
        """`signs` are those known of the cost to be minimised."""
        nearest, region = record.candidates[0], record.experiment.polyhedron.scaled
        limit = nearest.loss + PLAUSIBLE * record.blur + record.resolution
        plausible = [vertex for vertex in record.candidates if vertex.loss <= limit]
        closed = np.any([vertex.tight for vertex in plausible], axis=0)
        edges, complete = list_edges(region, nearest.tight, MOST_ROWS)
        decision = cls(nearest, closed, _extent(region, nearest.x, edges), Coverage.RIVALS)
        others = [
            list_edges(region, v.tight, MOST_ROWS)[0] for v in plausible[1:][:MOST_RUNNERS_UP]
        ]
        edges = decision.telling(region.step(np.vstack([edges, *others])), signs)
        if complete and len(edges) <= MOST_ROWS:
            decision.coverage = Coverage.ALL_HELD
            decision.hold(np.zeros(0, dtype=bool), edges)
        elif complete:
            decision.coverage = Coverage.EDGES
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
        """
        steps = self.region.lift_step(directions)
        least = ZERO * np.abs(steps).max(axis=1, keepdims=True, initial=0)
        blocked = (steps < -least) & self.closed[0] | (steps > least) & self.closed[1]
        settled = ((directions * signs > 0) | (directions == 0)).all(axis=1)
        return np.asarray(directions[~blocked.any(axis=1) & ~settled])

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


def _extent(region: Scaled, x: Floats, edges: Floats) -> Floats:
    z = region.lift(x)
    reach = FARTHEST_STEP * max(1.0, np.abs(z).max())
    points = np.vstack([z, neighbours(region, z, edges).clip(z - reach, z + reach)])
    return region.decision(np.array([points.min(axis=0), points.max(axis=0)]))


def spreads(decisions: Sequence[Decision]) -> Floats:
    """How far each variable ranges. Costs are compared per spread, so that units do not matter."""
    extents = np.array([decision.extent for decision in decisions])
    spread = extents[:, 1].max(axis=0) - extents[:, 0].min(axis=0)
    region = decisions[0].region
    unit = region.unit[: region.n]
    moved = spread > SAME_POINT * unit
    return np.where(moved, spread, unit * (np.median((spread / unit)[moved]) if moved.any() else 1))
