"""The least loss depends on the problem, not on how it is written down."""

import numpy as np
import pytest

from tests.support import Remote

N, M = 4, 3


def random_experiments(random, degenerate):
    """Rows, sides and observations of no common cost, so that repairs are needed."""
    for _ in range(4):
        if degenerate:
            rows = random.integers(-1, 3, (M, N)).astype(float)
            sides = rows @ random.integers(0, 3, N) + random.integers(0, 2, M)
        else:
            rows = random.normal(size=(M, N))
            sides = rows.sum(axis=1) + random.uniform(0.2, 1, M)
        yield rows, sides, random.uniform(0, 2, (2, N))


def reorder_experiments(experiments, random):
    return [experiments[k] for k in random.permutation(len(experiments))]


def reorder_rows_and_variables(experiments, random):
    rows, columns = random.permutation(M), random.permutation(N)
    return [(a[rows][:, columns], b[rows], x[:, columns]) for a, b, x in experiments]


def add_redundant_rows(experiments, random):
    """A twin, a mixture of rows, which is tight wherever they all are, and a slack row."""
    mix = np.vstack([np.eye(M), np.eye(M)[0], random.uniform(0, 1, M), np.eye(M)[1]])
    return [(mix @ a, mix @ b + np.eye(M + 3)[-1], x) for a, b, x in experiments]


def rescale_rows(experiments, random):
    factors = random.permutation([1e6, 1e-6, 1])
    return [(factors[:, None] * a, factors * b, x) for a, b, x in experiments]


def add_big_m(experiments, random):
    """A limit that only stands in for none."""
    return [(np.vstack([a, np.ones(N)]), np.append(b, 1e9), x) for a, b, x in experiments]


REWRITES = [
    reorder_experiments,
    reorder_rows_and_variables,
    add_redundant_rows,
    rescale_rows,
    add_big_m,
]


def least_loss(client, name, experiments):
    variables = [{"name": f"x{j}", "upper": 2} for j in range(N)]
    bodies = [
        {"A": a.tolist(), "b": b.tolist(), "observations": x.tolist()} for a, b, x in experiments
    ]
    spec = {"name": name, "variables": variables, "time_limit": 60}
    estimate = Remote.create(client, spec, *bodies).get()
    assert estimate["status"] == "optimal"
    return estimate["loss"]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("degenerate", [False, True], ids=["generic", "degenerate"])
def test_rewriting_a_problem_leaves_its_least_loss(client, name, seed, degenerate):
    random = np.random.default_rng(seed)
    experiments = list(random_experiments(random, degenerate))
    loss = least_loss(client, name, experiments)
    found = {
        rewrite.__name__: least_loss(client, f"{name}-{k}", rewrite(experiments, random))
        for k, rewrite in enumerate(REWRITES)
    }
    assert found == pytest.approx(dict.fromkeys(found, loss), rel=1e-7)
