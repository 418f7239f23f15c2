"""(FP): does one cost explain all of these vertices, and if not, which of them clash?"""

from collections.abc import Callable, Iterable, Mapping

import numpy as np

from solvers.admissible.cone_program import ConeProgram, Farkas, gram_rank, jitter
from solvers.admissible.cost_space import CostSpace
from solvers.admissible.vertex import Vertex, missed_edges
from solvers.arrays import Floats, compress, stack, to_bits
from solvers.deadline import Deadline
from solvers.denoise.record import Cut
from solvers.method.joint import Ties
from solvers.repair.firm_conflicts import FirmConflicts
from solvers.tolerances import CLEARLY_INSIDE, IMPLIED_EQUALITY, MARGIN

ROOMY = 1e-5  # with this margin on the new rows too, the last θ answers (FP) without an LP
LEAST_GIVE = 1e-3  # even the prior's rows have some, which keeps the LP well scaled


class Consistency:
    """Tests one assignment of vertices after another, on one warm LP.

    The rows of every vertex that was ever tested stay in it, switched off while not assigned.
    """

    def __init__(self, space: CostSpace, ties: Ties, near: Floats) -> None:
        self.space, self._ties, self._near = space, ties, near
        self._program = ConeProgram(space.rows)
        self._seeded = False
        self._current: dict[int, Vertex] = {}
        self._places: dict[Vertex, list[range]] = {}
        # For each block of rows: its first row, experiment, vertex, and place in the vertex's rows.
        self._starts: list[int] = []
        self._blocks: list[tuple[int, Vertex, int]] = []
        self._lazy: dict[int, Vertex] = {}
        self._random = np.random.default_rng(0)
        self._moved: set[int] = set()
        self._firm: FirmConflicts | None = None
        self._proof: Farkas | None = None
        self._leads: list[float] = []

    def check(
        self,
        assignment: Mapping[int, Vertex],
        deadline: Deadline | None = None,
        witness: Floats | None = None,
    ) -> Floats | Cut:
        """A θ that explains the assignment, or a cut that it violates.

        A `witness` that does explain it is returned without an LP, even past the deadline. Else
        `OutOfTime` is raised if edges are still being found when the deadline comes.
        """
        self._sync(assignment)
        if witness is not None and self._explains(witness):
            self._near = witness
            return witness
        while True:
            verdict = self._solve(deadline if self._lazy else None)
            if isinstance(verdict, Cut):
                return verdict
            missed = missed_edges(self._lazy, self.space.objective(verdict))
            if not missed:
                self._near = verdict
                return verdict
            for key, edge in missed.items():
                self._current.pop(key).learn(edge)
            self._sync(assignment)

    def _explains(self, theta: Floats) -> bool:
        program, cost = self._program, self.space.objective(theta)
        least = (program.rows @ theta)[program.enabled].min(initial=1)
        return least > 2 * MARGIN * np.abs(theta).max() and all(
            vertex.is_only_optimum(cost) for vertex in self._lazy.values()
        )

    def firmer(self, cut: Cut, lead: Callable[[int, Vertex], float]) -> Cut:
        """A better cut than the one that the last `check` returned, which must be `cut`.

        `lead` is the price of leaving a vertex.
        """
        if self._proof is None or not cut.terms:
            return cut
        program = self._program
        self._firm = self._firm or FirmConflicts(self.space.p)
        self._leads += [lead(key, vertex) for key, vertex, _ in self._blocks[len(self._leads) :]]
        leads = np.array([np.inf, *self._leads])
        unit = np.median(leads[leads > 0]) / 20
        give = np.maximum((1 + leads / (unit if unit < np.inf else 1)) ** -2.0, LEAST_GIVE)
        give = np.repeat(give, np.diff([0, *self._starts, len(program.enabled)]))
        key = min(
            (key for key, _ in cut.terms),
            key=lambda key: (key not in self._moved, lead(key, self._current[key])),
        )
        own = np.concatenate([np.arange(r.start, r.stop) for r in self._places[self._current[key]]])
        proof = self._firm.find(program.rows, program.enabled, give, own, self._proof)
        return cut if proof is None else self._cut(proof, ())

    def _sync(self, assignment: Mapping[int, Vertex]) -> None:
        program, fresh = self._program, []
        for key in [key for key, old in self._current.items() if assignment.get(key) is not old]:
            self._lazy.pop(key, None)
            for rows in self._places[self._current.pop(key)]:
                program.enabled[rows.start : rows.stop] = False
        end = len(program.enabled)
        self._moved = assignment.keys() - self._current.keys()
        for key in sorted(self._moved):
            vertex = self._current[key] = assignment[key]
            if self._ties.allowed:
                vertex.span()
            block, places = vertex.rows(self.space), self._places.setdefault(vertex, [])
            for rows in places:
                program.enabled[rows.start : rows.stop] = True
            present = sum(map(len, places))
            if present < block.shape[0]:
                fresh.append(block[present:] if present else block)
                places.append(range(end, end + block.shape[0] - present))
                self._starts.append(end)
                self._blocks.append((key, vertex, present))
                end = places[-1].stop
            if not vertex.complete:
                self._lazy[key] = vertex
        if fresh:
            program.append(stack(fresh))

    def _solve(self, deadline: Deadline | None) -> Floats | Cut:
        program = self._program
        margin = (program.rows @ self._near)[program.enabled].min(initial=1)
        verdict: Floats | Farkas = self._near
        if margin <= ROOMY * np.abs(self._near).max() or self._lazy:
            if not self._seeded or program.crowded:
                program.seed(self._near)
                self._seeded = True
            verdict = program.interior(deadline)
        if not isinstance(verdict, Farkas):
            margin = (program.rows @ verdict)[program.enabled].min(initial=1)
            return jitter(verdict, margin, self._random)
        if self._ties.allowed:
            return self._solve_closed()
        self._proof = verdict
        return self._cut(verdict, ())

    def _solve_closed(self) -> Floats | Cut:
        """No interior: ties will do, if the strict prior holds and some edge is not tied."""
        space, program = self.space, self._program
        enabled = np.flatnonzero(program.enabled)
        strict = np.zeros(len(enabled) + 1, dtype=bool)
        strict[: len(space.strict)] = space.strict
        spanning = self._spanning()
        total = sum(
            (self._current[key].rows(space).sum(axis=0) for key in spanning), np.zeros(space.p)
        )
        strict[-1] = bool(spanning)
        total /= max(np.linalg.norm(total), 1)
        closed = ConeProgram(stack([program.rows[enabled], compress(total[None])]), strict)
        verdict = closed.interior()
        if not isinstance(verdict, Farkas):
            return verdict
        plain = verdict.rows < len(enabled)
        proof = Farkas(enabled[verdict.rows[plain]], verdict.weights[plain])
        by_prior = proof.weights[strict[verdict.rows[plain]]].sum() > CLEARLY_INSIDE
        return self._cut(proof, () if plain.all() and by_prior else spanning)

    def _spanning(self) -> list[int]:
        """Few experiments whose edges span what all edges span; none if these fall short."""
        gram, rank, chosen = np.zeros((self.space.p,) * 2), 0, []
        for key, vertex in self._current.items():
            if rank == self._ties.span:
                break
            rows = vertex.rows(self.space)
            grown = gram + (rows.T @ rows).toarray()
            if (grown_rank := gram_rank(grown)) > rank:
                gram, rank = grown, grown_rank
                chosen.append(key)
        return chosen if rank == self._ties.span else []

    def _cut(self, proof: Farkas, whole: Iterable[int]) -> Cut:
        """An experiment's edges are summed to one direction, which many vertices may share.

        The experiments in `whole` are in the conflict with all of their edges.
        """
        space, weights = self.space, dict[int, Floats]()
        blocks = np.searchsorted(self._starts, proof.rows, side="right") - 1
        for row, block, weight in zip(proof.rows, blocks, proof.weights, strict=True):
            if block >= 0:
                key, vertex, offset = self._blocks[block]
                mix = weights.setdefault(key, np.zeros(vertex.rows(space).shape[0]))
                mix[row - self._starts[block] + offset] = weight
        terms = {key: to_bits(~self._current[key].tight) for key in whole}
        for key in weights.keys() - terms.keys():
            vertex, mix = self._current[key], weights[key]
            blocking = ~vertex.tight
            # Edges that cancel each other within the prior prove nothing about other vertices.
            if np.linalg.norm(mix @ vertex.rows(space)) > IMPLIED_EQUALITY * mix.sum():
                blocking &= vertex.polyhedron.scaled.blocking(vertex.direction(space, mix))
            terms[key] = to_bits(blocking)
        return Cut(tuple(sorted(terms.items())))
