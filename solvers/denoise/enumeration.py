"""The search that is under way for a record's candidates. None of its state is stored."""

import math
from collections.abc import Iterable
from enum import Enum, auto

from solvers.admissible.vertex import Vertex
from solvers.arrays import Floats
from solvers.deadline import Deadline
from solvers.denoise.record import NEAR_TIE, Record
from solvers.denoise.vertex_search import VertexSearch
from solvers.effort import Effort
from solvers.tolerances import DUST
from solvers.tuning import Tuning

LARGE_TABLEAU = 1_000_000  # entries: past the deadline there is no time for even one


class Lookahead(Enum):
    """Whether listing vertices before they are asked for has been cheap so far."""

    CHEAP = auto()
    DEAR = auto()


class Enumeration:
    """Lists one experiment's vertices in order of loss, as far as it is asked to."""

    def __init__(self, record: Record, tuning: Tuning, effort: Effort) -> None:
        self.record, self._tuning, self._effort = record, tuning, effort
        self._paused: VertexSearch | None = None
        self._abandoned_target, self._node_budget = math.inf, tuning.node_budget
        self._lookahead = Lookahead.CHEAP

    @property
    def tuning(self) -> Tuning:
        return self._tuning

    def begin(self, deadline: Deadline, reference: Floats | None) -> None:
        """List the nearest vertex and those close behind it. `reference` breaks exact ties."""
        record, most = self.record, self._tuning.first_listed
        record.prepare()
        search = VertexSearch(record.loss, self._tuning)
        hurried = search.region.m * search.region.size > LARGE_TABLEAU and deadline.passed
        if not hurried and search.list_all():
            self._adopt(search, search.threshold(math.inf, math.inf, most))
        else:
            search.start()
            search.aim(math.inf, 1.5 * NEAR_TIE * record.noise + 4 * record.resolution, most)
            finished = not hurried and self._run(search, deadline)
            self._paused = None if finished else search
            self._adopt(search, search.limit if finished else record.bound)
        least = record.candidates[0].loss
        record.resolution += DUST * least
        tied = [vertex for vertex in record.candidates if vertex.loss <= least + record.resolution]
        if len(tied) > 1:
            tied.sort(key=lambda v: (0 if reference is None else reference @ v.x, *v.x.round(9)))
            record.candidates[: len(tied)] = tied
        record.accepted = record.candidates[0]

    def extend(self, ceiling: float, deadline: Deadline) -> bool:
        """List further vertices and raise the bound toward `ceiling`. False if time ran out."""
        record, search = self.record, self._paused
        if search is not None and search.visited > self._node_budget:
            # Aim lower than a search that seems hopeless, so that the bound still creeps up.
            self._abandoned_target, self._node_budget = search.limit, 2 * self._node_budget
            search = None
        if search is None:
            halfway = (record.bound + self._abandoned_target) / 2
            search = self._search(min(self._next_target(ceiling), halfway))
        finished = self._run(search, deadline)
        self._paused = None if finished else search
        self._adopt(search, max(search.limit, record.bound) if finished else record.bound)
        if finished:
            self._abandoned_target += self._abandoned_target - record.bound
        return finished

    def list_ahead(self, ceiling: float) -> None:
        """Raise the bound to `ceiling` if that takes little work, and never try again if not."""
        record, tuning = self.record, self._tuning
        while (
            self._lookahead is Lookahead.CHEAP
            and record.bound < ceiling
            and len(record.candidates) < tuning.most_ahead
        ):
            self._lookahead = Lookahead.DEAR
            if self._paused is not None:
                return
            search = self._search(ceiling)
            if self._run(search, Deadline(math.inf), tuning.cheap_nodes):
                if search.limit > record.bound:
                    self._lookahead = Lookahead.CHEAP
                self._adopt(search, max(search.limit, record.bound))

    def _run(self, search: VertexSearch, deadline: Deadline, nodes: float = math.inf) -> bool:
        before = search.visited
        finished = search.run(deadline, nodes)
        self._effort.nodes += search.visited - before
        return finished

    def _search(self, ceiling: float) -> VertexSearch:
        record = self.record
        search = VertexSearch(record.loss, self._tuning)
        search.found = {v.key: (v.loss, search.region.lift(v.x)) for v in record.candidates}
        listed = sum(v.loss <= record.bound + record.resolution for v in record.candidates)
        search.aim(ceiling, math.inf, 2 * listed + self._tuning.first_listed)
        return search

    def _next_target(self, ceiling: float) -> float:
        record, best = self.record, self.record.candidates[0]
        gap, resolution = record.bound - best.loss, record.resolution
        # A search costs much the same for any margin within the noise, so no step is smaller.
        step = max(4 * gap, 3 * NEAR_TIE * record.noise)
        if gap < -resolution or step > 400 * resolution:
            return min(best.loss + step + 4 * resolution, ceiling)
        # Without noise there is no scale to step by, but the next neighbour gives one.
        losses, _ = record.neighbours(best)
        beyond = losses[losses > record.bound + 200 * resolution]
        return min(float(beyond.min(initial=ceiling)) + 4 * resolution, ceiling)

    def _adopt(self, search: VertexSearch, bound: float) -> None:
        record = self.record
        known = {vertex.key for vertex in record.candidates}
        wanted = max(bound, search.best[0]) + record.resolution
        record.enlist(
            Vertex(record.polyhedron, search.region.decision(z), key, loss)
            for key, (loss, z) in search.found.items()
            if loss <= wanted and key not in known
        )
        record.bound = bound


class Enumerations:
    """One for each experiment, kept from one update to the next so that no search starts over."""

    def __init__(self, tuning: Tuning, effort: Effort) -> None:
        self.tuning, self.effort = tuning, effort
        self._by_id: dict[int, Enumeration] = {}

    def of(self, key: int, record: Record) -> Enumeration:
        if key not in self._by_id or self._by_id[key].record is not record:
            self._by_id[key] = Enumeration(record, self.tuning, self.effort)
        return self._by_id[key]

    def forget(self, keys: Iterable[int]) -> None:
        for key in keys:
            self._by_id.pop(key, None)
