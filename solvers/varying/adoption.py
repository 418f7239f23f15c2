"""A checkpoint from a file is checked against its experiments before it is believed."""

import math
import zlib
from collections.abc import Mapping
from typing import Any

import numpy as np

from solvers.errors import SolverFailure
from solvers.estimator import Estimator
from solvers.packing import unpack
from solvers.problem.experiment import Experiment
from solvers.problem.integer import IntegerSolver
from solvers.varying.checkpoint import unpack_decision
from solvers.varying.decision import MOST_ROWS

MOST_CANDIDATES = 10_000  # vertices in one record; with its directions, they bound its size
HEADER_BYTES = 2**20
LOSS_AGREEMENT = 1e-6
# What reading fields and arrays of any type and shape can raise.
_MALFORMED = (
    ArithmeticError,
    AttributeError,
    LookupError,
    RecursionError,
    TypeError,
    ValueError,
    zlib.error,
)


def adopt(
    estimator: Estimator, state: bytes, records: Mapping[int, tuple[Experiment, bytes]], loss: str
) -> None:
    """After a `SolverFailure` the estimator is in no defined state."""
    try:
        for experiment, blob in records.values():
            _check_decision(blob, experiment, loss)
        sizes = {experiment.polyhedron.n for experiment, _ in records.values()}
        variables = sizes.pop() if len(sizes) == 1 else 1
        _check_fit(state, estimator.space.n, estimator.space.rows.shape[0], variables)
        with np.errstate(over="raise", invalid="raise"):
            estimator.restore(state, records, ())
        _require(np.isfinite(estimator.estimate.cost).all(), "its cost is not finite")
    except _MALFORMED as error:
        raise SolverFailure(f"the checkpoint is malformed: {error!r}") from error


def _require(holds: object, fault: str) -> None:
    if not holds:
        raise SolverFailure(f"the checkpoint is unsound: {fault}")


def _unpacked(blob: bytes, numbers: int) -> tuple[dict[str, Any], dict[str, Any]]:
    fields, arrays = unpack(blob, HEADER_BYTES + 8 * numbers)
    for name, array in arrays.items():
        kind = "<i8" if name == "support" else "<f8"
        _require(array.dtype.str == kind and np.isfinite(array).all(), f"the values of {name}")
    return fields, arrays


def _check_fit(blob: bytes, n: int, rows: int, variables: int) -> None:
    fields, arrays = _unpacked(blob, 16 * (n + rows + variables) + 2 * (n + 1) ** 2)
    spreads = arrays.get("spreads", np.ones(variables))
    _require(spreads.shape == (variables,) and (spreads > 0).all(), "the spreads")
    for name in arrays.keys() & {"scale", "profile", "usual"}:
        _require(arrays[name].shape == (n,), f"the shape of {name}")
    _require(arrays["tau"].shape == arrays["nu"].shape == (rows,), "the prior's sites")
    _require(arrays["sizes"].shape == (4 if "spreads" in arrays else 2,), "the disturbance")
    _require((arrays["scale"] > 0).all() and (arrays["sizes"] > 0).all(), "a size is not positive")
    _require((arrays["tau"] >= 0).all() and (arrays["profile"] >= 0).all(), "a negative variance")
    _require(0 < fields["blunders"] < 1, "the share of blunders")
    _require(all(0 <= fields[name] < math.inf for name in ("level", "backlog", "blur")), "a level")


def _check_decision(blob: bytes, experiment: Experiment, loss: str) -> None:
    polyhedron, n = experiment.polyhedron, experiment.polyhedron.n
    fields, arrays = _unpacked(blob, (MOST_ROWS + MOST_CANDIDATES) * (n + 2))
    points, support, tau = arrays["x"], arrays["support"], arrays["tau"]
    _require(points.shape[1:] == (n,) and arrays["extent"].shape == (2, n), "the vertices' shape")
    _require(np.array_equal(support, np.intersect1d(support, np.arange(n))), "the support")
    _require(arrays["directions"].shape == (len(tau), len(support)), "the directions' shape")
    _require(tau.shape == arrays["nu"].shape == (min(len(tau), MOST_ROWS),), "the sites' shape")
    _require((tau >= 0).all() and IntegerSolver(polyhedron).is_feasible(points).all(), "a vertex")
    record, decision = unpack_decision(blob, experiment, loss)
    losses = record.loss.values(points)
    allowed = LOSS_AGREEMENT * (1 + losses) + record.loss.resolution
    _require((np.abs(losses - fields["losses"]) <= allowed).all(), "it has other observations")
    _require(0 <= decision.weight <= 1 and math.isfinite(decision.outlier_likelihood), "a verdict")
    _require(record.bound >= 0 and 0 <= record.noise + record.resolution < math.inf, "the noise")
    _require(not record.cuts, "it is an exact fit")
