"""A decider with no program, only a solver that can be called with any weights.

A situation becomes a choice among the decisions known there, each given by its criteria φ_k:

    min Σ_k (w · φ_k) x_k    subject to    Σ_k x_k = 1,  x >= 0.

One of them was observed, and the others are rivals that the solver returned. Under `varying` the
cost of each x_k has a disturbance of its own, which is the slack for a decider or a solver that is
not quite optimal. Rivals are found as cutting planes: the solver gets likely weights under which
none of the rivals so far beats the observed decision. Criteria are one decision a row, and all
weights are as the user sees them.
"""

import math
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from solvers.admissible.cost_space import CostSpace
from solvers.arrays import Bools, Floats
from solvers.deadline import Deadline
from solvers.estimator import Change, Progress
from solvers.problem.experiment import Experiment
from solvers.problem.polyhedron import Polyhedron, orientation
from solvers.problem.prior import Prior
from solvers.varying.estimator import VaryingEstimator
from solvers.varying.posterior import GaussianPosterior

SAME = 1e-9  # of its size, by which a criterion may differ between equal decisions
FIRST_GROUP = 8  # situations, which find the weights roughly. Each later group doubles the number
MOST_GUIDING = 128  # situations; more would hardly change where rivals are sought
PASSES = 3  # over a group, each followed by a fit
SPARE_CALLS = 4  # in a pass over one situation, beyond one for each weight
DRAWS = 8  # from each chain


def alike(criteria: Floats, decision: Floats) -> Bools:
    """Which rows stand for the same decision."""
    return np.asarray(np.isclose(criteria, decision, rtol=SAME, atol=0).all(axis=-1))


@dataclass(eq=False)
class Situation:
    """What was `observed`, if anything, and the distinct `answers` of some `calls` of `solve`."""

    solve: Callable[[Floats], Floats] | None = None
    observed: Floats | None = None
    answers: list[Floats] = field(default_factory=list)
    calls: int = 0

    def ask(self, weights: Floats) -> Floats:
        assert self.solve is not None
        found, self.calls = self.solve(weights), self.calls + 1
        if not (self.answers and alike(np.array(self.answers), found).any()):
            self.answers.append(found)
        return found

    @property
    def reproduced(self) -> bool:
        """Whether the solver has returned the observed decision."""
        return self.observed is not None and any(alike(a, self.observed) for a in self.answers)

    @property
    def options(self) -> Floats:
        """The answers, and last the observed decision if it is none of them."""
        apart = [] if self.observed is None or self.reproduced else [self.observed]
        return np.array([*self.answers, *apart])

    @property
    def choice(self) -> Floats:
        """x for the observed decision."""
        assert self.observed is not None
        return np.asarray(np.eye(len(options := self.options))[alike(options, self.observed)][0])

    def regrets(self, costs: Floats) -> Floats:
        """Under each of these rows to be minimised, how far the observed decision is behind.

        It is the distance to the farthest cutting plane, in the rows' own deviation across it.
        """
        assert self.observed is not None
        rivals = (options := self.options)[~alike(options, self.observed)]
        gains = costs @ (self.observed - rivals).T
        return np.asarray((gains / (gains.std(axis=0) + math.ulp(1))).max(axis=1, initial=0))


def _choice_among(options: Floats) -> Polyhedron:
    return Polyhedron(np.ones((1, len(options))), 1, 1, criteria=options.T)


class Proposals:
    """Likely weights to call the solver with, from a fit of its own to some situations."""

    def __init__(self, size: int, sense: str, prior: Prior) -> None:
        self.sign, self._size = orientation(sense), size
        self._estimator = VaryingEstimator(CostSpace(prior, self.sign, np.ones(size)), "l1")
        self._keys: dict[Situation, int] = {}
        self._random = np.random.default_rng(0)
        self._typical = np.ones(size)

    def __len__(self) -> int:
        return len(self._keys)

    def take_units(self, decisions: Floats) -> None:
        """Until a situation tells more, every criterion is taken to cost about the same."""
        self._typical = np.abs(decisions).mean(axis=0)

    def learn(self, situations: Sequence[Situation], seconds: float) -> None:
        """From new situations, or from known ones with more rivals."""
        experiments = {}
        for each in (each for each in situations if len(each.options) > 1):
            if each in self._keys or len(self) < MOST_GUIDING:
                key = self._keys.setdefault(each, len(self) + 1)
                experiments[key] = Experiment(_choice_among(each.options), [each.choice])
        if experiments:
            self._estimator.update(Change(experiments, (), None, {}), seconds, None)

    def draw(self, *, varied: bool = True) -> Floats:
        """Weights of one decision in each row, or unless `varied` the decider's usual ones."""
        units = _choice_among(np.vstack([np.diag(self._typical), np.zeros(self._size)]))
        posterior = self._estimator.posterior(units.scaled, Deadline(math.inf))
        return _as_shown(posterior, posterior.samples(DRAWS, self._random), self._random, varied)

    def shares(self) -> tuple[float, float]:
        """Of its situations: where the usual weights lead to the decision, and where any can.

        The solver cannot lead to one that it never returned, and that rivals beat under all draws.
        """
        usual, varied = (self.sign * self.draw(varied=each) for each in (False, True))
        right = sum((each.regrets(usual) == 0).mean() for each in self._keys)
        possible = sum(each.reproduced or not each.regrets(varied).all() for each in self._keys)
        return float(right) / (len(self) + 1), (possible + 1) / (len(self) + 1)


def _as_shown(
    posterior: GaussianPosterior, thetas: Floats, random: np.random.Generator, varied: bool
) -> Floats:
    """A solver may have the known weights built in, so their variation goes to the others."""
    space = posterior.space
    if not varied:
        return np.array(list(map(space.cost, thetas)))
    weights = space.sign * posterior.disturbed(thetas, random).weights
    known: Mapping[int, float] = space.prior.known
    if (values := np.array(list(known.values()))).any():
        sizes = np.abs(weights[:, list(known)] @ values) / (values @ values)
    else:
        shown = np.array(list(map(space.cost, thetas)))
        sizes = np.abs(space.objective(thetas)).sum(axis=1) / np.abs(shown).sum(axis=1)
    return np.array(list(map(space.pinned, weights[sizes > 0] / sizes[sizes > 0, None])))


def fewest_calls(size: int) -> int:
    """With fewer rivals than bound a cone, a decision misleads about how the weights vary."""
    return size + 2


def find_rivals(
    situations: Sequence[Situation], proposals: Proposals, deadline: Deadline, progress: Progress
) -> None:
    """Call each one's solver until it has its rivals or time is up, and teach the `proposals`.

    If time is short, each gets fewer calls, and at `fewest_calls` the last situations get none.
    """
    observed = np.array([each.observed for each in situations])
    proposals.take_units(observed)
    size, calls, seconds = observed.shape[1], 0, 0.0
    steps = list(_steps(situations, vague=len(proposals) < FIRST_GROUP))
    total, done = sum(map(len, steps)), 0
    for group in steps:
        draws = proposals.draw()
        for each in group:
            progress(done * len(situations) // total, len(situations))
            affordable = deadline.left / (total - done) * calls / seconds if seconds else 0
            wanted = max(min(affordable, size + SPARE_CALLS), fewest_calls(size) / PASSES)
            unused, done = np.roll(draws, -done * (size + SPARE_CALLS), axis=0), done + 1
            for _ in range(math.ceil(wanted) if calls else size + SPARE_CALLS):
                if calls and deadline.left <= seconds / calls:
                    return
                place, started = each.regrets(proposals.sign * unused).argmin(), time.monotonic()
                each.ask(unused[place])
                calls, seconds = calls + 1, seconds + time.monotonic() - started
                unused = np.delete(unused, place, axis=0) if len(unused) > 1 else draws
        proposals.learn(group, deadline.left)


def _steps(situations: Sequence[Situation], *, vague: bool) -> Iterator[Sequence[Situation]]:
    start, end = 0, FIRST_GROUP
    while start < len(situations):
        yield from [situations[start:end]] * PASSES
        start, end = end, end + min(end, MOST_GUIDING)
    if vague:  # The first rivals were sought when little was known.
        yield situations[:FIRST_GROUP]
