"""Directions for a vertex with too many edges to hold: those that its likely costs would take."""

from collections.abc import Mapping

import numpy as np

from solvers.arrays import Floats, Ints, Sparse
from solvers.deadline import ALLOWANCE, Deadline
from solvers.geometry.parts import independent_parts
from solvers.problem.forward import ForwardSolver
from solvers.tolerances import TINY
from solvers.varying.decision import MOST_ROWS, Coverage, Decision
from solvers.varying.disturbance import Disturbance
from solvers.varying.frame import Frame
from solvers.varying.truncation import Sites
from solvers.varying.whole_rivals import WholeRivals

RIVAL_DRAWS = 2  # costs for one decision in one round; the second starts from a warm basis
BOLDNESS = 1.5  # on the disturbance: its tails have the rivals that one round would miss
MOST_NEW = 32  # whole rivals for one decision in one round
IDLE = 1e-4  # a site with less precision than this share of its row's has no effect


class RivalSearch:
    """Solves the forward problem for costs that nearly explain a decision."""

    def __init__(
        self, frame: Frame, decisions: Mapping[int, Decision], random: np.random.Generator
    ) -> None:
        self._frame, self._random, self._signs = frame, random, frame.space.cost_signs
        self._forward: ForwardSolver | None = None
        self._whole = WholeRivals(decisions, random)

    def refresh(
        self, decision: Decision, costs: Floats, disturbance: Disturbance, deadline: Deadline
    ) -> int:
        """Drop idle directions and add some that matter. Returns the number added.

        `costs` are draws from the posterior in the frame, one a row.
        """
        frame, criteria = self._frame, decision.region.criteria
        (support, rows), deviations = frame.rows(decision), frame.deviations(disturbance, decision)
        variance = (costs[:, support] @ rows.T).var(axis=0) + rows**2 @ deviations[support] ** 2
        keep = decision.sites.tau * variance > IDLE

        def likely(costs: Floats, boldness: float = 1.0) -> Floats:
            return self._disturbed(decision.sites, support, rows, costs, boldness * deviations)

        if decision.coverage is Coverage.EDGES:
            edges = decision.edges(self._signs)
            order = _tightest(edges, frame.costs(criteria, likely(costs)))
            return decision.hold(keep, edges[order[:MOST_ROWS]].toarray())
        picked = costs[self._random.choice(len(costs), RIVAL_DRAWS, replace=False)]
        bold = frame.costs(criteria, likely(picked, BOLDNESS), signed=True)
        if decision.coverage is Coverage.RIVALS:
            found = np.vstack([self._gains(decision, cost) for cost in bold])
            return decision.hold(keep, decision.telling(found, self._signs))
        found = self._whole.steps(decision, bold, deadline.at_least(ALLOWANCE / 2))
        found = decision.toward(found, self._signs)
        order = _tightest(found, frame.costs(criteria, likely(costs)))
        added = decision.hold(keep, found[order[:MOST_NEW]])
        decision.drop_implied(self._signs)
        return added

    def _disturbed(
        self, sites: Sites, support: Ints, rows: Floats, costs: Floats, deviations: Floats
    ) -> Floats:
        """Each cost with a disturbance, drawn on condition of the decision's sites."""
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

    def _gains(self, decision: Decision, cost: Floats) -> Floats:
        """Directions from the vertex along which this cost falls, one a row."""
        region = decision.region
        if self._forward is None:
            self._forward = ForwardSolver(region)
        elif self._forward.region is not region:
            self._forward.switch(region)
        rival = self._forward.optimum(cost)
        step = (
            self._forward.ray(cost) if rival is None else region.decision(rival) - decision.vertex.x
        )
        if step is None:
            return np.zeros((0, region.n))
        return independent_parts(region, decision.vertex.tight, step)


def _tightest(directions: Floats | Sparse, costs: Floats) -> Ints:
    """Their order, by how near these costs come to falling along them."""
    heights = directions @ costs.T
    return np.argsort(heights.mean(axis=1) / np.maximum(heights.std(axis=1), TINY))
