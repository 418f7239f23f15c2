"""The recursive logit: a walk between two states has a chance in proportion to exp(−cost).

Fosgerau, Frejinger and Karlström, "A link based network route choice model with unrestricted choice
set", Transportation Research B 56, 2013. It is the shortest-path program with an entropy term.

    M   states × states   exp(−cost) of the arcs between them
    G   (I − M)⁻¹         G[o, d] sums exp(−cost) over all walks from o to d, with their loops
    P(walk from o to d) = exp(−cost of the walk) / G[o, d]
    expected uses of the arc a → b = G[o, a] exp(−cost of the arc) G[b, d] / G[o, d]

G is never formed: one sparse factorisation gives its columns, a few at a time.

The sum converges if and only if I − M is a nonsingular M-matrix, which is so if and only if
elimination without pivoting meets positive pivots only. On long routes exp(−cost) underflows.
Then the arc a → b gets the cost c + φ(b) − φ(a), where the potential φ is the distance to a state
near d. That changes all walks between two states alike, and brings the cheapest near to 0.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from solvers.arrays import Floats, Ints, Sparse
from solvers.network.graph import Network
from solvers.network.shortest import Shortest

DEAREST = 550.0  # exp(−708) underflows, and what does must be negligible
COLUMNS = 256  # of G that are held at once
SOLVED = 16  # columns at once: more fall out of the processor's cache
LONGEST = 10_000  # steps of a drawn walk


class DivergenceError(ArithmeticError):
    """Cycles are so cheap that the sum over walks has no limit."""


class Factor:
    """I − M, factorised. `weight` is exp(−cost) of each arc."""

    def __init__(self, network: Network, cost: Floats) -> None:
        if cost.min() < -DEAREST:
            raise DivergenceError
        self.weight, size = np.exp(-cost), network.states
        steps = sparse.csc_array((self.weight, (network.tail, network.head)), (size, size))
        try:
            self._lu: Any = splu(
                sparse.eye_array(size, format="csc") - steps,
                "MMD_AT_PLUS_A",
                diag_pivot_thresh=0,
                options={"SymmetricMode": True},
            )
        except RuntimeError:  # a pivot of exactly 0
            raise DivergenceError from None
        if not (self._lu.U.diagonal() > 0).all() or (self._lu.perm_r != self._lu.perm_c).any():
            raise DivergenceError

    def solve(self, states: Ints, columns: Ints, values: Any, side: str = "N") -> Floats:
        """G B, or Gᵀ B if `side` is "T". B has `values` at these states and columns."""
        found = np.zeros((self._lu.shape[0], columns.max() + 1), order="F")
        np.add.at(found, (states, columns), values)
        for first in range(0, found.shape[1], SOLVED):
            part = found[:, first : first + SOLVED]
            part[:] = self._lu.solve(part, side)
        if not np.isfinite(found).all():
            raise DivergenceError
        return np.ascontiguousarray(found)


@dataclass(frozen=True, eq=False)
class Block:
    """Some of the `pairs` of states. `onward[:, columns]` are the columns of G for their ends."""

    network: Network
    factor: Factor
    pairs: Ints
    starts: Ints
    columns: Ints
    onward: Floats
    shift: Floats  # what the potential adds to a walk's cost

    @cached_property
    def _sums(self) -> Floats:
        sums = self.onward[self.starts, self.columns]
        if not (sums > 0).all():
            raise DivergenceError
        return sums

    @property
    def log_sums(self) -> Floats:
        return np.asarray(np.log(self._sums) + self.shift)

    def total_uses(self) -> Floats:
        """Of each arc, expected over all the pairs."""
        tail, head = self.network.tail, self.network.head
        reached = self.factor.solve(self.starts, self.columns, 1 / self._sums, "T")
        parts = (slice(first, first + COLUMNS) for first in range(0, len(tail), COLUMNS))
        sums = [np.einsum("ij,ij->i", reached[tail[p]], self.onward[head[p]]) for p in parts]
        return np.asarray(np.concatenate(sums) * self.factor.weight)

    def uses(self) -> Iterator[tuple[Ints, Floats]]:
        """Some pairs at a time, with a column of expected uses for each."""
        tail, head = self.network.tail, self.network.head
        for first in range(0, len(self.pairs), COLUMNS):
            some = np.arange(len(self.pairs))[first : first + COLUMNS]
            reached = self.factor.solve(self.starts[some], some - first, 1 / self._sums[some], "T")
            onward = self.onward[:, self.columns[some]]
            yield self.pairs[some], reached[tail] * self.factor.weight[:, None] * onward[head]

    def draw(self, count: int, random: np.random.Generator) -> Sparse:
        """`count` walks for each pair in turn, as rows of the uses of each arc.

        From a, the walk takes the arc to b with the chance M[a, b] G[b, d] / G[a, d]. What is left
        to 1, at d alone, is the chance that it ends.
        """
        network, onward, leaving = self.network, self.onward, self.network.leaving
        at, column = np.repeat(self.starts, count), np.repeat(self.columns, count)
        walker, owners, steps = np.arange(len(at)), list[Ints](), list[Ints]()
        while len(walker) and len(steps) < LONGEST:
            degree = leaving.indptr[at + 1] - leaving.indptr[at]
            last, own = np.cumsum(degree), np.repeat(np.arange(len(at)), degree)
            arcs = leaving.indices[np.arange(last[-1]) + (leaving.indptr[at + 1] - last)[own]]
            chance = self.factor.weight[arcs] * onward[network.head[arcs], column[own]]
            total = np.append(0, np.cumsum(chance / onward[at, column][own]))
            drawn = total[last - degree] + random.random(len(at))
            choice = np.searchsorted(total, drawn, "right") - 1
            going = choice < last
            taken, walker, column = arcs[choice[going]], walker[going], column[going]
            at = network.head[taken]
            owners.append(walker)
            steps.append(taken)
        places = np.concatenate(owners), np.concatenate(steps)
        shape = count * len(self.pairs), len(network.tail)
        return sparse.csr_array((np.ones(len(places[0])), places), shape)


class Logit:
    """For one cost of each arc. Its methods raise `DivergenceError` if that allows no logit."""

    def __init__(self, network: Network, cost: Floats) -> None:
        self.network, self.cost = network, cost

    @cached_property
    def _plain(self) -> Factor:
        return Factor(self.network, self.cost)

    @cached_property
    def potential(self) -> Floats:
        """One that leaves no arc negative, since z = G 1 has z(a) ≥ M[a, b] z(b)."""
        states = np.arange(self.network.states)
        return np.asarray(-np.log(self._plain.solve(states, 0 * states, 1.0)[:, 0]))

    @cached_property
    def _shortest(self) -> Shortest:
        """Its distances have the `potential` in them."""
        return Shortest(self.network, self._reduced(self.potential))

    def _reduced(self, potential: Floats) -> Floats:
        at_tail, at_head = potential[self.network.tail], potential[self.network.head]
        usable = np.isfinite(at_tail) & np.isfinite(at_head)
        reduced = np.full(len(usable), np.inf)
        reduced[usable] = self.cost[usable] + at_head[usable] - at_tail[usable]
        return reduced

    def blocks(self, starts: Ints, ends: Ints, known: Floats) -> Iterator[Block]:
        """All pairs, in blocks. `known` is the cost of any walk between each."""
        for pairs, factor, potential in self._groups(starts, ends, known):
            targets, column = np.unique(ends[pairs], return_inverse=True)
            for first in range(0, len(targets), COLUMNS):
                inside, some = column // COLUMNS == first // COLUMNS, targets[first:][:COLUMNS]
                onward, own = factor.solve(some, np.arange(len(some)), 1.0), pairs[inside]
                shift = potential[ends[own]] - potential[starts[own]]
                columns = column[inside] - first
                yield Block(self.network, factor, own, starts[own], columns, onward, shift)

    def log_sums(self, starts: Ints, ends: Ints, known: Floats) -> Floats:
        found = np.empty(len(starts))
        for block in self.blocks(starts, ends, known):
            found[block.pairs] = block.log_sums
        return found

    def _groups(
        self, starts: Ints, ends: Ints, known: Floats
    ) -> Iterator[tuple[Ints, Factor, Floats]]:
        """Pairs that one potential serves."""
        far = known > DEAREST
        yield np.flatnonzero(~far), self._plain, np.zeros(self.network.states)
        left = np.flatnonzero(far)
        while len(left):
            landmark = ends[left[known[left].argmax()]]
            potential = self._toward(landmark)
            with np.errstate(invalid="ignore"):
                near = known[left] + potential[ends[left]] - potential[starts[left]] <= DEAREST
            near &= np.isfinite(potential[starts[left]])
            served = near | (ends[left] == landmark)
            yield left[served], Factor(self.network, self._reduced(potential)), potential
            left = left[~served]

    def _toward(self, landmark: int) -> Floats:
        """Infinite where it cannot be reached. A sink gets the least that is a potential."""
        network = self.network
        potential = self._shortest.distances_to(landmark) + self.potential
        sinks = np.diff(network.leaving.indptr) == 0
        into = np.flatnonzero(sinks[network.head] & (network.head != landmark))
        potential[network.head[into]] = -np.inf
        np.maximum.at(
            potential, network.head[into], potential[network.tail[into]] - self.cost[into]
        )
        return potential
