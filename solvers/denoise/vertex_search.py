"""(P1) for one experiment: the vertices of least loss, by branch and bound over faces."""

import heapq
import math

import numpy as np

from solvers.arrays import Bools, Floats, to_bits
from solvers.deadline import ALLOWANCE, Deadline
from solvers.denoise.face import Face, Partition
from solvers.denoise.loss import Loss, Relaxation
from solvers.errors import OutOfTime, SolverFailure
from solvers.geometry.edges import list_edges, neighbours
from solvers.geometry.simplex import Simplex
from solvers.tolerances import SAME_POINT, TINY
from solvers.tuning import Tuning

FARTHEST_PULL = 1e6  # in typical distances: a cap that keeps endless slacks out of the rounding


class VertexSearch:
    """Collects vertices in `found`, as (loss, z) by their tight sides."""

    def __init__(self, loss: Loss, tuning: Tuning) -> None:
        self.loss, self.region, self._tuning = loss, loss.region, tuning
        self.found: dict[int, tuple[float, Floats]] = {}
        self.visited = 0
        self._stack: list[Face] = []
        self._wanted = math.inf, math.inf, 0
        self._simplex: Simplex | None = None
        self._relaxed: tuple[float, Relaxation] | None = None
        region, n = self.region, self.region.n
        normals = np.linalg.norm(region.matrix / region.unit[:n], axis=1)
        # Turns a coordinate's slack into a distance in the user's units.
        self._length = np.append(region.unit[:n], 1 / np.where(normals > 0, normals, 1))

    @property
    def best(self) -> tuple[float, Floats]:
        return min(self.found.values(), key=lambda entry: entry[0])

    def record(self, points: Floats, most: int | None = None) -> None:
        """Keep these vertices, or the `most` best of those that are new."""
        region = self.region
        fresh = {to_bits(tight): k for k, tight in enumerate(region.tight(points))}
        keys = [key for key in fresh if key not in self.found]
        points = region.snap(points[[fresh[key] for key in keys]])
        losses = self.loss.values(region.decision(points))
        for k in np.sort(np.argsort(losses, kind="stable")[:most]).tolist():
            self.found[keys[k]] = float(losses[k]), points[k].copy()

    def list_all(self) -> bool:
        """Find every vertex, if the polyhedron is small enough."""
        face = Face.whole(self.region)
        partition = face.partition()
        points = None if partition is None else face.corners(partition, self._tuning.few_bases)
        if points is None or not len(points):
            return False
        self.record(points)
        return True

    def start(self) -> None:
        """Find one good vertex, whose loss bounds the search."""
        region, n = self.region, self.region.n
        face = Face.whole(region)
        point: Floats | None = region.extend(self.loss.absolute.lowest(np.zeros(n)))
        if not self.loss.counts.all():
            point = face.price(Relaxation(self.loss.absolute, math.inf))
        if point is None or self._round(point, face) is None:
            raise SolverFailure("no vertex was found in a polyhedron that has one")

    def descend(self, steps: int, deadline: Deadline) -> None:
        """Walk along edges from the best vertex while the loss falls."""
        for _ in range(steps):
            before, z = self.best
            self.record(
                neighbours(self.region, z, list_edges(self.region, self.region.tight(z))[0])
            )
            if self.best[0] >= before or deadline.passed:
                return

    def _round(self, point: Floats, face: Face) -> Floats | None:
        """A vertex of the face that is tight at the sides that `point` is near, if it can be."""
        region, n = self.region, self.region.n
        distance = (region.slack(point) * self._length).clip(0)
        near = np.sort(distance.min(axis=0))[: n - n // 10]
        typical = 2 * near[np.isfinite(near)].mean() + self.loss.noise / 100 + TINY
        usable = face.allowed & ~face.fixed
        distance = np.where(usable, np.minimum(distance, FARTHEST_PULL * typical), 0)
        weights = np.where(usable, (1 + distance / typical) ** -3, 0)
        pull = (weights[0] - weights[1]) * self._length
        self._simplex = self._simplex or Simplex(region)
        vertex = self._simplex.vertex(pull[:n] + pull[n:] @ region.matrix, face.sides)
        if vertex is not None:
            self.record(vertex[None])
        return vertex

    def threshold(self, ceiling: float, margin: float, most: int) -> float:
        """The loss up to which vertices are still wanted."""
        losses = heapq.nsmallest(most + 1, (loss for loss, _ in self.found.values()))
        limit = min(ceiling, losses[0] + margin)
        return min(limit, losses[-1]) if len(losses) > most else limit

    def aim(self, ceiling: float, margin: float, most: int) -> None:
        """Ask for the vertices below `ceiling` and within `margin` of the best, `most` at most."""
        root = Face.whole(self.region)
        root.guide = self.best[1]
        self._stack, self._wanted, self.visited = [root], (ceiling, margin, most), 0

    @property
    def limit(self) -> float:
        return self.threshold(*self._wanted)

    def run(self, deadline: Deadline, nodes: float = math.inf) -> bool:
        """Whether all vertices with a loss below `limit` are found. A later call goes on."""
        # A node is left unfinished only where a single one takes long.
        stack, latest = self._stack, deadline.at_least(ALLOWANCE)
        while stack:
            if self.visited >= nodes or (self.visited and deadline.passed):
                return False
            self.visited += 1
            if self.visited == 3:
                self.descend(10, latest)
            limit = self.limit
            # Stopping just short of the bound keeps the search out of masses of exact ties.
            limit -= self.loss.resolution / 2
            if self._relaxed is None or self._relaxed[0] != limit:
                self._relaxed = limit, self.loss.relax(limit)
            try:
                stack[-1:] = self._expand(stack[-1], self._relaxed[1], latest)
            except OutOfTime:
                return False
        return True

    def _propagate(
        self, face: Face, relaxed: Relaxation, deadline: Deadline
    ) -> tuple[Partition, Bools | None] | None:
        """Narrow the face until that stops helping. None if it needs no more work.

        After `OutOfTime` the face is narrower than it was, and can be taken up again.
        """
        while True:
            before = face.allowed.sum() - face.fixed.sum()
            partition = face.narrow(relaxed)
            if partition is None:
                return None
            stable = face.allowed.sum() - face.fixed.sum() == before
            if not stable and not face.allowed[:, partition.open].any(axis=0).all():
                deadline.enforce()
                continue
            points = face.corners(partition, self._tuning.leaf_bases if stable else 1)
            if points is not None:
                self.record(_within(points, face.box))
                return None
            novel = face.follow_guide(partition) if face.guided else None
            if face.allowed.sum() - face.fixed.sum() == before:
                return partition, novel
            deadline.enforce()

    def _expand(self, face: Face, relaxed: Relaxation, deadline: Deadline) -> list[Face]:
        stable = self._propagate(face, relaxed, deadline)
        if stable is None:
            return []
        partition, novel = stable
        if novel is None or face.priced < face.fixed.sum():
            point = face.price(relaxed)
            if point is None or self._propagate(face, relaxed, deadline) is None:
                return []
            if not face.guided:
                face.guide = self._round(point, face)
                face.priced = int(face.fixed.sum())
                if face.guide is not None and not face.guided:
                    raise SolverFailure("a vertex is off the face on which it was sought")
            return [] if face.guide is None else [face]
        # Where small amounts can take many routes, no bound tells these apart: list them all.
        points = face.corners_by_support(partition, self._tuning.leaf_entries)
        if points is not None:
            # The limit is at most the loss of the first vertex that is not wanted.
            self.record(_within(points, face.box), self._wanted[2] + 1)
            return []
        # The farthest side first: its child dies soonest, and without it more can be fixed.
        assert face.guide is not None
        distance = np.where(novel, self.region.slack(face.guide) * self._length, -1)
        side, coordinate = np.unravel_index(distance.argmax(), distance.shape)
        child = face.copy()
        child.allowed[1 - side, coordinate] = False
        child.fix(np.array([coordinate]))
        face.allowed[side, coordinate] = False
        return [child, face]


def _within(points: Floats, box: Floats) -> Floats:
    leeway = SAME_POINT * (1 + np.abs(points))
    return np.asarray(
        points[((points >= box[0] - leeway) & (points <= box[1] + leeway)).all(axis=1)]
    )
