"""The stored cases, whose answers come from enumerating every vertex."""

import numpy as np
import pytest

from tests.solvers.problems import CASES, fed, load_case


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
@pytest.mark.parametrize(
    ("method", "batch"),
    [("search", False), ("search", True), pytest.param("kkt", True, marks=pytest.mark.slow)],
)
def test_case_gives_its_expected_answer(path, method, batch):
    # The proof must not depend on the machine's speed. The test's timeout ends one that hangs.
    learner, experiments, expected = load_case(path, method=method, time_limit=3600)
    if batch:
        learner.update(dict(enumerate(experiments, 1)))
    else:
        fed(learner, experiments)
    estimate = learner.estimate
    assert estimate.status == "optimal"
    assert estimate.loss == estimate.loss_bound == pytest.approx(expected["loss"])
    solutions = learner.solutions()
    assert solutions.complete
    for found, right in zip(solutions.solutions, expected["solutions"], strict=True):
        np.testing.assert_allclose(list(found.vertices.values()), right["vertices"], atol=1e-7)
        if "closest" in right:
            np.testing.assert_allclose(found.closest, right["closest"], atol=1e-6)
    nearest = sum(learner.fit(key + 1).nearest_loss for key in range(len(experiments)))
    assert nearest == pytest.approx(expected["unconstrained_loss"])
