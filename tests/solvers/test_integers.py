"""Integer programs: the forward solver against brute force, and learning from rivals."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

from examples.studies.binaries import binaries
from examples.studies.lot_sizing import lot_sizing
from solvers import Experiment, InvalidProblem, Learner, Polyhedron, Prior, solve
from solvers.backends.highs import LinearProgram
from solvers.deadline import Deadline
from solvers.geometry import lattice
from solvers.problem.integer import IntegerSolver
from solvers.varying.choice import Search
from solvers.varying.polyhedral import VertexChoice
from tests.solvers.problems import codes, visits

KNAPSACK = Polyhedron([[3, 4, 5]], row_upper=8, upper=1, integer=range(3))


@pytest.fixture
def unlisted(monkeypatch):
    """Small programs go the way of large ones."""
    monkeypatch.setattr(lattice, "MOST_PARTIAL", 0)


def all_points(p, most=3):
    grid = np.array(list(itertools.product(range(-1, most + 1), repeat=p.n)), dtype=float)
    within = (grid >= p.lower) & (grid <= p.upper)
    rows = (grid @ p.A.T >= p.row_lower - 1e-9) & (grid @ p.A.T <= p.row_upper + 1e-9)
    return grid[within.all(axis=1) & rows.all(axis=1)]


def small(random):
    """Only a row bounds the variables from above."""
    rows = np.vstack([random.integers(-3, 4, (3, 4)) / 2, np.ones(4)])
    upper = np.append(random.integers(0, 5, 3) / 2, 2.5)
    lower = np.where(random.random(4) < 0.3, upper - 0.5, -np.inf)
    return Polyhedron(rows, lower, upper, [-1, 0, 0, 0], integer=range(4))


@pytest.mark.parametrize("listed", [True, False])
def test_the_forward_solver_equals_brute_force(listed, request):
    if not listed:
        request.getfixturevalue("unlisted")
    random, empty = np.random.default_rng(0), 0
    for _ in range(40):
        polyhedron, cost = small(random), random.normal(size=4)
        points, solver = all_points(polyhedron), IntegerSolver(polyhedron)
        found, empty = solver.optimum(cost, Deadline(60)), empty + (not len(points))
        assert (found and (found.x @ cost, found.gap)) == (
            (pytest.approx((points @ cost).min()), 0) if len(points) else None
        )
        if listed:
            assert solver.points.tolist() == points.tolist()
    assert 0 < empty < 30


def test_the_irreducible_steps_imply_all_others():
    random = np.random.default_rng(1)
    points = all_points(Polyhedron([[2, 3, 4, 5]], row_upper=11, upper=2))
    for x in points[::3]:
        steps, costs = lattice.irreducible(points - x), random.normal(size=(4, 300))
        assert len(steps) < len(points) - 1
        assert ((steps @ costs >= 0).all(axis=0) == ((points - x) @ costs >= 0).all(axis=0)).all()


@pytest.mark.usefixtures("unlisted")
def test_a_verdict_of_infeasible_is_not_taken_on_its_word(monkeypatch):
    monkeypatch.setattr(LinearProgram, "solve_mixed", lambda *args, **options: "infeasible")
    assert solve(KNAPSACK, [4, 5, 6], "max").tolist() == [1, 0, 1]


def test_exact_is_refused_and_so_is_a_program_with_no_whole_decision():
    with pytest.raises(InvalidProblem, match="use the behavior varying"):
        Learner(3).tell(KNAPSACK, [[1, 0, 1]])
    between = Polyhedron([[2, 2]], 3, 3, integer=[0, 1])
    with pytest.raises(InvalidProblem, match="no decision with whole values"):
        Learner(2, behavior="varying", prior=Prior("positive")).tell(between, [[1, 0.5]])


@pytest.mark.parametrize("listed", [True, False])
@pytest.mark.parametrize(
    ("seen", "taken", "moved"),
    [
        ([1, 0, 1], [1, 0, 1], False),
        ([0.9, 0.2, 0.7], [1, 0, 1], True),
        ([0.7, 1, 0.6], [1, 1, 0], True),
        ([0, 2, 0], [0, 1, 0], True),
        ([np.nan, 0, 1], [1, 0, 1], False),
    ],
)
def test_an_observation_goes_to_the_nearest_feasible_decision(seen, taken, moved, listed, request):
    if not listed:
        request.getfixturevalue("unlisted")
    learner = Learner(3, sense="max", prior=Prior("positive"), behavior="varying")
    estimate = learner.tell(KNAPSACK, [seen])
    assert (learner.fit(1).vertex.tolist(), "moved" in codes(estimate)) == (taken, moved)


def test_a_plan_that_makes_without_a_set_up_is_moved_but_a_rounded_one_is_not():
    """The variables are the amount made, the amount bought and the set-up."""
    plan = Polyhedron(
        [[1, 1, 0], [1, 0, -100]], [100 / 3, -np.inf], [100 / 3, 0], 0, [np.inf, np.inf, 1], [2]
    )
    learner = Learner(3, prior=Prior("positive"), behavior="varying")
    assert not codes(learner.tell(plan, [[33.3, 0, 1]]))
    assert learner.tell(plan, [[33.3, 0, 0]]).warnings[0].experiments == (2,)
    assert learner.fit(2).vertex == pytest.approx([100 / 3, 0, 1])


@pytest.mark.parametrize("listed", [True, False])
def test_binary_decisions_are_predicted_and_the_confidence_holds(listed, request):
    study = replace(binaries(n=6, rows=3, variation=0.1), test_count=60)
    experiments, unseen = visits(study, 40), visits(study, 100 if listed else 0)
    study.distance(study.cost)  # The tests' own optima come from the list.
    if not listed:
        request.getfixturevalue("unlisted")
    learner = Learner(6, behavior="varying", time_limit=60)
    assert study.wrong_share(learner.update(experiments).estimate.cost) < 0.15
    if listed:
        calls = [(learner.predict(each.polyhedron), each.mean) for each in unseen.values()]
        right = np.mean([(call.decision == truth).all() for call, truth in calls])
        assert np.mean([call.confidence for call, _ in calls]) == pytest.approx(right, abs=0.1)
        scores = learner.validate().scores
        assert scores.keys() == {"varying", "baseline"}
        assert scores["varying"].wrong < scores["baseline"].wrong


def test_every_rival_of_a_plan_is_feasible_and_a_restored_learner_goes_on_alike(monkeypatch):
    study, steps, checked = lot_sizing(2, 3), VertexChoice.rivals, []

    def verified(self, costs, search, deadline):
        found, p = steps(self, costs, search, deadline), self.polyhedron
        rivals = self.x + found
        values = np.hstack([rivals, rivals @ p.A.T])
        assert (values >= p.sides[0] - 1e-5).all()
        assert (values <= p.sides[1] + 1e-5).all()
        assert (rivals[:, p.integer] % 1 == 0).all()
        checked.append(len(found))
        return found

    monkeypatch.setattr(VertexChoice, "rivals", verified)
    study.spec["time_limit"] = 600
    learner, twin, (*first, last) = (
        study.model.learner(),
        study.model.learner(),
        visits(study, 4).items(),
    )
    learner.update(experiments := dict(first))
    saved = learner.checkpoint()
    twin.restore(saved.state, {k: (experiments[k], blob) for k, blob in saved.records.items()})
    ours, theirs = (each.update(dict([last])).estimate.cost for each in (learner, twin))
    assert ours == pytest.approx(theirs, rel=1e-4)
    assert sum(checked) > 100
    advice = learner.suggest(study.model.program, seconds=0.5)
    assert study.model.program.inputs.contains(advice.suggestions[0].inputs)


@pytest.mark.usefixtures("unlisted")
def test_a_decision_that_one_experiment_shows_is_a_rival_in_another():
    learner = Learner(3, behavior="varying")
    tighter = KNAPSACK.with_rows([[1, 1, 1]], [1])
    learner.update({1: Experiment(KNAPSACK, [[1, 1, 0]]), 2: Experiment(tighter, [[0, 0, 1]])})
    decisions = learner._estimator._fit.decisions
    search = Search(decisions, np.zeros(3), np.random.default_rng(0))
    # Under this cost no search leaves the decision, and no small move is as far.
    steps = decisions[1].choice.rivals(np.array([[-1.0, -1, 1]]), search, Deadline(5))
    assert [-1, -1, 1] in steps.tolist()


def test_a_prediction_that_was_cut_short_says_so_with_its_gap():
    """A market split problem, which branch and bound cannot finish."""
    rows = np.random.default_rng(0).integers(0, 100, (5, 40))
    half, slack = rows.sum(axis=1) // 2, np.hstack([np.eye(5), -np.eye(5)])
    misses = [np.append(np.zeros(40), np.ones(10))]
    upper = np.append(np.ones(40), np.full(10, np.inf))
    split = Polyhedron(np.hstack([rows, slack]), half, half, 0, upper, range(40), misses)
    learner = Learner(50, criteria=1, prior=Prior("positive"), behavior="varying", time_limit=0.1)
    prediction = learner.predict(split)
    assert (prediction.gap, codes(prediction)) == (1, {"cut_short"})
    assert split.A @ prediction.decision == pytest.approx(half)
