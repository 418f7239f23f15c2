"""How well costs explain trips, with the gradient and a sampled Hessian.

For a trip with the uses x of the arcs, −log P = c·x + log G[o, d]. That is convex in the costs c.
Its gradient is x − E[x], and its Hessian the covariance of x, which is ½ E[(x′ − x″)(x′ − x″)ᵀ]
for two walks drawn from the logit. Their difference is sparse, so the Hessian is kept as such rows.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from solvers.arrays import Floats, Ints, Sparse
from solvers.network.graph import Network, Walk, states_of
from solvers.network.logit import Logit


@dataclass(frozen=True, eq=False)
class Evaluation:
    """−log P of all trips and its gradient. The Hessian is rowsᵀ rows; a trip `owns` each row."""

    value: float
    gradient: Floats
    rows: Sparse
    owners: Ints


def uses(walks: Sequence[Ints], arcs: int) -> Sparse:
    """A row for each walk, with how often it takes each arc."""
    taken = np.concatenate([np.zeros(0, np.intp), *walks])
    pointers = np.cumsum([0, *map(len, walks)])
    return sparse.csr_array((np.ones(len(taken)), taken, pointers), (len(walks), arcs))


class Likelihood:
    """A stretch that parallel links leave open counts with the sum over its readings."""

    def __init__(self, network: Network, walks: Sequence[Walk]) -> None:
        self.network, arcs = network, len(network.tail)
        self.starts, self.ends = states_of([walk.ends for walk in walks])
        self._uses = uses([walk.arcs for walk in walks], arcs)
        open_ = [(trip, rows) for trip, walk in enumerate(walks) for _, rows in walk.open]
        sizes = np.array([len(rows) for _, rows in open_], dtype=np.intp)
        self._trips = np.array([trip for trip, _ in open_], dtype=np.intp)
        self._first, self._stretch = np.cumsum(sizes) - sizes, np.repeat(range(len(sizes)), sizes)
        self._stretch = self._stretch.astype(np.intp)
        readings = uses([row for _, rows in open_ for row in rows], arcs)
        self._others = readings - readings[self._first[self._stretch]]

    def _observed(self, cost: Floats) -> tuple[Floats, Floats, Floats]:
        """The cost of each first reading, −log Σ exp(−cost) over all, and their expected uses."""
        first, extra = self._uses @ cost, self._others @ cost
        gain = np.logaddexp.reduceat(-extra, self._first) if len(extra) else extra
        shares = np.exp(-extra - gain[self._stretch])
        total = self._uses.sum(axis=0) + shares @ self._others
        return first, first - np.bincount(self._trips, gain, len(first)), total

    def log_chances(self, logit: Logit) -> Floats:
        known, costs, _ = self._observed(logit.cost)
        return np.asarray(-costs - logit.log_sums(self.starts, self.ends, known))

    def evaluate(self, cost: Floats, draws: int) -> Evaluation:
        """With `draws` walks for each trip, at least 2. The same costs give the same draws."""
        known, costs, gradient = self._observed(cost)
        value, random, rows, owners = costs.sum(), np.random.default_rng(0), [], []
        for block in Logit(self.network, cost).blocks(self.starts, self.ends, known):
            value += block.log_sums.sum()
            gradient -= block.total_uses()
            drawn = block.draw(draws, random)
            following = np.roll(np.arange(drawn.shape[0]).reshape(-1, draws), 1, axis=1).ravel()
            differences = (drawn - drawn[following]) / np.sqrt(2 * draws)
            kept = np.flatnonzero(np.diff(differences.indptr))
            rows.append(differences[kept])
            owners.append(block.pairs[kept // draws])
        owner = np.concatenate(owners)
        order = np.argsort(owner, kind="stable")
        return Evaluation(float(value), gradient, sparse.vstack(rows, "csr")[order], owner[order])
