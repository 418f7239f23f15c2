"""Is it the prior that the experiments contradict, rather than each other?"""

from collections.abc import Iterable

from solvers.admissible.cone_program import ConeProgram, Farkas
from solvers.admissible.cost_space import CostSpace
from solvers.arrays import stack
from solvers.denoise import notices
from solvers.denoise.record import Record
from solvers.online.state import State
from solvers.problem.prior import Prior

SUSPECTS = 10  # overruled experiments that are tried alone, before all are tried together


def prior_is_to_blame(state: State) -> bool:
    suspects = [r for r in state.ledger.flagged.values() if r.contradicts(state.blur)]
    if state.ledger.lazy or not notices.are_many(len(suspects), len(state.records)):
        return False
    space, tried = state.space, suspects[:SUSPECTS]
    refused = sum(not _has_interior(space, [record]) for record in tried)
    free = CostSpace(Prior(), space.sign, space.scale)
    return 2 * refused > len(tried) and _has_interior(free, state.records.values())


def _has_interior(space: CostSpace, records: Iterable[Record]) -> bool:
    blocks = (space.inequalities(record.candidates[0].effects)[0] for record in records)
    return not isinstance(ConeProgram(stack([space.rows, *blocks])).interior(), Farkas)
