"""The changes of a cost that no decision can reveal."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from solvers.admissible.cost_space import CostSpace
from solvers.admissible.vertex import MOST_SPANNED, Vertex
from solvers.arrays import Floats, Sparse, compress, null_space, row_norms, scale_rows, stack
from solvers.geometry.scaled import Scaled
from solvers.tolerances import ACCUMULATED, DUST, TINY, VANISHED

VAGUENESS = 2.0  # nine in ten draws are then within a factor of 27
READABLE_PIVOT = 1e-4  # a smaller one would blow up the other entries of a direction


def hidden_directions(space: CostSpace, seen: Iterable[Vertex | Scaled]) -> Floats:
    """Changes of the cost that the prior's equalities permit and that no edge feels."""
    rows = stack([compress(space.equalities[:, :-1]), *_moves(seen)])
    rows.data /= space.scale[rows.indices]
    rows = scale_rows(rows, 1 / np.maximum(row_norms(rows), TINY))
    values, vectors = np.linalg.eigh((rows.T @ rows).toarray())
    hidden = _echelon(vectors[:, values < ACCUMULATED * max(values[-1], 1)].T) / space.scale
    return np.asarray(hidden / np.abs(hidden).max(axis=1, keepdims=True, initial=0) + 0.0)


def _moves(seen: Iterable[Vertex | Scaled]) -> Iterator[Sparse]:
    """The effects of directions that span each polyhedron.

    Where edges are dear, its stated equalities give the directions.
    """
    spans: dict[tuple[int, bytes], tuple[Sparse, set[bytes]]] = {}
    for each in seen:
        if (
            isinstance(each, Vertex)
            and each.listed
            and (each.complete or len(each.x) <= MOST_SPANNED)
        ):
            yield each.effects
            continue
        region = each.polyhedron.scaled if isinstance(each, Vertex) else each
        if (name := (id(region.shared), region.fixed.tobytes())) not in spans:
            lines = null_space(region.equalities).T
            spans[name] = compress(region.step(np.where(np.abs(lines) > DUST, lines, 0))), set()
        directions, done = spans[name]
        if region.criteria.digest not in done:
            done.add(region.criteria.digest)
            yield compress(region.criteria.effects(directions)) if region.criteria else directions


def unfelt_weights(space: CostSpace, regions: Iterable[Scaled]) -> list[int]:
    """Unknown weights whose criterion is the same for all decisions, in each of these regions."""
    unfelt = None
    for region in regions:
        if unfelt is None:
            unfelt = ~space.equalities[:, :-1].any(axis=0) & bool(region.criteria)
        if not unfelt.any():
            break
        unfelt &= ~region.felt
    return [] if unfelt is None else np.flatnonzero(unfelt).tolist()


def vaguer(
    space: CostSpace, weights: Floats, unfelt: Sequence[int], region: Scaled | None = None
) -> Floats:
    """Draws in which these weights range over orders of size, unless the prior speaks of theirs.

    In a `region` that feels them, they are then as likely to outweigh all others as not.
    """
    if not len(unfelt) or space.reference is not None:
        return weights
    mentions = np.count_nonzero(space.prior.homogeneous(space.n)[1][:, :-1], axis=0)
    free = [j for j in unfelt if mentions[j] == abs(space.cost_signs[j])]
    factors = np.random.default_rng(0).lognormal(0, VAGUENESS, (len(weights), len(free)))
    if region is not None:
        sizes = np.median(np.abs(weights), axis=0) * region.leverage(region.unit[: region.n])
        others = np.delete(sizes, unfelt).sum()
        factors *= [others / sizes[j] if others * sizes[j] else 1 for j in free]
    weights = weights.copy()
    weights[:, free] *= factors
    return weights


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
