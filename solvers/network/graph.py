"""A network, and its trips as walks on a graph of states.

Without turns a state is a node and an arc is a link. With turns a state is a link that has just
been driven, and an arc is a turn together with the link that it enters. A node that no walk may
pass through, which is a zone or any node of a network with turns, is two states: a source that arcs
only leave, and a sink that they only enter.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse import csgraph

from solvers.arrays import Floats, Ints, Sparse
from solvers.errors import InvalidProblem

MOST_READINGS = 1024  # of one stretch of parallel links in a trip that is given by its nodes


@dataclass(frozen=True)
class Ends:
    """The states between which a route is chosen, and the links fixed before and after them."""

    start: int
    end: int
    before: tuple[int, ...] = ()
    after: tuple[int, ...] = ()


def states_of(ends: Sequence[Ends]) -> tuple[Ints, Ints]:
    """All starts, and all ends."""
    starts, last = np.array([(e.start, e.end) for e in ends], dtype=np.intp).reshape(-1, 2).T
    return starts, last


@dataclass(frozen=True, eq=False)
class Walk:
    """A trip's `arcs`. Where parallel links leave a stretch open, the arcs are its first reading.

    Each of `open` has the stretch's place among the arcs, and a row of arcs for each reading.
    """

    ends: Ends
    arcs: Ints
    open: tuple[tuple[int, Ints], ...] = ()

    def cheapest(self, cost: Floats) -> Ints:
        arcs = self.arcs.copy()
        for place, readings in self.open:
            arcs[place : place + readings.shape[1]] = readings[cost[readings].sum(axis=1).argmin()]
        return arcs


class Network:
    """Directed links between nodes, each known by its place. The names serve messages only.

    Args:
        links: The name of each link.
        nodes: The name of each node.
        joins: A row for each link, with the node that it leaves and the node that it enters.
        attributes: A row for each link, and a column for each attribute.
        turns: A row for each permitted pair of links in succession. None permits all.
        turn_attributes: A row for each turn, with the same columns as `attributes`.
        zones: Nodes at which a route may start or end, but which it cannot pass through.
    """

    def __init__(
        self,
        links: Sequence[str],
        nodes: Sequence[str],
        joins: Ints,
        attributes: Floats,
        turns: Ints | None = None,
        turn_attributes: Floats | None = None,
        zones: Sequence[int] = (),
    ) -> None:
        self.links, self.nodes, self.joins, self.attributes = links, nodes, joins, attributes
        self.zones, self.has_turns = np.isin(np.arange(len(nodes)), zones), turns is not None
        (leaves, enters), own, count = joins.T, np.arange(len(links)), len(nodes)
        self.source = np.arange(count) + len(links) * self.has_turns
        if turns is None:
            self.sink = np.where(self.zones, count + np.cumsum(self.zones) - 1, self.source)
            self.tail, self.head, self.link = leaves, self.sink[enters], own
            self.features = attributes
        else:
            self.sink, passable = self.source + count, ~self.zones[enters[turns[:, 0]]]
            before, after = turns[passable].T
            self.tail = np.concatenate([self.source[leaves], own, before])
            self.head = np.concatenate([own, self.sink[enters], after])
            self.link = np.concatenate([own, np.full(len(own), -1), after])  # that an arc enters
            extra = 0 if turn_attributes is None else turn_attributes[passable]
            self.features = np.vstack([attributes, 0 * attributes, attributes[after] + extra])
        self.states = int(self.sink.max(initial=self.source.max())) + 1

    @cached_property
    def entered(self) -> Sparse:
        """A row for each arc, with a 1 for the link that it enters."""
        arcs = np.flatnonzero(self.link >= 0)
        shape = len(self.link), len(self.links)
        return sparse.csr_array((np.ones(len(arcs)), (arcs, self.link[arcs])), shape)

    @cached_property
    def leaving(self) -> Sparse:
        """A row for each state, whose columns are the arcs that leave it."""
        arcs = np.arange(len(self.tail))
        return sparse.csr_array((np.ones(len(arcs)), (self.tail, arcs)), (self.states, len(arcs)))

    @cached_property
    def _adjacent(self) -> Sparse:
        entries = np.ones(len(self.tail)), (self.tail, self.head)
        return sparse.csr_array(entries, (self.states, self.states))

    @cached_property
    def _components(self) -> Ints:
        return np.asarray(csgraph.connected_components(self._adjacent, connection="strong")[1])

    @cached_property
    def _turns(self) -> dict[tuple[int, int], int]:
        pairs = zip(self.tail.tolist(), self.head.tolist(), strict=True)
        return {pair: arc for arc, pair in enumerate(pairs)}

    @cached_property
    def _parallel(self) -> dict[tuple[int, int], list[int]]:
        found = defaultdict(list)
        for link, (leaves, enters) in enumerate(self.joins.tolist()):
            found[leaves, enters].append(link)
        return dict(found)

    @cached_property
    def into_dead_ends(self) -> NDArray[np.bool_]:
        """Whether each link is a loop, or leads further into a tree that hangs on one node."""
        near: list[set[int]] = [set() for _ in self.nodes]
        for a, b in self._parallel:
            if a != b:
                near[a].add(b)
                near[b].add(a)
        parent, leaves = np.full(len(near), -1), [k for k, n in enumerate(near) if len(n) == 1]
        for leaf in leaves:  # It grows as leaves are taken off.
            if near[leaf]:
                parent[leaf] = other = near[leaf].pop()
                near[other].remove(leaf)
                leaves += [other] * (len(near[other]) == 1)
        start, end = self.joins.T
        return np.asarray((parent[end] == start) | (end == start))

    def reachable(self, start: int) -> Ints:
        """The states that a walk from this one can reach."""
        return np.asarray(csgraph.breadth_first_order(self._adjacent, start, True, False))

    def between_nodes(self, origin: int, destination: int) -> Ends:
        ends = Ends(int(self.source[origin]), int(self.sink[destination]))
        return self._connected(ends, "node", self.nodes[origin], self.nodes[destination])

    def between_links(self, first: int, last: int) -> Ends:
        if self.has_turns:
            ends = Ends(first, last, (first,))
        else:
            start, end = int(self.head[first]), int(self.tail[last])
            ends = Ends(start, start if first == last else end, (first,), (last,) * (first != last))
        return self._connected(ends, "link", self.links[first], self.links[last])

    def _connected(self, ends: Ends, kind: str, first: str, last: str) -> Ends:
        together = self._components[ends.start] == self._components[ends.end]
        if not together and ends.end not in self.reachable(ends.start):
            message = f"no route leads from the {kind} {first!r} to the {kind} {last!r}"
            raise InvalidProblem("unreachable", message)
        return ends

    def route(self, ends: Ends, arcs: Ints) -> list[int]:
        """The links of a walk between these ends."""
        links = self.link[arcs]
        return [*ends.before, *links[links >= 0].tolist(), *ends.after]

    def walk_of_links(self, route: Ints) -> Walk:
        leaves, enters = self.joins[route].T
        if len(gaps := np.flatnonzero(enters[:-1] != leaves[1:])):
            before, after = route[gaps[0] : gaps[0] + 2]
            raise InvalidProblem(
                "gap",
                f"there is a gap after step {gaps[0] + 1}: the link {self.links[before]!r} ends at "
                f"{self.nodes[enters[gaps[0]]]!r}, and the link {self.links[after]!r} starts at "
                f"{self.nodes[leaves[gaps[0] + 1]]!r}",
            )
        self._check_passable(enters[:-1])
        ends = Ends(int(self.source[leaves[0]]), int(self.sink[enters[-1]]))
        if not self.has_turns:
            return Walk(ends, route)
        links = route.tolist()
        arcs = [self._turns.get(pair, -1) for pair in pairwise(links)]
        if -1 in arcs:
            raise self._forbidden(*links[arcs.index(-1) :][:2])
        return Walk(ends, np.array([links[0], *arcs, len(self.links) + links[-1]]))

    def inner(self, walk: Walk) -> Walk:
        """The choice that is left of a walk between nodes, once its end links are given.

        It stays as it is if it has one link only, or if an end link is not certain.
        """
        arcs = walk.arcs
        spans = ((place, place + readings.shape[1]) for place, readings in walk.open)
        if len(arcs) < 2 + self.has_turns or any(a == 0 or b == len(arcs) for a, b in spans):
            return walk
        first, last = int(self.link[arcs[0]]), int(self.link[arcs[-1]])
        ends = Ends(
            int(self.head[arcs[0]]), int(self.tail[arcs[-1]]), (first,), (last,) * (last >= 0)
        )
        return Walk(ends, arcs[1:-1], tuple((place - 1, each) for place, each in walk.open))

    def walk_of_nodes(self, nodes: Ints) -> Walk:
        steps = [self._parallel.get(pair, []) for pair in pairwise(nodes.tolist())]
        if [] in steps:
            first, second = (self.nodes[node] for node in nodes[steps.index([]) :][:2])
            message = f"no link leads from {first!r} to {second!r}"
            raise InvalidProblem(
                "gap", f"there is a gap after step {steps.index([]) + 1}: {message}"
            )
        self._check_passable(nodes[1:-1])
        ends = Ends(int(self.source[nodes[0]]), int(self.sink[nodes[-1]]))
        if self.has_turns:
            stretches = self._stretches(ends.start, [*steps, [ends.end]])
        else:
            stretches = [[[link] for link in step] for step in steps]
        arcs, open_ = list[int](), []
        for readings in stretches:
            open_ += [(len(arcs), np.array(readings))] if readings[1:] else []
            arcs += readings[0]
        return Walk(ends, np.array(arcs), tuple(open_))

    def _stretches(self, start: int, steps: list[list[int]]) -> list[list[list[int]]]:
        """The readings of each stretch up to a state that is certain."""
        stretches, begun = [], [(start, list[int]())]
        for step in steps:
            going = [
                (state, [*arcs, self._turns[last, state]])
                for last, arcs in begun
                for state in step
                if (last, state) in self._turns
            ]
            if not going:
                raise self._forbidden(begun[0][0], step[0])
            if len(going) > MOST_READINGS:
                raise InvalidProblem(
                    "ambiguous",
                    f"parallel links up to {self.links[step[0]]!r} allow more than "
                    f"{MOST_READINGS:,} readings of these nodes; give the trip as a route of links",
                )
            begun = going
            if len({state for state, _ in going}) == 1:
                stretches.append([arcs for _, arcs in going])
                begun = [(going[0][0], [])]
        return stretches

    def _check_passable(self, nodes: Ints) -> None:
        if len(zones := nodes[self.zones[nodes]]):
            message = f"it passes through {self.nodes[zones[0]]!r}, which is a zone"
            raise InvalidProblem("through_zone", f"{message}: routes only start or end there")

    def _forbidden(self, before: int, after: int) -> InvalidProblem:
        pair = f"from the link {self.links[before]!r} to the link {self.links[after]!r}"
        return InvalidProblem("forbidden_turn", f"the network has no turn {pair}")
