"""Rows for a decision with too many rivals to hold: those that its likely costs would choose."""

from collections.abc import Mapping

import numpy as np
from scipy import sparse

from solvers.arrays import Floats, Ints, Sparse
from solvers.deadline import Deadline
from solvers.tolerances import TINY
from solvers.varying.choice import Coverage, Search
from solvers.varying.decision import MOST_ROWS, Decision
from solvers.varying.disturbance import Disturbance
from solvers.varying.frame import Frame
from solvers.varying.settings import ITERATION
from solvers.varying.truncation import Sites


class RivalSearch:
    """Asks each choice for its rivals under costs that nearly explain it."""

    def __init__(
        self, frame: Frame, decisions: Mapping[int, Decision], random: np.random.Generator
    ) -> None:
        self._frame, self._random = frame, random
        self._search = Search(decisions, frame.space.cost_signs, random)

    def refresh(
        self, decision: Decision, costs: Floats, disturbance: Disturbance, deadline: Deadline
    ) -> None:
        """Drop idle directions and add some that matter.

        `costs` are scaled weights drawn from the posterior, one a row.
        """
        frame, choice, search = self._frame, decision.choice, self._search
        (support, rows), deviations = frame.rows(decision), frame.deviations(disturbance, decision)
        costs = np.pad(costs, [(0, 0), (0, len(deviations) - costs.shape[1])])
        variance = (costs[:, support] @ rows.T).var(axis=0) + rows**2 @ deviations[support] ** 2
        keep = decision.sites.tau * variance > ITERATION.idle

        def likely(costs: Floats, inflation: float = 1.0) -> Floats:
            return self._disturbed(decision.sites, support, rows, costs, inflation * deviations)

        trials, whole = costs[:0], choice.coverage is Coverage.WHOLE_RIVALS
        if choice.coverage is not Coverage.EDGES:
            picked = costs[self._random.choice(len(costs), ITERATION.rival_draws, replace=False)]
            trials = frame.costs(decision, likely(picked, ITERATION.inflation), signed=True)
        found = choice.rivals(trials, search, deadline)
        search.rounds[choice] += 1
        if choice.coverage is not Coverage.RIVALS:
            order = _tightest(found, frame.costs(decision, likely(costs)))
            found = found[order[: ITERATION.most_new if whole else MOST_ROWS]]
        decision.hold(keep, sparse.csr_array(found).toarray() if sparse.issparse(found) else found)
        if whole:
            decision.drop_implied(search.signs)

    def _disturbed(
        self, sites: Sites, support: Ints, rows: Floats, costs: Floats, deviations: Floats
    ) -> Floats:
        """Each cost with a disturbance, drawn on condition of the decision's sites (14)."""
        costs = costs + deviations * self._random.normal(size=costs.shape)
        if len(rows):
            root = np.sqrt(np.maximum(sites.tau, TINY))
            whitened = root[:, None] * rows
            gaps = sites.nu / root - costs[:, support] @ whitened.T
            gaps += self._random.normal(size=gaps.shape)
            cross = whitened * deviations[support] ** 2
            system = cross @ whitened.T + np.eye(len(root))
            costs[:, support] += np.linalg.solve(system, gaps.T).T @ cross
        return costs


def _tightest(directions: Floats | Sparse, costs: Floats) -> Ints:
    """Their order, by how near these costs come to falling along them."""
    heights = directions @ costs.T
    return np.argsort(heights.mean(axis=1) / np.maximum(heights.std(axis=1), TINY))
