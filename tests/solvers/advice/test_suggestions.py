"""Which experiment to run next."""

import numpy as np
import pytest

from solvers import InputSpace, InvalidProblem, Learner, Polyhedron, Prior, Program, Term, solve
from tests.solvers.problems import shopper, told

STRATEGIES = ("asp", "design", "random")
TASTES = np.array([5.0, 4, 3.3, 2.1, 2.6, 3.9])


def learner_of(program, experiments=3):
    n = program.base.n
    learner = Learner(n, sense="max", prior=Prior("positive"))
    random = np.random.default_rng(0)
    for _ in range(experiments):
        told(learner, program, program.inputs.draw(random), TASTES[:n])
    return learner


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize("experiments", [0, 3])
def test_suggestions_obey_every_restriction(strategy, experiments):
    program = shopper(
        5, integer=[0], values={1: [1.5, 2.5]}, rows=[[0, 0, 1, 1, 0]], row_lower=3.5, row_upper=3.5
    )
    advice = learner_of(program, experiments).suggest(
        program, strategy=strategy, count=3, fixed={4: 1.25}, seconds=0.5
    )
    assert len({each.inputs.tobytes() for each in advice.suggestions}) == 3
    for first, second, third, fourth, fifth in (each.inputs for each in advice.suggestions):
        assert (first in (1, 2, 3), second in (1.5, 2.5), fifth) == (True, True, 1.25)
        assert third + fourth == pytest.approx(3.5)
        assert 1 <= third <= 3


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_the_same_state_and_seed_give_the_same_suggestion(strategy):
    program = shopper(4)
    first, again, other = (
        learner_of(program).suggest(program, strategy=strategy, seed=seed, seconds=20)
        for seed in (1, 1, 2)
    )
    assert (first.suggestions[0].inputs == again.suggestions[0].inputs).all()
    assert (first.suggestions[0].inputs != other.suggestions[0].inputs).any()


def test_infeasible_inputs_are_skipped_and_scored_as_none():
    """x + y >= u within the unit square is feasible for a fifth of the range."""
    base = Polyhedron([[1, 1]], row_lower=0, upper=1)
    program = Program(base, [Term("row_lower", 0)], InputSpace([0], [10]))
    learner = Learner(2, prior=Prior("positive"))
    for strategy in STRATEGIES:
        assert learner.suggest(program, strategy=strategy).suggestions[0].inputs[0] <= 2
    advice = learner.rank(program, [[5], [0], [1.5]])
    assert advice.scores[0] is None
    assert (advice.scores[1].eta, advice.scores[1].information) == (0, 0)
    assert advice.suggestions[0].index == 2
    assert advice.suggestions[0].information == pytest.approx(1, abs=0.1)
    with pytest.raises(InvalidProblem, match="empty polyhedron"):
        learner.rank(program, [[5], [6]])


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_it_says_when_nothing_more_can_be_learned(strategy):
    """Any demand is met from the cheaper source first, which one experiment reveals."""
    base = Polyhedron([[1, 1]], row_lower=0, upper=1)
    program = Program(base, [Term("row_lower", 0)], InputSpace([0.1], [1.9]))
    learner = Learner(2, prior=Prior("positive"))
    assert not learner.suggest(program, strategy=strategy).exhausted
    learner.tell(program.at([0.5]), [[0.5, 0]])
    advice = learner.suggest(program, strategy=strategy)
    assert advice.exhausted
    assert advice.suggestions[0].eta == 0
    assert "narrow" in advice.message


@pytest.mark.parametrize("experiments", [0, 2, 6])
def test_the_fast_eta_is_close_below_the_exact_one(experiments):
    program = shopper(4)
    learner = learner_of(program, experiments)
    candidates = np.random.default_rng(experiments).uniform(1, 3, (6, 4))
    fast, exact = (
        np.array([score.eta for score in learner.rank(program, candidates, exact=flag).scores])
        for flag in (False, True)
    )
    assert exact.max() > 0
    assert (fast <= exact + 1e-6).all()
    assert (fast >= 0.8 * exact - 1e-6).all()


def test_the_exact_eta_is_refused_for_a_large_model():
    with pytest.raises(InvalidProblem, match="up to 15 variables"):
        Learner(20).suggest(shopper(20), exact=True, candidates=1)


def test_design_learns_faster_than_chance():
    program, random = shopper(6), np.random.default_rng(0)
    tests = [program.at(program.inputs.draw(random)) for _ in range(100)]
    wrong = {}
    for strategy in ("design", "random"):
        learner = learner_of(program, 0)
        for _ in range(8):
            advice = learner.suggest(program, strategy=strategy, seconds=20)
            told(learner, program, advice.suggestions[0].inputs, TASTES)
        cost = learner.estimate.cost
        wrong[strategy] = sum(
            not np.allclose(solve(test, cost, "max"), solve(test, TASTES, "max")) for test in tests
        )
    assert 2 * wrong["design"] < wrong["random"]


def test_rank_checks_the_size_of_the_program():
    with pytest.raises(InvalidProblem, match="4 variables, the model 3"):
        Learner(3).rank(shopper(4), [[1, 1, 1, 1]])
