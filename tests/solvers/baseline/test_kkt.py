"""The paper's own programs."""

import numpy as np
import pytest

from solvers import InvalidProblem, Learner, Polyhedron
from tests.solvers.comparison import assert_solves


@pytest.mark.parametrize("seed", range(15))
def test_the_kkt_programs_give_the_same_loss(seed):
    assert_solves(100 + seed, method="kkt")


def test_kkt_refuses_a_variable_that_has_no_big_m():
    with pytest.raises(InvalidProblem, match="big-M"):
        Learner(2, method="kkt").tell(Polyhedron([[1, 1]], row_lower=1), [[1, np.nan]])
