"""The paper's Algorithm 3. With several new experiments at once it is Algorithm 2."""

import math
from collections.abc import Mapping

import numpy as np

from solvers.admissible.closest import closest_cost
from solvers.admissible.cone import Cone, separator
from solvers.admissible.vertex import Vertex
from solvers.arrays import Floats
from solvers.deadline import Deadline
from solvers.estimator import Progress
from solvers.method.interface import Goal, Method, Repair
from solvers.online.corrections import follow_span
from solvers.online.state import Standing, State

# An earlier proof that is still open would take the whole time limit at every post.
OPEN_PROOF_SHARE = 1 / 5


class OnlineAlgorithm:
    def __init__(self, state: State, method: Method) -> None:
        self.state, self.method = state, method
        self._unfinished: Repair | None = None

    def step(
        self, new: list[int], hints: Mapping[int, Floats], seconds: float, progress: Progress | None
    ) -> bool:
        """Algorithm 3 for the records `new`. Returns whether their nearest vertices failed (FP)."""
        phase, deadline, clashed = self.method.effort.phase, Deadline(seconds), False
        with phase("denoise"):  # (P1) for each new experiment alone
            nearest = self._denoise(new, seconds, progress)
        if len(new) != 1 or self.method.denoises_within_prior:
            deadline = Deadline(seconds)
        with phase("intersect"):  # (FP)
            feasible = self._intersect(nearest, deadline)
        if not feasible:
            with phase("repair"):  # (P1) for all experiments
                clashed = self._repair(nearest, hints, deadline, seconds)
        with phase("project"):  # (P2)
            self.project(deadline)
        return clashed

    def improve(self, deadline: Deadline) -> None:
        """Go on with a repair that ran out of time."""
        state, phase = self.state, self.method.effort.phase
        if state.proved:
            return
        with phase("repair"):
            repair = self._unfinished
            if repair is None:
                repair = self.method.repair(state.joint)
                repair.incumbent.start(state.vertices, {})
            repair.run(deadline, Goal.PROOF)
            self._accept(repair, dict(state.vertices))
        with phase("project"):
            self.project(Deadline(1))

    def abandon_repair(self) -> None:
        """The records are about to change under it."""
        self._unfinished = None

    def _denoise(
        self, new: list[int], seconds: float, progress: Progress | None
    ) -> dict[int, Vertex]:
        state, joint = self.state, self.state.joint
        for done, key in enumerate(new, 1):
            record = state.records[key]
            self.method.denoise(key, joint, seconds)
            record.judge()  # Now, while its loss is at hand.
            record.release()
            state.ledger.enter(key, record)
            if progress is not None:
                progress(done, len(new))
        state.ledger.touched.update(new)
        state.bound += math.fsum(state.records[key].least for key in new)
        follow_span(state, new)
        return {key: state.records[key].accepted for key in new}

    def _intersect(self, nearest: Mapping[int, Vertex], deadline: Deadline) -> bool:
        """The usual step: the nearest vertices are proved, and leave the cone an interior."""
        state, records = self.state, self.state.records
        if not records:
            state.cone, state.standing = Cone.of_prior(state.space), Standing.CURRENT
            state.proved = True
            return True
        if state.standing is Standing.STALE or any(
            vertex.loss > records[key].bound + records[key].resolution
            for key, vertex in nearest.items()
        ):
            return False
        cone = self.method.intersect(state.cone, nearest, state.ledger.lazy, state.joint, deadline)
        state.cone = cone or state.cone
        return cone is not None

    def _repair(
        self,
        nearest: Mapping[int, Vertex],
        hints: Mapping[int, Floats],
        deadline: Deadline,
        seconds: float,
    ) -> bool:
        """Returns whether the vertices really clash: `_intersect` also fails for want of proof."""
        state = self.state
        kept = {key: vertex for key, vertex in state.vertices.items() if key not in nearest}
        repair = self.method.repair(state.joint)
        clashed = not repair.incumbent.offer(kept | dict(nearest))
        if clashed or hints:
            repair.incumbent.start(kept, self._hinted(hints))
        if state.proved or state.standing is Standing.STALE:
            repair.run(deadline, Goal.PROOF)
        else:
            repair.run(deadline.within(OPEN_PROOF_SHARE * seconds), Goal.INCUMBENT)
        self._accept(repair, kept)
        return clashed

    def _hinted(self, hints: Mapping[int, Floats]) -> dict[int, Vertex]:
        """The hints that really are vertices."""
        vertices, records = {}, self.state.records
        for key in sorted(hints.keys() & records.keys()):
            region = records[key].experiment.polyhedron.scaled
            x = np.asarray(hints[key], dtype=float)
            if x.shape == (region.n,) and np.isfinite(x).all() and region.is_vertex(region.lift(x)):
                vertices[key] = records[key].candidate(region.lift(x))
        return vertices

    def _accept(self, repair: Repair, in_cone: Mapping[int, Vertex]) -> None:
        """Take the incumbent. The cone is built anew unless the vertices `in_cone` all stay."""
        state, best = self.state, repair.incumbent
        for key, vertex in best.assignment.items():
            if state.records[key].accepted is not vertex:
                state.records[key].accepted = vertex
                state.ledger.enter(key, state.records[key])
        state.ledger.touched.update(state.records)
        state.proved, state.bound = best.proved, best.loss if best.proved else best.bound
        self._unfinished = None if best.proved else repair
        cone = None
        if state.standing is Standing.CURRENT and all(
            best.assignment[key] is vertex for key, vertex in in_cone.items()
        ):
            new = {key: vertex for key, vertex in best.assignment.items() if key not in in_cone}
            cone = state.cone.narrowed(new, state.ledger.lazy, consistent=True)
        state.cone = cone or Cone.of_vertices(state.space, best.assignment, best.theta)
        state.standing = Standing.CURRENT

    def project(self, deadline: Deadline) -> None:
        state, space = self.state, self.state.space
        if space.reference is None:
            state.closest = None
            return
        closest = self.method.project(state.cone, state.vertices, deadline)
        if closest is None:
            unlisted = separator(space, state.ledger.lazy)
            closest = closest_cost(space, state.cone.rows, state.closest, unlisted)
        state.closest = closest
