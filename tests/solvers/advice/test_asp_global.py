"""(ASP) over all inputs, against a grid of them."""

import math
import sys

import numpy as np
import pytest

from solvers import InputSpace, InvalidProblem, Learner, Polyhedron, Prior, Program, Term
from solvers.advice.asp_global import distance
from solvers.advice.asp_global.search import AspSearch
from solvers.backends.scip import BilinearProgram, Maximum, Stop
from solvers.deadline import Deadline
from tests.solvers.advice import grid
from tests.solvers.problems import shopper, told

AMPLE = 120  # seconds: every search here ends by itself
INF = np.inf


def varying(matrix, sides, terms, low, high, upper=1, row_lower=-INF, **restrictions):
    base = Polyhedron(matrix, row_lower, sides, upper=upper)
    return Program(base, terms, InputSpace(low, high, **restrictions))


def prices(n):
    return [Term("A", input=j, column=j) for j in range(n)]


PAPER = varying([[2, 3]], 0, [Term("row_upper", 0)], [2.5], [4])
# For each: the program, and the inputs of its experiments so far.
CASES = {
    "prices of two": (varying([[0, 0]], 2.2, prices(2), [1, 1], [3, 3]), [[1.2, 2.9]]),
    "prices of three": (shopper(3), [[1.5, 2, 2.5], [2.9, 1.2, 1.1]]),
    "a bound and a side": (
        varying(
            [[1, 2, 3], [3, 1, 1]],
            0,
            [Term("row_upper", 0), Term("row_upper", 0, row=1), Term("upper", 1, column=0)],
            [1, 0.1],
            [5, 2],
            upper=[0, 1, 1],
        ),
        [[1.5, 1.9]],
    ),
    "a lower bound": (
        varying([[0, 2, 3]], 4, [Term("A", 0), Term("lower", 1, column=2)], [1, 0], [4, 0.9]),
        [[1.3, 0.1]],
    ),
    "whole and listed prices": (
        shopper(3, integer=[0], values={1: [1.1, 1.7, 2.9]}, rows=[[1, 0, 1]], row_upper=4.2),
        [[2, 1.7, 2]],
    ),
    "a category": (
        varying(
            [[1, 0]],
            2,
            [Term("A", 0, column=1), Term("A", 2, 1.5)],
            [0.5, 0],
            [3, 2],
            upper=3,
            values={1: [0, 1, 2]},
            indicators=[(1, 2)],
            rows=[[1, 0, 1]],
            row_upper=3,
        ),
        [[2.5, 0]],
    ),
    "an equality": (
        varying(
            [[0, 0, 1], [1, 1, 1]], [2, 1.5], prices(2), [0.5, 0.5], [3, 3], row_lower=[-INF, 1.5]
        ),
        [[2.5, 1.2]],
    ),
    "no upper bounds": (varying([[0, 0, 2]], 3, prices(2), [1, 1], [3, 3], upper=INF), [[1.5, 2]]),
    "an equality as two rows": (
        varying([[0, 0, 1], [1, 1, 1], [-2, -2, -2]], [2, 1.5, -3], prices(2), [0.5, 0.5], [3, 3]),
        [[2.5, 1.2]],
    ),
    # The last row is tight whenever the first two variables are full.
    "always degenerate": (
        varying([[0, 0, 2], [1, 1, 0]], [4.5, 2], prices(2), [1, 1], [3, 3]),
        [[2.8, 2.9]],
    ),
}
TASTES = np.array([3.0, 2.3, 1.9])


@pytest.fixture
def sampled(monkeypatch):
    """The tastes that each search sampled."""
    seen, run = [], AspSearch.run

    def spy(search, *arguments):
        seen.append(-search._cost)
        run(search, *arguments)

    monkeypatch.setattr(AspSearch, "run", spy)
    return seen


def taught(program, history, tastes=TASTES):
    learner = Learner(program.base.n, sense="max", prior=Prior("positive"))
    for inputs in history:
        told(learner, program, inputs, tastes[: program.base.n])
    return learner


def suggested(learner, program, **options):
    return learner.suggest(program, strategy="asp_global", **{"seconds": AMPLE} | options)


def check(program, history, sampled, tastes=TASTES, points=400, **options):
    """Returns the advice, and the greatest η on the grid."""
    learner = taught(program, history, tastes)
    advice = suggested(learner, program, **options)
    best = advice.suggestions[0]
    corners = grid.admissible(map(program.at, history), tastes[: program.base.n])
    space = program.inputs.fix(options.get("fixed", {}))
    greatest = np.nanmax(
        [grid.eta(program.at(u), sampled[-1], corners) for u in grid.grid(space, points)]
    )
    assert space.contains(best.inputs)
    # NaN, and so unequal, if the sampled cost ties there.
    assert best.eta == pytest.approx(
        grid.eta(program.at(best.inputs), sampled[-1], corners), abs=1e-6
    )
    assert best.eta >= 0.989 * greatest - 1e-6
    assert advice.eta_bound >= max(greatest - 1e-6, best.eta)
    assert best.eta >= learner.suggest(program, **options | {"seconds": AMPLE}).suggestions[0].eta
    return advice, greatest


@pytest.mark.parametrize("name", CASES)
def test_no_point_of_a_grid_is_better(name, sampled):
    advice, greatest = check(*CASES[name], sampled, candidates=1)
    assert greatest > 0.01
    if name != "always degenerate":
        assert advice.eta_bound <= 1.011 * advice.suggestions[0].eta


@pytest.mark.parametrize("name", ["prices of two", "a bound and a side"])
def test_nor_where_the_admissible_set_has_too_many_corners_to_list(name, sampled, monkeypatch):
    monkeypatch.setattr(distance, "MOST_CORNERS", 0)
    advice, _ = check(*CASES[name], sampled, candidates=1)
    assert advice.eta_bound <= 1.011 * advice.suggestions[0].eta


def test_the_papers_example_with_a_varying_side(sampled):
    """The first experiment leaves the cone of (-1, 0) and (2, 3). No b below 3 teaches more."""
    learner = Learner(2, sense="max")
    told(learner, PAPER, [2.8], np.array([1.0, 2]))
    corners = np.array([[-1, 0], [-1, 1], [2 / 3, 1]])
    for seed in range(3):
        advice = suggested(learner, PAPER, seed=seed)
        etas = [grid.eta(PAPER.at(u), sampled[-1], corners) for u in grid.grid(PAPER.inputs, 151)]
        assert advice.suggestions[0].inputs[0] >= 3
        assert advice.suggestions[0].eta == pytest.approx(np.nanmax(etas))
        assert advice.eta_bound == pytest.approx(np.nanmax(etas), rel=0.011)


def random_program(random):
    """Two inputs, each in two places of a program of two or three variables."""
    n, whole = int(random.integers(2, 4)), random.random() < 0.3
    rows = random.integers(0, 4, (2, n)) if whole else random.uniform(0.2, 3, (2, n))
    parts = random.choice(["A", "A", "A", "row_upper", "upper"], 4)
    terms = [
        Term(str(part), k % 2, random.uniform(0.3, 1), random.integers(2), random.integers(n))
        for k, part in enumerate(parts)
    ]
    sides = random.integers(2, 6, 2)
    return varying(rows, sides, terms, [0, 0], [4, 4], integer=[0] if random.random() < 0.3 else [])


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(40))
def test_random_programs_against_a_fine_grid(seed, sampled):
    random = np.random.default_rng(seed)
    program = random_program(random)
    history = [program.inputs.draw(random) for _ in range(random.integers(1, 4))]
    check(program, history, sampled, random.uniform(1, 3, 3), points=1600, candidates=1)


def test_fixed_inputs_stay_and_further_suggestions_differ(sampled):
    advice, _ = check(*CASES["prices of three"], sampled, fixed={1: 1.25}, count=3)
    assert len({each.inputs.tobytes() for each in advice.suggestions}) == 3
    assert all(each.inputs[1] == 1.25 for each in advice.suggestions)


def test_it_finds_inputs_that_draws_miss_and_proves_when_none_is_left():
    """The prices that are still open are three in 100,000 of the range."""
    program = varying([[0, 1]], 1, prices(1), [0.1], [1000], upper=INF)
    learner = taught(program, [[1.29], [1.32]])
    assert learner.suggest(program, seconds=AMPLE).exhausted
    advice = suggested(learner, program)
    assert not advice.exhausted
    assert 1.29 < advice.suggestions[0].inputs[0] < 1.32
    advice = suggested(learner, program, fixed={0: 5})
    assert (advice.exhausted, advice.eta_bound) == (True, 0)


@pytest.mark.slow
@pytest.mark.parametrize("unit", [1e-4, 1e5])
def test_the_units_of_rows_and_inputs_do_not_matter(unit):
    program, history = CASES["prices of three"]
    scaled = varying([[0, 0, 0]], 3.3 * unit, prices(3), [unit] * 3, [3 * unit] * 3)
    plain = suggested(taught(program, history), program)
    other = suggested(taught(scaled, unit * np.array(history)), scaled)
    assert other.suggestions[0].eta == pytest.approx(plain.suggestions[0].eta, rel=0.011)


@pytest.mark.parametrize("lie", ["infeasible", "too low", "nothing", "wild points"])
def test_scip_is_not_taken_at_its_word(lie, sampled, monkeypatch):
    program, history = CASES["prices of two"]
    learner = taught(program, history)
    honest, maximize = suggested(learner, program), BilinearProgram.maximize

    def lying(self, objective, wanted, stop):
        if lie == "wild points":
            points = maximize(self, objective, wanted, stop).points
            return Maximum([np.append([9, -9], 2 * each[2:]) for each in points], math.inf)
        return Maximum([], {"infeasible": -math.inf, "too low": 1e-3, "nothing": math.inf}[lie])

    monkeypatch.setattr(BilinearProgram, "maximize", lying)
    advice, corners = (
        suggested(learner, program),
        grid.admissible([program.at(history[0])], TASTES[:2]),
    )
    best = advice.suggestions[0]
    assert program.inputs.contains(best.inputs)
    assert best.eta == pytest.approx(grid.eta(program.at(best.inputs), sampled[-1], corners))
    assert honest.suggestions[0].eta <= advice.eta_bound <= 2


def test_without_time_there_is_still_an_answer_and_a_true_bound():
    program, history = CASES["prices of three"]
    learner = taught(program, history)
    hurried, plain = (
        suggested(learner, program, seconds=1e-9),
        learner.suggest(program, seconds=1e-9),
    )
    assert (hurried.suggestions[0].inputs == plain.suggestions[0].inputs).all()
    assert suggested(learner, program).suggestions[0].eta <= hurried.eta_bound <= 3


def test_scip_gets_no_more_time_than_is_left(monkeypatch):
    limits, maximize = [], BilinearProgram.maximize

    def spy(self, objective, wanted, stop):
        left = stop.deadline.left
        found = maximize(self, objective, wanted, stop)
        limits.append((self._model.getParam("limits/time"), left))
        return found

    monkeypatch.setattr(BilinearProgram, "maximize", spy)
    program, history = CASES["prices of two"]
    suggested(taught(program, history), program)
    assert limits
    assert all(limit <= left < AMPLE for limit, left in limits)
    assert maximize(BilinearProgram(), 0, [], Stop(Deadline(0), 0)) == Maximum([], math.inf)


def test_among_given_candidates_it_is_algorithm_4():
    program, history = CASES["prices of three"]
    learner, candidates = taught(program, history), grid.grid(program.inputs, 8)
    own, plain = (learner.rank(program, candidates, strategy=s) for s in ("asp_global", "asp"))
    assert (own.suggestions[0].index, own.eta_bound) == (plain.suggestions[0].index, None)


def of(**options):
    return Program(
        Polyhedron([[0, 1]], row_upper=2, upper=3, **options), prices(1), InputSpace([1], [3])
    )


@pytest.mark.parametrize(
    ("program", "options", "words"),
    [
        (shopper(16), {}, "up to 15 variables, not 16"),
        (varying(np.ones((51, 2)), 2, prices(1), [0], [1]), {}, "up to 50 constraints, not 51"),
        (of(integer=[0]), {"behavior": "varying"}, "without integer variables"),
        (of(criteria=[[1, 2], [2, 1]]), {"criteria": 2}, "without criteria"),
        (of(), {"behavior": "varying"}, "behavior exact"),
    ],
)
def test_other_models_are_sent_to_design(program, options, words):
    with pytest.raises(InvalidProblem, match=f"{words}.*use the strategy design") as caught:
        suggested(Learner(program.base.n, **options), program)
    assert caught.value.code == "unsupported"


def test_without_the_extra_it_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyscipopt", None)
    with pytest.raises(InvalidProblem, match=r"extra `scip`.*use the strategy design"):
        suggested(Learner(2), of())
    assert Learner(2).suggest(of()).eta_bound is None
