"""The listed candidates of all experiments as flat arrays, for searches that move the cost."""

from collections.abc import Mapping, Sequence

import numpy as np

from solvers.admissible.cost_space import CostSpace
from solvers.admissible.vertex import Vertex
from solvers.arrays import stack


class Listing:
    """The total loss at θ is `base`, less the `gain` of each candidate whose rows θ satisfies.

    `fallback` is an experiment's loss where none of its candidates is optimal. Rows are sorted
    by `candidate`, and candidates by `experiment` and then by falling gain.
    """

    def __init__(
        self,
        space: CostSpace,
        candidates: Mapping[int, Sequence[Vertex]],
        fallback: Mapping[int, float],
    ) -> None:
        self.base = 0.0
        blocks, gains, owners = [space.rows[:0]], [], []
        for owner, (key, listed) in enumerate(candidates.items()):
            better = [vertex for vertex in listed if vertex.loss < fallback[key]]
            always = [vertex for vertex in better if not vertex.rows(space).shape[0]]
            self.base += always[0].loss if always else fallback[key]
            for vertex in [] if always else better:
                blocks.append(vertex.rows(space))
                gains.append(fallback[key] - vertex.loss)
                owners.append(owner)
        self.rows = stack(blocks)
        sizes = np.array([block.shape[0] for block in blocks[1:]], dtype=np.intp)
        self.starts = np.cumsum(sizes) - sizes
        self.candidate = np.repeat(np.arange(len(sizes)), sizes)
        self.gain, self.experiment = np.array(gains), np.array(owners, dtype=np.intp)
