"""Is it the prior that the experiments contradict, rather than each other?"""

from collections.abc import Iterable

import numpy as np

from solvers.admissible.cost_space import CostSpace
from solvers.arrays import Sparse, compress, stack
from solvers.denoise import notices
from solvers.denoise.record import Record
from solvers.online.state import State
from solvers.problem.prior import Prior

SUSPECTS = 10  # overruled experiments that are tried alone, before all are tried together


def conflict_with_prior(state: State) -> tuple[bool, list[int]]:
    """With the known costs whose sign no cost that explains all experiments has."""
    suspects = [r for r in state.ledger.flagged.values() if r.contradicts(state.noise_scale)]
    if state.ledger.lazy or not notices.are_many(len(suspects), len(state.records)):
        return False, []
    space, tried, records = state.space, suspects[:SUSPECTS], state.records.values()
    free = CostSpace(Prior(), space.sign, space.scale)
    if not free.admits(rows := _rows(free, records)):
        return False, []
    known = [(j, value) for j, value in space.prior.known.items() if value][: notices.MOST_NAMED]
    signs = ((j, compress(np.sign(value) * np.eye(1, space.n, j))) for j, value in known)
    rejected = [j for j, sign in signs if not free.admits(stack([rows, sign]))]
    refused = sum(not space.admits(_rows(space, [record])) for record in tried)
    return bool(rejected) or 2 * refused > len(tried), rejected


def explained_without_known_costs(state: State) -> bool:
    """Whether the accepted vertices would stay optimal if the known costs were 0, or opposite."""
    space = state.space
    if not (space.anchoring and state.records) or space.p == 1 or state.ledger.lazy:
        return False
    return space.admits(stack([each.rows(space) for each in state.vertices.values()]), negated=True)


def _rows(space: CostSpace, records: Iterable[Record]) -> Sparse:
    return stack([space.inequalities(record.candidates[0].effects)[0] for record in records])
