"""What one experiment says about the cost: directions in which the decider saw no gain."""

import contextlib
from enum import Enum

import numpy as np
from scipy.optimize import nnls

from solvers.arrays import Bools, Floats, Sparse, compress, from_bits, to_bits
from solvers.denoise.record import Record
from solvers.geometry.edges import list_edges, neighbours
from solvers.geometry.lattice import irreducible
from solvers.geometry.scaled import Scaled
from solvers.problem.integer import IntegerSolver
from solvers.tolerances import CANCELLED, SAME_POINT, ZERO
from solvers.varying.truncation import Sites

MOST_ROWS = 160  # for one decision; the work on it grows with the cube
MOST_PRUNED = 40  # variables; among more, few directions are sums of others
PLAUSIBLE = 4.0  # units of noise, within which another vertex may well be the true one
MOST_RUNNERS_UP = 6  # of those, whose edges are looked at too
FARTHEST_STEP = 10.0  # in the polyhedron's own units: a bound beyond that only stands in for none


class Coverage(Enum):
    """Where further directions can come from."""

    ALL_HELD = 0
    EDGES = 1
    RIVALS = 2
    WHOLE_RIVALS = 3


class Decision:
    """The nearest `vertex`, and `directions` over the variables in `support`, with their `sites`.

    No direction may run into the `closed` sides: those of every vertex that the noise leaves
    plausible. `extent` holds the vertex and its neighbours. `weight` is the probability that this
    is no blunder, `log_chance` that a blunder would look like it, and `foreseen` says whether the
    other decisions predict it. In an integer program the vertex and its sides are those of the
    slice that it lies in, and further directions lead to rivals in other slices.
    """

    def __init__(self, record: Record, closed: Bools, extent: Floats, coverage: Coverage) -> None:
        self.vertex, self.closed, self.extent = record.candidates[0], closed, extent
        self.polyhedron, self.coverage = record.experiment.polyhedron, coverage
        self.region, self._seen = self.polyhedron.scaled, ~np.isnan(record.experiment.mean)
        self.support, self.directions = np.zeros(0, dtype=np.intp), np.zeros((0, 0))
        self.sites = Sites.flat(0)
        self.weight, self.log_chance, self.foreseen = 1.0, 0.0, True
        self.against_prior = False
        self._edges: Sparse | None = None

    @classmethod
    def of(cls, record: Record, signs: Floats, usual_blur: float) -> "Decision":
        """`signs` are those known of the weights to be minimised."""
        nearest, region = record.candidates[0], record.polyhedron.scaled
        integer = len(record.polyhedron.integer)
        edges, complete = np.zeros((0, region.n)), True
        if integer < region.n:
            edges, complete = list_edges(region, nearest.tight, MOST_ROWS)
        z = region.lift(nearest.x)
        adjacent = neighbours(region, z, edges)
        plausible = _plausible(record, adjacent, record.doubt(usual_blur))
        closed = np.asarray(plausible.any(axis=0))
        # How far one can go at a sure loss, up to a limit that never binds, is no measure of size.
        effects = region.criteria.effects(region.step(adjacent - z))
        losing = ((effects * signs > 0) | (effects == 0)).all(axis=1) & effects.any(axis=1)
        decision = cls(record, closed, _extent(region, z, adjacent[~losing]), Coverage.RIVALS)
        others = [
            list_edges(region, tight, MOST_ROWS)[0] for tight in plausible[1:][:MOST_RUNNERS_UP]
        ]
        edges = decision.telling(region.step(np.vstack([edges, *others])), signs)
        if integer and (listed := decision._to_all_others(signs)) is not None:
            edges = listed
        elif integer:
            decision.coverage, complete = Coverage.WHOLE_RIVALS, False
            decision.hold(np.zeros(0, dtype=bool), edges[: MOST_ROWS // 2])
        if complete and len(edges) <= MOST_ROWS:
            decision.coverage = Coverage.ALL_HELD
            decision.hold(np.zeros(0, dtype=bool), edges)
        elif complete:
            decision.coverage = Coverage.EDGES
        record.release()
        return decision

    def _to_all_others(self, signs: Floats) -> Floats | None:
        """What stands for the edges in an integer program whose decisions are few."""
        points = IntegerSolver(self.polyhedron).points
        return None if points is None else self.toward(irreducible(points - self.vertex.x), signs)

    @property
    def steps(self) -> Floats:
        """The directions over all variables."""
        rows = np.zeros((self.size, self.region.n))
        rows[:, self.support] = self.directions
        return rows

    @property
    def size(self) -> int:
        return len(self.directions)

    @property
    def outlier(self) -> bool:
        return self.weight < 1 / 2

    def edges(self, signs: Floats) -> Sparse:
        """All of them, for a decision with more than it can hold."""
        if self._edges is None:
            edges = self._to_all_others(signs) if len(self.polyhedron.integer) else None
            if edges is None:
                listed, _ = list_edges(self.region, self.vertex.tight, MOST_ROWS)
                edges = self.telling(self.region.step(listed), signs)
            self._edges = compress(edges)
        return self._edges

    def telling(self, directions: Floats, signs: Floats) -> Floats:
        """Those that are feasible at every plausible vertex, and that say something."""
        steps = self.vertex.polyhedron.scaled.lift_step(directions)
        least = ZERO * np.abs(steps).max(axis=1, keepdims=True, initial=0)
        blocked = (steps < -least) & self.closed[0] | (steps > least) & self.closed[1]
        return self._unsettled(directions[~blocked.any(axis=1)], signs)

    def toward(self, steps: Floats, signs: Floats) -> Floats:
        """The same for steps to whole rivals. One that no observation would show says nothing."""
        return self._unsettled(steps[steps[:, self._seen].any(axis=1)], signs)

    def _unsettled(self, directions: Floats, signs: Floats) -> Floats:
        """A cost keeps its sign when it varies, so a direction that the signs settle says nothing.

        If the cost must fall along one, the decision is `against_prior`. With criteria nothing is
        settled, since the variables' own disturbances have no sign, and such a fall may be chance.
        """
        criteria = self.region.criteria
        effects = criteria.effects(directions)
        rising, falling = (
            ((s * effects * signs > 0) | (effects == 0)).all(axis=1) for s in (1, -1)
        )
        if criteria:
            self.against_prior |= bool(falling.sum() > rising.sum())
            return np.asarray(directions[directions[:, criteria.priced].any(axis=1)])
        self.against_prior |= bool((falling & ~rising).any())
        return np.asarray(directions[~rising & ~falling])

    def hold(self, keep: Bools, new: Floats) -> int:
        """Keep these directions and add those of the `new` ones that differ. Returns how many."""
        kept, rows = int(keep.sum()), np.vstack([self.steps[keep], new])
        support = np.flatnonzero(rows.any(axis=0))
        scaled = rows[:, support] / self.region.unit[support]
        scaled /= np.abs(scaled).max(axis=1, keepdims=True, initial=0)
        firsts: dict[bytes, int] = {}
        for place, row in enumerate(scaled.round(9) + 0.0):
            firsts.setdefault(row.tobytes(), place)
        added = [place for place in firsts.values() if place >= kept][: MOST_ROWS - kept]
        rows, fresh = rows[[*range(kept), *added]], np.zeros(len(added))
        self.support = np.flatnonzero(rows.any(axis=0))
        self.directions = rows[:, self.support]
        tau, nu = self.sites.tau[keep], self.sites.nu[keep]
        self.sites = Sites(np.append(tau, fresh), np.append(nu, fresh))
        return len(added)

    def drop_implied(self, signs: Floats) -> None:
        """Drop directions that are sums of others, or of moves that the signs make dearer.

        They add nothing, but expectation propagation would count each as further evidence.
        """
        if self.size <= len(self.support) or len(self.support) > MOST_PRUNED:
            return
        rows = self.directions / self.region.unit[self.support]
        rows /= np.linalg.norm(rows, axis=1, keepdims=True)
        dearer = np.zeros((0, rows.shape[1]))
        if not self.region.criteria:
            dearer = np.diag(signs[self.support])
        keep = np.ones(self.size, dtype=bool)
        for k in reversed(range(self.size)):
            keep[k] = False
            with contextlib.suppress(RuntimeError):  # It found no sum in its iterations.
                others = np.vstack([rows[keep], dearer, 0 * rows[0]])
                if nnls(others.T, rows[k])[1] < SAME_POINT:
                    continue
            keep[k] = True
        self.hold(keep, np.zeros((0, self.region.n)))

    def is_optimal(self, weights: Floats) -> bool:
        """As far as its directions tell."""
        cost = self.region.criteria.cost(weights)[self.support]
        heights, terms = self.directions @ cost, np.abs(self.directions) @ np.abs(cost)
        return not self.against_prior and bool((heights >= -CANCELLED * terms).all())


def _plausible(record: Record, adjacent: Floats, blur: float) -> Bools:
    """The tight sides of the listed and adjacent vertices that noise leaves open, best first."""
    region = record.polyhedron.scaled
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
    """A neighbour that is very far counts for as little as an edge without an end."""
    z, adjacent = z[: region.n], adjacent[:, : region.n]
    near = np.abs(adjacent - z).max(axis=1, initial=0) <= FARTHEST_STEP * max(1.0, np.abs(z).max())
    points = np.vstack([z, adjacent[near]])
    return region.decision(np.array([points.min(axis=0), points.max(axis=0)]))
