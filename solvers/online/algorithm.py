"""The paper's Algorithm 3. With several new experiments at once it is Algorithm 2."""

import contextlib
import math
from collections.abc import Mapping

import numpy as np

from solvers.admissible.closest import closest_cost
from solvers.admissible.cone import Cone, separator
from solvers.admissible.vertex import Vertex
from solvers.arrays import Floats
from solvers.deadline import ALLOWANCE, Deadline
from solvers.denoise.initial_search import shares
from solvers.denoise.notices import MANY_CONTRADICTIONS
from solvers.denoise.record import Record
from solvers.errors import OutOfTime, SolverFailure
from solvers.estimator import Progress
from solvers.method.incumbent import Incumbent
from solvers.method.interface import Goal, Method, Repair
from solvers.online.companion import VaryingCompanion
from solvers.online.corrections import follow_span
from solvers.online.state import ConeStatus, State

# An earlier proof that is still open would take the whole time limit at every post.
OPEN_PROOF_SHARE = 1 / 5
LEAST_PROJECTION = 2.0  # seconds for (P2), even when a repair has used up the limit
FEW_EXPERIMENTS = 10  # so few are proved in less time than a guess takes


class OnlineAlgorithm:
    def __init__(self, state: State, method: Method, companion: VaryingCompanion) -> None:
        self.state, self.method, self._companion = state, method, companion
        self._unfinished: Repair | None = None

    def step(
        self, new: list[int], hints: Mapping[int, Floats], seconds: float, progress: Progress | None
    ) -> bool:
        """Algorithm 3 for the records `new`. Returns whether their nearest vertices failed (FP)."""
        phase, deadline, clashed = self.method.effort.phase, Deadline(seconds), False
        with phase("denoise"):  # (P1) for each new experiment alone
            nearest = self._denoise(new, hints, deadline, progress)
        with phase("intersect"):  # (FP), and the narrower cone if it holds
            narrowed = self._intersect(nearest, deadline)
        if not narrowed:
            with phase("repair"):  # (P1) for all experiments, and the cone of its vertices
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
                if not repair.incumbent.offer(dict(state.vertices), deadline, state.cone.theta):
                    repair.incumbent.start(state.vertices, {}, deadline)
            repair.run(deadline, Goal.PROOF)
            self._accept(repair, dict(state.vertices), deadline)
        with phase("project"):
            self.project(Deadline(1))

    def abandon_repair(self) -> None:
        """The records are about to change under it."""
        self._unfinished = None

    def _denoise(
        self,
        new: list[int],
        hints: Mapping[int, Floats],
        deadline: Deadline,
        progress: Progress | None,
    ) -> dict[int, Vertex]:
        state, joint = self.state, self.state.joint
        for done, (key, share) in enumerate(shares(new, deadline), 1):
            record = state.records[key]
            self.method.denoise(key, joint, share)
            if key in hints and (hinted := _as_vertex(record, hints[key])) is not None:
                record.prefer(hinted)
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
            state.cone, state.cone_status = Cone.of_prior(state.space), ConeStatus.CURRENT
            state.proved = True
            return True
        if state.cone_status is ConeStatus.STALE or any(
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
        state, records = self.state, self.state.records
        kept = {key: vertex for key, vertex in state.vertices.items() if key not in nearest}
        repair = self.method.repair(state.joint)
        best, brief = repair.incumbent, deadline.within(deadline.left / 4)
        clashed = not best.offer(kept | dict(nearest), brief)
        # A batch has no earlier answer to start from.
        guess_first = clashed and len(nearest) > max(len(kept) / 4, FEW_EXPERIMENTS)
        if guess_first:
            self._try_reference(best, deadline)
            self._try_varying(best, deadline)
        if clashed or hints:
            hinted = {key: _as_vertex(records[key], hints[key]) for key in hints if key in records}
            usable = {key: vertex for key, vertex in hinted.items() if vertex is not None}
            best.start(kept, usable, deadline.within(deadline.left / 2))
        if state.proved or state.cone_status is ConeStatus.STALE:
            repair.run(deadline, Goal.PROOF)
        else:
            repair.run(deadline.within(OPEN_PROOF_SHARE * seconds), Goal.INCUMBENT)
        if not best.proved and not guess_first:
            self._try_reference(best, Deadline(0))
            if not kept or self._contradictions(best) >= MANY_CONTRADICTIONS:
                self._try_varying(best, Deadline(0))
        self._accept(repair, kept, deadline)
        return clashed

    @property
    def _allowance(self) -> float:
        """For each thing that is owed even after the deadline: guesses, the centre and (P2)."""
        return ALLOWANCE / 2 * len(self.state.records)

    def _contradictions(self, best: Incumbent) -> int:
        """Where there is only noise to mend, a new cost cannot beat the mended old one."""
        state = self.state
        return sum(
            state.records[k].is_beyond_noise(v, state.noise_scale)
            for k, v in best.assignment.items()
        )

    def _try_reference(self, best: Incumbent, deadline: Deadline) -> None:
        space = self.state.space
        if space.reference is not None and space.reference.any():
            best.try_guess(space.coordinates(space.reference), deadline)

    def _try_varying(self, best: Incumbent, deadline: Deadline) -> None:
        # It may take all the time: on a busy machine the proof is to wait, not the answer.
        limit = Deadline(deadline.left + self._allowance)
        with contextlib.suppress(SolverFailure, np.linalg.LinAlgError):  # It is only a guess.
            if (theta := self._companion.guess(limit)).any():
                best.try_guess(theta, deadline)

    def _accept(self, repair: Repair, in_cone: Mapping[int, Vertex], deadline: Deadline) -> None:
        """Take the incumbent. The cone is built anew unless the vertices `in_cone` all stay."""
        state, best = self.state, repair.incumbent
        for key, vertex in best.assignment.items():
            if state.records[key].accepted is not vertex:
                state.records[key].accepted = vertex
                state.ledger.enter(key, state.records[key])
        state.ledger.touched.update(state.records)
        state.proved, state.bound = best.proved, best.loss if best.proved else best.bound
        self._unfinished = None if best.proved else repair
        cone, deadline = None, deadline.at_least(self._allowance)
        if state.cone_status is ConeStatus.CURRENT and all(
            best.assignment[key] is vertex for key, vertex in in_cone.items()
        ):
            new = {key: vertex for key, vertex in best.assignment.items() if key not in in_cone}
            cone = state.cone.narrowed(new, state.ledger.lazy, deadline, best.theta)
        state.cone = cone or Cone.of_vertices(state.space, best.assignment, best.theta, deadline)
        state.cone_status = ConeStatus.CURRENT

    def project(self, deadline: Deadline) -> None:
        state, space = self.state, self.state.space
        if space.reference is None:
            state.closest = None
            return
        closest = self.method.project(state.cone, state.vertices, deadline)
        if closest is None:
            further_edges = separator(space, state.ledger.lazy)
            limit = deadline.at_least(LEAST_PROJECTION + self._allowance)
            with contextlib.suppress(OutOfTime):
                closest = closest_cost(space, state.cone.rows, state.closest, further_edges, limit)
        state.closest = closest


def _as_vertex(record: Record, hint: Floats) -> Vertex | None:
    """The candidate at a hint, if that really is a vertex."""
    region, x = record.experiment.polyhedron.scaled, np.asarray(hint, dtype=float)
    if x.shape == (region.n,) and np.isfinite(x).all() and region.is_vertex(region.lift(x)):
        return record.candidate(region.lift(x))
    return None
