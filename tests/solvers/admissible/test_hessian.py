"""The factors of the barrier's Hessian, against plain dense algebra."""

import numpy as np
import pytest

from solvers.admissible import hessian as module
from solvers.admissible.center import analytic_center
from solvers.admissible.hessian import Hessian, edge_directions_of
from solvers.arrays import compress

P = 120


def cone(random, hubs, width):
    """Rows on one coordinate and up to `width` of the `hubs`, all positive at θ = 1."""
    rows, hubs = np.zeros((5 * P, P)), random.permutation(P)[:hubs]
    for row in rows:
        columns = random.choice(hubs, random.integers(width + 1))
        row[columns] = random.normal(size=len(columns))
        row[random.integers(P)] += random.uniform(0.1, 1) - row.sum()
    return compress(rows / np.linalg.norm(rows, axis=1, keepdims=True))


SHAPES = [(6, 0), (6, 1), (20, 3), (P, 5), (P, P)]


@pytest.mark.parametrize(("hubs", "width"), SHAPES)
def test_solutions_and_widths_are_those_of_the_dense_inverse(hubs, width):
    random = np.random.default_rng([hubs, width])
    rows = cone(random, hubs, width)
    curvature, vector = random.lognormal(0, 2, rows.shape[0]), random.normal(size=P)
    hessian = Hessian(rows)
    dense = rows.toarray()[:, hessian.order]
    inverse = np.linalg.inv(np.eye(P) + dense.T * curvature @ dense)
    factor = hessian.factor(curvature)
    assert factor.solve(vector) == pytest.approx(inverse @ vector)
    assert hessian.widths(factor) == pytest.approx((dense @ inverse * dense).sum(axis=1))


def test_only_the_hubs_are_left_to_dense_algebra():
    rows = cone(np.random.default_rng(0), 6, 2)
    assert ((rows.toarray() != 0) @ edge_directions_of(rows).astype(int)).max() == 1
    assert Hessian(rows).factor(np.ones(rows.shape[0])).root.shape == (6, 6)


@pytest.mark.parametrize(("hubs", "width"), SHAPES[:3])
def test_eliminating_spokes_changes_neither_the_centre_nor_its_factor(hubs, width, monkeypatch):
    rows = cone(np.random.default_rng([hubs, width]), hubs, width)
    found = analytic_center(rows, np.ones(P))
    monkeypatch.setattr(module, "FEW_SPOKES", P)
    plain = analytic_center(rows, np.ones(P))
    assert found.theta == pytest.approx(plain.theta)
    assert found.factor == pytest.approx(plain.factor, abs=1e-8)
