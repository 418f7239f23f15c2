"""Row generation: a solver is given a row of a large system only once a solution violates it."""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from solvers.arrays import Floats, Ints, Sparse

# Hands rows, by index, to a solver that stays warm.
Load = Callable[[Ints], None]


class LazyRows:
    """`held` are the rows of the relaxation, in the order in which they joined it."""

    def __init__(self, batch: int) -> None:
        self._batch = batch
        self.held = np.zeros(0, dtype=np.intp)

    def hold(self, indices: Ints, load: Load | None = None) -> None:
        if len(indices) and load is not None:
            load(indices)
        self.held = np.append(self.held, indices)

    def lowest(self, slack: Floats, below: float, most: int) -> Ints:
        """Up to `most` rows that are not held and have the least slack, all of it under `below`."""
        wanted = slack < below
        wanted[self.held] = False
        indices = np.flatnonzero(wanted)
        if len(indices) > most:
            indices = indices[np.argpartition(slack[indices], most)[:most]]
        return indices

    def solve(
        self,
        relaxation: Callable[[], Floats | None],
        slack: Callable[[Floats], Floats],
        load: Load | None,
        separate: Callable[[Floats], bool] | None = None,
    ) -> Floats | None:
        """Solve the `relaxation` of the held rows until no other has a negative `slack`.

        `separate` may then add violated rows to the system itself, and says whether it did.
        None if a relaxation has no solution.
        """
        while (point := relaxation()) is not None:
            violated = self.lowest(slack(point), 0, self._batch)
            if not len(violated) and separate is not None and separate(point):
                violated = self.lowest(slack(point), 0, self._batch)
            if not len(violated):
                return point
            self.hold(violated, load)
        return None


def with_last_column(rows: Sparse, indices: Ints, column: Floats) -> Sparse:
    """These rows, each with one more entry. Faster than scipy's indexing and stacking."""
    starts, p = rows.indptr[indices], rows.shape[1]
    lengths = rows.indptr[indices + 1] - starts + 1
    ends = np.cumsum(lengths)
    entries = np.arange(ends[-1]) + np.repeat(starts - ends + lengths, lengths)
    entries[ends - 1] = 0
    data, columns = rows.data[entries], rows.indices[entries]
    data[ends - 1], columns[ends - 1] = column, p
    return sparse.csr_array((data, columns, np.append(0, ends)), shape=(len(indices), p + 1))
