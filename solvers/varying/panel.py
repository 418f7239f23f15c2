"""Decisions of like size as one stack of arrays, so that numpy works on all of them at once."""

from collections.abc import Iterable, Sequence

import numpy as np
from scipy.special import expit

from solvers.admissible.cost_space import CostSpace
from solvers.arrays import Floats, Ints
from solvers.tolerances import TINY
from solvers.varying.decision import Decision
from solvers.varying.disturbance import Disturbance
from solvers.varying.gaussian import Gaussian, Natural
from solvers.varying.truncation import DAMPING, Orthants, Sites, times

MOST_CELLS = 1_000_000  # in one array of a panel: larger ones fall out of the cache
CHANCE_ROUNDS = 8  # the chance of a blunder is needed only to within a factor


def scaled_directions(decision: Decision, space: CostSpace) -> Floats:
    """Of length 1 over the scaled variables, so that the disturbance along each has one size."""
    rows = decision.directions / space.scale[decision.support]
    return np.asarray(rows / np.linalg.norm(rows, axis=1, keepdims=True))


class Panel:
    """For each decision, y = rows θ + its disturbance must be positive.

    Integrating the disturbance out of the sites leaves a normal factor in rows θ, the decision's
    *message*, which counts by its weight.
    """

    def __init__(self, decisions: Sequence[Decision], space: CostSpace, basis: Floats) -> None:
        """`basis` turns θ into the scaled cost to be minimised."""
        self.decisions = decisions
        maps = [basis[decision.support] for decision in decisions]
        columns = [np.flatnonzero(each.any(axis=0)) for each in maps]
        count, k, q = len(decisions), max(d.size for d in decisions), max(map(len, columns))
        self._columns, self._rows = np.zeros((count, q), dtype=np.intp), np.zeros((count, k, q))
        self._support = np.zeros((count, max(map(len, maps))), dtype=np.intp)
        self._directions = np.zeros((count, k, self._support.shape[1]))
        self._real = np.arange(k) < np.array([decision.size for decision in decisions])[:, None]
        self.sites = Sites.flat(count, k)
        for i, (decision, used) in enumerate(zip(decisions, columns, strict=True)):
            rows, size = scaled_directions(decision, space), decision.size
            self._columns[i, : len(used)] = used
            self._rows[i, :size, : len(used)] = rows @ maps[i][:, used]
            self._support[i, : rows.shape[1]] = decision.support
            self._directions[i, :size, : rows.shape[1]] = rows
            self.sites.tau[i, :size], self.sites.nu[i, :size] = (
                decision.sites.tau,
                decision.sites.nu,
            )
        self.weight = np.array([decision.weight for decision in decisions])
        self.log_chance = np.array([decision.log_chance for decision in decisions])
        self.foreseen = np.array([decision.foreseen for decision in decisions])
        self._precision, self._shift = np.zeros((count, k, k)), np.zeros((count, k))
        self._noise_of: tuple[Disturbance, Floats] | None = None

    def save(self) -> None:
        """Write the fit back to the decisions."""
        for i, decision in enumerate(self.decisions):
            size = decision.size
            decision.sites = Sites(self.sites.tau[i, :size].copy(), self.sites.nu[i, :size].copy())
            decision.weight, decision.log_chance = float(self.weight[i]), float(self.log_chance[i])
            decision.foreseen = bool(self.foreseen[i])

    def _cells(self, p: int) -> Ints:
        return np.asarray(self._columns[:, :, None] * p + self._columns[:, None, :])

    def _marginal(self, gaussian: Gaussian) -> tuple[Floats, Floats]:
        covariance = gaussian.covariance.ravel().take(self._cells(len(gaussian.mean)))
        rows = self._rows
        return times(rows, gaussian.mean[self._columns]), rows @ covariance @ rows.mT

    def _noise(self, disturbance: Disturbance) -> Floats:
        """The covariance of the disturbance of y."""
        if self._noise_of is None or self._noise_of[0] is not disturbance:
            spread = self._directions * disturbance.deviations[self._support][:, None, :]
            padding = ~self._real[:, None, :] * np.eye(self._real.shape[1])
            self._noise_of = disturbance, spread @ spread.mT + padding
        return self._noise_of[1]

    def send(self, total: Natural, disturbance: Disturbance) -> None:
        """Add the messages to a total."""
        root, noise = np.sqrt(self.sites.tau), self._noise(disturbance)
        outer = root[:, :, None] * root[:, None, :]
        precision = outer * np.linalg.inv(outer * noise + np.eye(root.shape[1]))
        shift = times(precision, self.sites.nu / np.maximum(self.sites.tau, TINY))
        self._precision = self.weight[:, None, None] * precision
        self._shift = self.weight[:, None] * shift
        rows, p = self._rows, len(total.shift)
        blocks = rows.mT @ self._precision @ rows
        np.add.at(total.precision.reshape(-1), self._cells(p).ravel(), blocks.ravel())
        np.add.at(total.shift, self._columns.ravel(), times(rows.mT, self._shift).ravel())

    def refine(
        self,
        gaussian: Gaussian,
        disturbance: Disturbance,
        *,
        weighing: bool,
        steps: int = 1,
        damping: float = DAMPING,
    ) -> Floats:
        """Fit the sites to what the other decisions say. `gaussian` has the messages last sent.

        Returns how much of each part of the disturbance the decisions needed, and how much they
        were expected to need. At the sizes with the most evidence the two rows are equal.
        """
        mean, covariance = self._marginal(gaussian)
        both = np.concatenate([covariance, (mean - times(covariance, self._shift))[..., None]], 2)
        cavity = np.linalg.solve(np.eye(mean.shape[1]) - covariance @ self._precision, both)
        mean, covariance = cavity[..., -1], cavity[..., :-1]
        covariance = (covariance + covariance.mT) / 2 + self._noise(disturbance)
        self.foreseen = np.asarray((mean >= 0).all(axis=1))
        for _ in range(steps - 1):
            Orthants(mean, covariance, self.sites, self._real).refine()
        fit = Orthants(mean, covariance, self.sites, self._real)
        if weighing:
            blunders = disturbance.blunders
            odds = fit.log_probability() - self.log_chance + np.log((1 - blunders) / blunders)
            self.weight += (1 - (1 - damping) ** steps) * (expit(odds) - self.weight)
        directions = self._directions
        needed = times(directions.mT, fit.pull) ** 2
        expected = (fit.gain @ directions * directions).sum(axis=1)
        fit.refine(damping)
        parts = disturbance.parts[:, self._support] * self.weight[:, None]
        return np.array([(parts * each).sum(axis=(1, 2)) for each in (needed, expected)])

    def weigh_chance(self, anyone: Gaussian) -> None:
        """Find how likely each decision is under a cost that has nothing to do with the others."""
        mean, covariance = self._marginal(anyone)
        covariance = covariance + self._noise(Disturbance.expected(self._support.max() + 1))
        sites = Sites.flat(*mean.shape)
        for _ in range(CHANCE_ROUNDS):
            Orthants(mean, covariance, sites, self._real).refine()
        self.log_chance = Orthants(mean, covariance, sites, self._real).log_probability()


def panels(decisions: Iterable[Decision], space: CostSpace, basis: Floats) -> list[Panel]:
    """Decisions are padded to the largest in their panel, so each panel has a narrow range."""
    groups: list[list[Decision]] = []
    widest = 0
    for decision in sorted((d for d in decisions if d.size), key=lambda d: d.size):
        widest = max(widest, decision.size, len(decision.support))
        if (
            not groups
            or decision.size > 1.3 * groups[-1][0].size + 4
            or (len(groups[-1]) + 1) * widest**2 > MOST_CELLS
        ):
            groups.append([])
            widest = max(decision.size, len(decision.support))
        groups[-1].append(decision)
    return [Panel(group, space, basis) for group in groups]
