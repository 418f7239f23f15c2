"""Ways to a better incumbent. They prove nothing, and never touch the bound."""

import math

from solvers.deadline import Deadline
from solvers.method.incumbent import Incumbent
from solvers.repair.consistency import Consistency
from solvers.repair.greedy import Greedy
from solvers.repair.line_search import walk
from solvers.repair.listing import Listing
from solvers.tuning import Tuning

WALK_CANDIDATES = 6  # for each experiment; the line search is linear in their rows


def beyond_bound(incumbent: Incumbent) -> list[int]:
    """Experiments whose vertex some cost led to, past those listed in order. Newest first."""
    return [
        key
        for key, record in reversed(list(incumbent.records.items()))
        if incumbent.assignment[key].loss
        > max(record.bound, record.candidates[0].loss) + record.resolution
    ]


class LocalSearch:
    """Moves each of a few vertices `beyond_bound` downhill, while all others stay."""

    def __init__(self, incumbent: Incumbent, consistency: Consistency, tuning: Tuning) -> None:
        self._incumbent, self._consistency, self._tuning = incumbent, consistency, tuning

    def run(self, deadline: Deadline) -> None:
        best = self._incumbent
        if len(keys := beyond_bound(best)) > self._tuning.few_beyond_bound:
            return
        greedy = Greedy(best.records, self._consistency, best.assignment, best.theta, deadline)
        for key in keys:
            greedy.descend(key, self._tuning.runners_up)
        best.complete(greedy.theta, greedy.assignment, deadline)


class Rebuild:
    """Squeaky-wheel optimisation: assign greedily, and let the worst served go first next time."""

    def __init__(self, incumbent: Incumbent, consistency: Consistency, tuning: Tuning) -> None:
        self._incumbent, self._consistency, self._tuning = incumbent, consistency, tuning
        self._priority: dict[int, float] = {}

    def run(self, deadline: Deadline) -> None:
        best, records = self._incumbent, self._incumbent.records
        priority = self._priority or {k: min(r.lead, best.loss) for k, r in records.items()}
        order = sorted(records, key=priority.__getitem__, reverse=True)
        greedy = Greedy(records, self._consistency, {}, best.theta, deadline)
        greedy.admit_nearest(order)
        for key in [key for key in order if key not in greedy.assignment]:
            greedy.descend(key, self._tuning.runners_up)
        built = best.complete(greedy.theta, greedy.assignment, deadline) or best.assignment
        self._priority = {k: priority[k] + built[k].loss - records[k].least for k in records}


class LineSearch:
    """Moves the cost itself, which suits data with many contradictions."""

    def __init__(self, incumbent: Incumbent, tuning: Tuning) -> None:
        self._incumbent, self._tuning = incumbent, tuning

    def run(self, deadline: Deadline) -> None:
        best, candidates, fallback = self._incumbent, {}, {}
        for key, record in best.records.items():
            listed = {*record.candidates[:WALK_CANDIDATES], best.assignment[key]}
            candidates[key] = sorted(listed, key=lambda vertex: (vertex.loss, vertex.key))
            dearest = candidates[key][-1].loss
            # A vertex that is not listed is guessed to be twice as far off as the bound.
            guess = 2 * max(dearest, record.bound) - record.least
            fallback[key] = dearest if record.bound == math.inf else guess
        listing = Listing(best.space, candidates, fallback)
        lines = min(60 * best.space.p, self._tuning.most_lines)
        limit = deadline.within(deadline.left / 4)
        best.complete(walk(listing, best.hard, best.theta, lines, best.random, limit), {}, deadline)
