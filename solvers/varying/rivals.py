"""Directions for a vertex with too many edges to hold: those that its likely costs would take."""

import numpy as np
from scipy.sparse.csgraph import connected_components

from solvers.admissible.cost_space import CostSpace
from solvers.arrays import Bools, Floats, compress
from solvers.geometry.scaled import Scaled
from solvers.problem.forward import ForwardSolver
from solvers.tolerances import SAME_POINT, TINY
from solvers.varying.decision import MOST_ROWS, Coverage, Decision
from solvers.varying.panel import scaled_directions

RIVAL_DRAWS = 2  # costs for one decision in one round; the second starts from a warm basis
BOLDNESS = 1.5  # on the disturbance: its tails have the rivals that one round would miss
IDLE = 1e-4  # a site with less precision than this share of its row's has no effect


class RivalSearch:
    """Solves the forward problem for costs that nearly explain a decision."""

    def __init__(self, space: CostSpace, random: np.random.Generator) -> None:
        self._space, self._random = space, random
        self._forward: ForwardSolver | None = None

    def refresh(self, decision: Decision, costs: Floats, deviations: Floats) -> int:
        """Drop idle directions and add some that matter. Returns the number added.

        `costs` are scaled draws from the posterior, one a row, and `deviations` the disturbance's.
        """
        space = self._space
        rows = scaled_directions(decision, space)
        variance = (costs[:, decision.support] @ rows.T).var(axis=0)
        variance += rows**2 @ deviations[decision.support] ** 2
        keep = decision.sites.tau * variance > IDLE
        if decision.coverage is Coverage.EDGES:
            return decision.hold(keep, self._tightest(decision, rows, costs, deviations))
        picked = costs[self._random.choice(len(costs), RIVAL_DRAWS, replace=False)]
        found = [np.zeros((0, space.n))]
        for cost in space.with_signs(
            self._disturbed(decision, rows, picked, BOLDNESS * deviations)
        ):
            found.append(self._gains(decision, cost / space.scale))
        return decision.hold(keep, decision.telling(np.vstack(found), space.cost_signs))

    def _disturbed(
        self, decision: Decision, rows: Floats, costs: Floats, deviations: Floats
    ) -> Floats:
        """Each cost with a disturbance, drawn on condition of the decision's sites."""
        costs = costs + deviations * self._random.normal(size=costs.shape)
        if decision.size:
            root = np.sqrt(np.maximum(decision.sites.tau, TINY))
            whitened = root[:, None] * rows
            gaps = decision.sites.nu / root - costs[:, decision.support] @ whitened.T
            gaps += self._random.normal(size=gaps.shape)
            cross = whitened * deviations[decision.support] ** 2
            system = cross @ whitened.T + np.eye(len(root))
            costs[:, decision.support] += np.linalg.solve(system, gaps.T).T @ cross
        return costs

    def _tightest(
        self, decision: Decision, rows: Floats, costs: Floats, deviations: Floats
    ) -> Floats:
        space, edges = self._space, decision.edges(self._space.cost_signs)
        heights = edges @ (self._disturbed(decision, rows, costs, deviations) / space.scale).T
        order = np.argsort(heights.mean(axis=1) / np.maximum(heights.std(axis=1), TINY))
        return np.asarray(edges[order[:MOST_ROWS]].toarray())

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


def independent_parts(region: Scaled, tight: Bools, step: Floats) -> Floats:
    """A feasible direction as a sum of others that share no tight row, such as two detours."""
    size = np.abs(step / region.unit[: region.n])
    moved = np.flatnonzero(size > SAME_POINT * max(1.0, size.max()))
    links = (region.matrix[:, moved][tight[:, region.n :].any(axis=0)] != 0).astype(float)
    count, labels = (
        connected_components(compress(links.T @ links), directed=False)
        if len(moved)
        else (0, moved)
    )
    parts = np.zeros((count, region.n))
    parts[labels, moved] = step[moved]
    return parts
