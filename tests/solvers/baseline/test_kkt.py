"""The paper's own programs."""

import numpy as np
import pytest

from solvers import Experiment, InvalidProblem, Learner, Polyhedron, Prior
from solvers.repair.search import SearchRepair
from tests.solvers.comparison import assert_solves, random_problem
from tests.solvers.problems import SQUARE


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(15))
def test_the_kkt_programs_give_the_same_loss(seed):
    assert_solves(100 + seed, method="kkt")


def test_kkt_refuses_a_variable_that_has_no_big_m():
    with pytest.raises(InvalidProblem, match="big-M"):
        Learner(2, method="kkt").tell(Polyhedron([[1, 1]], row_lower=1), [[1, np.nan]])


@pytest.mark.parametrize("loss", ["l1", "squared"])
def test_kkt_raises_the_flags_that_the_search_does(loss):
    scatter = np.array([[0.4, 0], [-0.4, 0]])
    seen = [[[0.9, 0]], np.array([0.49, 0]) + scatter, [[0, 0.1]]]
    fits = {}
    for method in ("search", "kkt"):
        learner = Learner(2, method=method, loss=loss, prior=Prior("positive"))
        learner.update({key: Experiment(SQUARE, each) for key, each in enumerate(seen, 1)})
        fits[method] = [
            (f.overruled, f.near_tie, round(f.nearest_loss, 9)) for f in map(learner.fit, (1, 2, 3))
        ]
    assert fits["kkt"] == fits["search"]
    assert [flags[:2] for flags in fits["kkt"]] == [(True, False), (False, True), (False, False)]


def test_improving_a_kkt_model_stays_with_kkt(monkeypatch):
    monkeypatch.delattr(SearchRepair, "run")
    experiments, settings, (least, _) = random_problem(103, kkt=True)
    learner = Learner(3, method="kkt", **settings)
    assert (
        learner.update(dict(enumerate(experiments, 1)), time_limit=1e-9).estimate.status
        == "feasible"
    )
    estimate = learner.improve(60).estimate
    assert (estimate.status, estimate.loss) == ("optimal", pytest.approx(least))
