"""The changes of a cost that no decision can reveal."""

from collections.abc import Iterable, Iterator

import numpy as np

from solvers.admissible.cost_space import CostSpace
from solvers.admissible.vertex import MOST_SPANNED, Vertex
from solvers.arrays import Floats, Sparse, compress, null_space, row_norms, scale_rows, stack
from solvers.tolerances import ACCUMULATED, TINY, VANISHED

READABLE_PIVOT = 1e-4  # a smaller one would blow up the other entries of a direction


def hidden_directions(space: CostSpace, vertices: Iterable[Vertex]) -> Floats:
    """Changes of the cost that the prior's equalities permit and that no edge feels."""
    rows = stack([compress(space.equalities[:, :-1]), *_moves(vertices)])
    rows.data /= space.scale[rows.indices]
    rows = scale_rows(rows, 1 / np.maximum(row_norms(rows), TINY))
    values, vectors = np.linalg.eigh((rows.T @ rows).toarray())
    hidden = _echelon(vectors[:, values < ACCUMULATED * max(values[-1], 1)].T) / space.scale
    return np.asarray(hidden / np.abs(hidden).max(axis=1, keepdims=True, initial=0) + 0.0)


def _moves(vertices: Iterable[Vertex]) -> Iterator[Sparse]:
    """Directions that span each polyhedron. Where edges are dear, its stated equalities do."""
    seen = set()
    for vertex in vertices:
        region = vertex.polyhedron.scaled
        if vertex.listed is not None and (vertex.complete or region.n <= MOST_SPANNED):
            yield vertex.edges
        elif (name := (id(region.shared), region.fixed.tobytes())) not in seen:
            seen.add(name)
            yield compress(region.step(null_space(region.equalities).T))


def _echelon(rows: Floats) -> Floats:
    """The reduced echelon form: the same span, in sparse rows that a person can read."""
    rows = rows.copy()
    for k in range(len(rows)):
        column = int((np.abs(rows[k:]).max(axis=0) > READABLE_PIVOT).argmax())
        pivot = k + int(np.abs(rows[k:, column]).argmax())
        line = rows[pivot] / rows[pivot, column]
        rows[pivot] = rows[k]
        rows -= np.outer(rows[:, column], line)
        rows[k] = line
    return np.where(np.abs(rows) < VANISHED, 0, rows)
