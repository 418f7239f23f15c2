"""Ways to predict a decision from past ones that need no program."""

from collections.abc import Sequence

import numpy as np
from scipy.spatial.distance import cdist

from solvers.arrays import Floats, stack
from solvers.problem.experiment import Experiment

RIDGE = 1e-12  # keeps a regression on more inputs than experiments solvable
MANY_NEIGHBOURS = 15


def situations(experiments: Sequence[Experiment]) -> Floats:
    """The numbers in which the polyhedra differ, standardised, one experiment a row."""
    polyhedra = [experiment.polyhedron for experiment in experiments]
    m = min(len(each.A) for each in polyhedra)
    sides = [[*p.lower, *p.upper, *p.row_lower[:m], *p.row_upper[:m]] for p in polyhedra]
    differs = np.zeros(polyhedra[0].A[:m].shape, dtype=bool)
    for each in polyhedra:
        differs |= each.A[:m] != polyhedra[0].A[:m]
    numbers = np.hstack([sides, [each.A[:m][differs] for each in polyhedra]])
    if criteria := [each.criteria.matrix for each in polyhedra if each.criteria.matrix is not None]:
        entries = stack([each.reshape((1, -1)).tocsr() for each in criteria])
        numbers = np.hstack([numbers, entries[:, np.unique(entries.indices)].toarray()])
    numbers = numbers[:, np.isfinite(numbers).all(axis=0)]
    numbers = numbers[:, np.ptp(numbers, axis=0) > 0]
    return np.asarray((numbers - numbers.mean(axis=0)) / numbers.std(axis=0))


def guesses(known: Floats, decisions: Floats, asked: Floats) -> dict[str, Floats]:
    """By each way in words, a decision for each situation `asked`. `decisions` may hold NaN."""
    seen = ~np.isnan(decisions)
    mean = np.nansum(decisions, axis=0) / seen.sum(axis=0).clip(min=1)
    decisions = np.where(seen, decisions, mean)
    kinds, labels = np.unique(decisions, axis=0, return_inverse=True)
    found = {
        "the commonest decision": np.tile(kinds[np.bincount(labels).argmax()], (len(asked), 1)),
        "the median decision": np.tile(np.median(decisions, axis=0), (len(asked), 1)),
    }
    if not known.shape[1]:
        return found
    near = np.argsort(cdist(asked, known), axis=1, kind="stable")[:, :MANY_NEIGHBOURS]
    votes = [np.bincount(row, np.linspace(1.01, 1, len(row))).argmax() for row in labels[near]]
    centre = known.mean(axis=0)
    left, values, right = np.linalg.svd(known - centre, full_matrices=False)
    shrunk = values / (values**2 + RIDGE * len(known))
    linear = mean + (asked - centre) @ right.T * shrunk @ (left.T @ (decisions - mean))
    return found | {
        "the decision in the most similar situation": decisions[near[:, 0]],
        "the commonest decision in similar situations": kinds[votes],
        "a linear regression on the inputs": linear,
        "the past decision nearest to a linear regression": kinds[
            cdist(linear, kinds).argmin(axis=1)
        ],
    }
