"""A decider with no program, only a solver that can be called with any weights.

A situation becomes a choice among the decisions known there, each given by its criteria φ_k:

    min Σ_k (w · φ_k) x_k    subject to    Σ_k x_k = 1,  x >= 0.

One of them was observed, and the others are rivals that the solver returned. Under `varying` the
cost of each x_k has a disturbance of its own, which is the slack for a decider or a solver that is
not quite optimal. Rivals are found as cutting planes: the solver gets likely weights under which
none of the rivals so far beats the observed decision.

The first calls for a situation are a check, and do not look at its decision. One is at the estimate
so far, and so is a held-out prediction. The next are at draws of the weights, and show how often
that prediction should come true if the solver imitates the decider.

Criteria are one decision a row, and all weights are as the user sees them.
"""

import math
import time
import zlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

import numpy as np
from scipy.special import bdtr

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
CHECKS = 2  # calls at draws of the weights, after the one at the estimate
FAR, FAR_EVERY = 1.5, 4  # the deviation of a far weight's logarithm; calls, of which one is far
DRAWS = 8  # from each chain


def alike(criteria: Floats, decision: Floats) -> Bools:
    """Which rows stand for the same decision."""
    return np.asarray(np.isclose(criteria, decision, rtol=SAME, atol=0).all(axis=-1))


@dataclass(eq=False)
class Situation:
    """What was `observed`, if anything, and the distinct `answers` of `solve`.

    `calls` has the place of each call's answer among those.
    """

    solve: Callable[[Floats], Floats] | None = None
    observed: Floats | None = None
    answers: list[Floats] = field(default_factory=list)
    calls: list[int] = field(default_factory=list)

    def ask(self, weights: Floats) -> Floats:
        assert self.solve is not None
        self.answers.append(found := self.solve(weights))
        self.calls.append(int(alike(np.array(self.answers), found).argmax()))
        del self.answers[max(self.calls) + 1 :]
        return found

    @property
    def options(self) -> Floats:
        """The answers, and last the observed decision if it is none of them."""
        seen = self.observed
        apart = [] if seen is None or any(alike(a, seen) for a in self.answers) else [seen]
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


class Checks(NamedTuple):
    """Of a `total` of predictions, how many came true and how many should have."""

    total: int
    right: int
    expected: float

    @property
    def steadiness(self) -> float:
        """How often the solver keeps to its answer when the weights vary."""
        return (self.expected + 1 / 2) / (self.total + 1)

    @property
    def trust(self) -> float:
        """The factor by which that overstates a prediction's chance."""
        return min((self.right + 1) / (self.expected + 1), 1)

    @property
    def failed(self) -> bool:
        """Whether clearly fewer came true, by more than chance explains."""
        return self.trust < 0.8 and bdtr(self.right, self.total, self.steadiness) < 0.002


class Proposals:
    """Likely weights to call the solver with, from a fit of its own to some situations."""

    def __init__(self, size: int, sense: str, prior: Prior) -> None:
        self.sign, self._size = orientation(sense), size
        self._estimator = VaryingEstimator(CostSpace(prior, self.sign, np.ones(size)), "l1")
        self._keys: dict[Situation, int] = {}
        self._checked: dict[Situation, tuple[bool, float]] = {}
        self._typical = np.ones(size)

    def __len__(self) -> int:
        return len(self._keys)

    def take_units(self, decisions: Floats) -> None:
        """Until a situation tells more, every criterion is taken to cost about the same."""
        self._typical = np.abs(decisions).mean(axis=0)

    def learn(self, situations: Sequence[Situation], seconds: float) -> None:
        """From new situations, or from known ones with more rivals."""
        experiments = {}
        for each in (each for each in situations if len(each.calls) > CHECKS):
            first, *others = each.calls[: CHECKS + 1]
            self._checked[each] = bool(each.choice[first]), others.count(first) / CHECKS
        self._checked = dict(list(self._checked.items())[-MOST_GUIDING:])
        for each in (each for each in situations if len(each.options) > 1):
            if each in self._keys or len(self) < MOST_GUIDING:
                key = self._keys.setdefault(each, len(self) + 1)
                experiments[key] = Experiment(_choice_among(each.options), [each.choice])
        if experiments:
            self._estimator.update(Change(experiments, (), None, {}), seconds, None)

    @property
    def checks(self) -> Checks:
        """Of the latest situations."""
        right, expected = np.sum([(0, 0), *self._checked.values()], axis=0)
        return Checks(len(self._checked), int(right), float(expected))

    def _posterior(self) -> GaussianPosterior:
        units = _choice_among(np.vstack([np.diag(self._typical), np.zeros(self._size)]))
        return self._estimator.posterior(units.scaled, Deadline(math.inf))

    @property
    def estimate(self) -> Floats:
        return (posterior := self._posterior()).space.cost(posterior.center)

    def draw(self, *, varied: bool = True) -> Floats:
        """Weights of one decision in each row, or unless `varied` the decider's usual ones."""
        posterior, random = self._posterior(), np.random.default_rng(0)
        return _as_shown(posterior, posterior.samples(DRAWS, random), random, varied)

    def far_from(self, weights: Floats) -> Floats:
        """With the same signs and known values, and else several times as large or as small."""
        factors = _random_for(weights).lognormal(0, FAR, len(weights))
        known = list(self._estimator.space.prior.known)
        return self._estimator.space.pinned(weights * factors / factors[known or [0]][0])


def _random_for(values: Floats) -> np.random.Generator:
    return np.random.default_rng(zlib.crc32(values.tobytes()))


def shuffled(draws: Floats, criteria: Floats) -> Floats:
    """In an order that differs between situations, but is always the same for one of them."""
    return _random_for(criteria).permutation(draws)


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
    return size + CHECKS + 1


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
        estimate, likely = proposals.estimate, proposals.draw()
        for each in group:
            progress(done * len(situations) // total, len(situations))
            affordable = deadline.left / (total - done) * calls / seconds if seconds else math.inf
            wanted = max(min(affordable, size + SPARE_CALLS), fewest_calls(size) / PASSES)
            done += 1
            draws = shuffled(likely, np.append(each.options, done))
            for weights in islice(
                _next_weights(each, estimate, draws, proposals), math.ceil(wanted)
            ):
                if calls and deadline.left <= seconds / calls:
                    return
                started = time.monotonic()
                each.ask(weights)
                calls, seconds = calls + 1, seconds + time.monotonic() - started
        proposals.learn(group, deadline.left)


def _next_weights(
    situation: Situation, estimate: Floats, draws: Floats, proposals: Proposals
) -> Iterator[Floats]:
    """Each is chosen once the call before it has been made."""
    if not situation.calls:
        yield estimate
    while len(draws):
        place, far = 0, False
        if len(situation.calls) > CHECKS:
            regrets = situation.regrets(proposals.sign * draws)
            # Among near rivals alone, a decider who is a little off would seem to choose blindly.
            far = len(situation.calls) % (2 if regrets.all() else FAR_EVERY) == 1
            place = 0 if far else int(regrets.argmin())
        yield proposals.far_from(draws[place]) if far else draws[place]
        draws = np.delete(draws, place, axis=0)


def _steps(situations: Sequence[Situation], *, vague: bool) -> Iterator[Sequence[Situation]]:
    start, end = 0, FIRST_GROUP
    while start < len(situations):
        yield from [situations[start:end]] * PASSES
        start, end = end, end + min(end, MOST_GUIDING)
    if vague:  # The first rivals were sought when little was known.
        yield situations[:FIRST_GROUP]
