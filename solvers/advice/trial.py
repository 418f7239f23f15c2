"""Trying out inputs: the decision that a cost leads to, and the sampled costs that disagree."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.special import entr, ndtr

from solvers.advice.agreement import IntegerAgreement
from solvers.arrays import Bools, Floats, Sparse, to_bits
from solvers.deadline import Deadline
from solvers.errors import SolverFailure
from solvers.estimator import Posterior
from solvers.geometry.edges import EdgeOracle, list_edges
from solvers.geometry.scaled import Scaled
from solvers.problem.forward import ForwardSolver
from solvers.problem.integer import IntegerSolver
from solvers.problem.program import Program
from solvers.tolerances import TIED, TINY

PROBED = 16  # samples that look for edges at a vertex with too many to list
MOST_TRIED_EDGES = 150  # hundreds of inputs are tried, so each gets a short list
INTEGER_TRIALS = 8  # an integer program gets this part of the time that is left
REGRET_DRAWS = 32  # samples for which a program is solved to see what is at stake


@dataclass(eq=False)
class Trial:
    """`gains[e, s]` is how much edge e of the predicted vertex improves sampled cost s.

    `effects` are what the edges do to the criteria, in the user's units. `chances` has the
    probability of each gain where decisions vary, and is else None.
    """

    inputs: Floats
    region: Scaled
    tight: Bools
    edges: Floats
    effects: Floats
    gains: Floats
    chances: Floats | None = None
    index: int | None = None
    eta: float = 0.0

    @property
    def improves(self) -> Bools:
        return self.gains > TIED

    def _variances(self) -> Floats:
        """For each edge, over the samples, of the chance that the decider would take it.

        It is 0 where they all foresee the toss of a coin, which would teach nothing.
        """
        if self.chances is not None:
            return np.asarray(self.chances.var(axis=1))
        shares = np.count_nonzero(self.improves, axis=1) / self.gains.shape[1]
        return np.asarray(shares * (1 - shares))

    def disagreement(self, explained: Floats | None = None) -> float:
        """The sum of these variances.

        `explained` is an orthonormal basis of what other suggestions will tell about the samples:
        only the variance that it leaves unexplained counts.
        """
        if explained is None:
            return float(self._variances().sum())
        answers = self.answers()
        return float(
            ((answers**2).sum() - ((answers @ explained) ** 2).sum()) / self.gains.shape[1]
        )

    def _edge_scores(self) -> Floats:
        """Each edge's variance, and a little for coming close, which leads a search on."""
        mean, variance = self.gains[:, ::4].mean(axis=1), self.gains[:, ::4].var(axis=1)
        return np.asarray(self._variances() + 0.01 * variance / (variance + mean**2 + TINY))

    def score(self, explained: Floats | None) -> float:
        return (
            float(self._edge_scores().sum()) if explained is None else self.disagreement(explained)
        )

    def variable_scores(self) -> Floats:
        """For each variable, the doubts about the edges that move it."""
        return np.asarray(self._edge_scores() @ (self.edges != 0))

    def answers(self) -> Floats:
        """For each edge on which the samples disagree, their verdicts less the mean."""
        verdicts = self.improves if self.chances is None else self.chances
        verdicts = verdicts[verdicts.any(axis=1)].astype(float)
        return np.asarray(verdicts - verdicts.mean(axis=1, keepdims=True))


class TrialRunner:
    """Runs trials of one program on one warm LP. `costs` has a sampled cost to minimise a row.

    `work` counts the trials so far.
    """

    def __init__(
        self,
        program: Program,
        region: Scaled,
        posterior: Posterior,
        costs: Floats,
        deadline: Deadline,
    ) -> None:
        self._deadline = deadline
        self.program, self.costs, self._variation = program, costs, posterior.variation
        self.forward = ForwardSolver(region)
        self._unit, self.work = region.unit, 0.0
        self._scale = posterior.space.scale if region.criteria else region.unit[: region.n]
        self._objectives = (costs * self._scale).T.copy()
        self._sizes = np.abs(self._objectives).max(axis=0).clip(min=TINY)
        self._objectives /= self._sizes

    @property
    def columns(self) -> Sparse:
        """As in `Program`, for inputs that can be tuned while the same sides stay tight."""
        return self.program.columns

    def _trial(self, inputs: Floats, region: Scaled, tight: Bools, edges: Floats) -> Trial:
        steps = edges * region.unit[: region.n]
        effects = region.criteria.effects(steps)
        sizes = np.abs(effects / self._scale).max(axis=1, keepdims=True).clip(min=TINY)
        gains, chances = -(effects / self._scale / sizes) @ self._objectives, None
        if self._variation is not None:
            variances = self._variation.variances(region.criteria, steps).clip(min=TINY)
            chances = ndtr(gains * self._sizes * (sizes / np.sqrt(variances)[:, None]))
        return Trial(inputs, region, tight, edges, effects / sizes, gains, chances)

    def run(self, inputs: Floats, cost: Floats) -> Trial | None:
        """None if the program is infeasible, unbounded or without a vertex at these inputs."""
        region = self.program.scaled_at(inputs, self._unit)
        self.work += 1
        if not region.pointed:
            return None
        self.forward.switch(region)
        z = self.forward.weighted_optimum(cost)
        if z is None:
            return None
        tight = region.tight(z)
        edges, complete = list_edges(region, tight, most=MOST_TRIED_EDGES)
        if not complete:
            oracle = EdgeOracle(region, tight)
            objectives = region.criteria.cost(self.costs[:PROBED]) * region.unit[: region.n]
            found = [oracle.steepest(objective) for objective in objectives]
            more = [edge for edge in found if edge is not None]
            edges = np.unique(np.vstack([edges, *more]).round(12), axis=0)
        return self._trial(inputs, region, tight, edges)

    def at_sides(self, inputs: Floats, tight: Bools) -> Trial | None:
        """The edges where these sides meet, feasible or not. None if they meet in no point."""
        region = self.program.scaled_at(inputs, self._unit)
        self.work += 0.5
        try:
            edges, _ = list_edges(region, tight, most=MOST_TRIED_EDGES)
        except SolverFailure:
            return None
        return self._trial(inputs, region, tight, edges)

    def weighted_regret(self, trial: Trial) -> float:
        """How many sides the sampled costs disagree on, times the regret of not knowing the cost.

        The count alone would go on halving what is already known well enough.
        """
        if trial.chances is not None:  # Variation sets a floor, which the chances heed.
            return trial.disagreement()
        region = trial.region
        self.forward.switch(region)
        self.work += REGRET_DRAWS / 4
        solved = [self.forward.weighted_optimum(cost) for cost in self.costs[-REGRET_DRAWS:]]
        bounded = np.array([z is not None for z in solved])
        if not bounded.any():
            return 0.0
        points = np.array([z for z in solved if z is not None])
        shares = region.tight(points).mean(axis=0)
        decisions = region.criteria.effects(region.step(points)) / self._scale
        regrets = (decisions.mean(axis=0) - decisions) * self._objectives.T[-REGRET_DRAWS:][bounded]
        return max(float(regrets.sum(axis=1).mean()), 0) * float((shares * (1 - shares)).sum())

    def information(self, trial: Trial, most: int = 64) -> float:
        """The entropy in bits of the decision over the sampled costs, of which `most` are used.

        Where decisions vary it is what each edge tells about the cost, less the coin's share.
        """
        if (chances := trial.chances) is not None:
            bits = _entropy(chances.mean(axis=1)) - _entropy(chances).mean(axis=1)
            return max(float(bits.sum()), 0.0)
        region, counts = trial.region, {to_bits(trial.tight): 0}
        self.forward.switch(region)
        for cost, differs in zip(
            self.costs[:most], np.asarray(trial.improves.any(axis=0)), strict=False
        ):
            z = self.forward.weighted_optimum(cost) if differs else None
            key = to_bits(trial.tight if z is None else region.tight(z))
            counts[key] = counts.get(key, 0) + 1
        shares = np.array([count for count in counts.values() if count]) / sum(counts.values())
        return float(-(shares * np.log2(shares)).sum()) + 0.0


class IntegerTrialRunner(TrialRunner):
    """For an integer program, where the steps to rivals stand for edges."""

    @property
    def columns(self) -> Sparse:
        return sparse.csr_array(self.program.columns.shape)

    def run(self, inputs: Floats, cost: Floats) -> Trial | None:
        solver, seconds = (
            IntegerSolver(self.program.at(inputs)),
            self._deadline.left / INTEGER_TRIALS,
        )
        region, self.work = solver.region, self.work + 1
        cost = region.criteria.cost(cost)
        if not region.pointed or (found := solver.optimum(cost, Deadline(seconds))) is None:
            return None
        counter = IntegerAgreement(solver, found, cost, seconds / 4)
        if not counter.complete:  # To find the rivals that the samples prefer.
            counter.share(region.criteria.cost(self.costs[:PROBED]))
        return self._trial(inputs, region, region.tight(counter.z), counter.edges)


def _entropy(chances: Floats) -> Floats:
    return np.asarray((entr(chances) + entr(1 - chances)) / np.log(2))
