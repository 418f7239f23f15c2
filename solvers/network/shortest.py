"""Cheapest walks between states, by Dijkstra's algorithm."""

from collections.abc import Iterator

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from solvers.arrays import Floats, Ints
from solvers.network.graph import Network

TREES = 128  # held at once
FREE = 1e-12  # the cost of a free arc, so that no tool takes it for a missing one


class Shortest:
    """For a cost of each arc. One that is negative counts as 0."""

    def __init__(self, network: Network, cost: Floats) -> None:
        size = self._size = network.states
        pairs = network.tail * size + network.head
        order = np.lexsort((cost, pairs))
        self._pairs, first = np.unique(pairs[order], return_index=True)
        self._arcs = arcs = order[first]  # the cheapest among parallel ones
        places = network.tail[arcs].astype(np.int32), network.head[arcs].astype(np.int32)
        self._graph = sparse.csr_array((np.maximum(cost[arcs], FREE), places), (size, size))

    def distances_to(self, end: int) -> Floats:
        return np.asarray(csgraph.dijkstra(self._graph.T, indices=end))

    def distances(self, starts: Ints, ends: Ints) -> Floats:
        found = np.empty(len(starts))
        for pairs, rows, distance, _ in self._trees(starts):
            found[pairs] = distance[rows, ends[pairs]]
        return found

    def walks(self, starts: Ints, ends: Ints) -> list[Ints]:
        """The arcs from each start to its end, which it must be able to reach."""
        owners, steps = [np.zeros(0, np.intp)], [np.zeros(0, np.intp)]
        for pairs, rows, _, previous in self._trees(starts):
            at = ends[pairs]
            while (going := at != starts[pairs]).any():
                pairs, rows, at = pairs[going], rows[going], at[going]
                before = previous[rows, at].astype(np.intp)
                steps.append(self._arcs[np.searchsorted(self._pairs, before * self._size + at)])
                owners.append(pairs)
                at = before
        owner, arcs = np.concatenate(owners)[::-1], np.concatenate(steps)[::-1]
        cuts = np.cumsum(np.bincount(owner, minlength=len(starts)))
        return np.split(arcs[np.argsort(owner, kind="stable")], cuts)[:-1]

    def _trees(self, starts: Ints) -> Iterator[tuple[Ints, Ints, Floats, Ints]]:
        """Some of the pairs, the row of each one's tree, and the distances and predecessors."""
        roots, tree = np.unique(starts, return_inverse=True)
        for first in range(0, len(roots), TREES):
            pairs = np.flatnonzero(tree // TREES == first // TREES)
            some = roots[first : first + TREES]
            distance, previous = csgraph.dijkstra(self._graph, True, some, True)
            yield pairs, tree[pairs] - first, distance, previous
