"""What a change voids. New experiments only narrow the cone; anything else may widen it."""

from collections.abc import Collection

import numpy as np

from solvers.admissible.cone_program import span_rank
from solvers.admissible.cost_space import CostSpace, cost_scale
from solvers.arrays import stack
from solvers.denoise.record import Record
from solvers.estimator import Change
from solvers.method.interface import Method
from solvers.method.joint import Ties
from solvers.online.state import ConeStatus, State
from solvers.problem.prior import Prior


def admit(state: State, change: Change, method: Method) -> list[int]:
    """Make room for a change, and return the ids of the records that have no vertex yet."""
    records, add = state.records, dict(change.add)
    removed = {key for key in change.remove if records.pop(key, None) is not None}
    # A cut holds for any observations, but only in the polyhedra for which it was found.
    reshaped = {
        key
        for key in add.keys() & records.keys()
        if add[key].polyhedron.digest != records[key].experiment.polyhedron.digest
    }
    corrected = bool(removed or add.keys() & records.keys()) or change.prior is not None
    if change.prior is not None and method.denoises_within_prior:
        add = {key: record.experiment for key, record in records.items()} | add
    in_order = not add or min(add) > next(reversed(records), 0)
    for key in (*removed, *add):
        state.ledger.drop(key)
    method.forget((*removed, *add))
    records |= {key: Record(add[key], state.loss) for key in sorted(add)}
    if not in_order:
        state.records = dict(sorted(records.items()))
    _follow_prior_and_units(state, change.prior)
    if corrected:
        _void_proof(state)
    if change.prior is not None or (corrected and state.ties.allowed):
        _void_cuts(state, state.records.keys() | removed)
        state.ties = Ties(state.ties.allowed)
    elif removed or reshaped:
        _void_cuts(state, removed | reshaped)
    return sorted(add)


def follow_span(state: State, new: Collection[int]) -> None:
    """With ties allowed, what counts as a trivial cost changes with the span of the edges."""
    ties, space = state.ties, state.space
    if not ties.allowed or ties.span == space.p:
        return
    for key in new:
        state.vertices[key].span()
    rows = stack([space.rows[:0], *(vertex.rows(space) for vertex in state.vertices.values())])
    state.ties = Ties(True, span_rank([rows], space.p))
    if state.ties != ties and len(new) < len(state.records):
        _void_proof(state)
        _void_cuts(state, state.records.keys())


def _follow_prior_and_units(state: State, prior: Prior | None) -> None:
    old, first = state.space, next(iter(state.records.values()), None)
    scale = np.ones(old.n) if first is None else cost_scale(first.experiment.polyhedron.scaled)
    if prior is not None or (scale != old.scale).any():
        state.space = CostSpace(prior or old.prior, old.sign, scale)
        state.closest, state.cone_status = None, ConeStatus.STALE


def _void_proof(state: State) -> None:
    state.bound, state.cone_status = 0.0, ConeStatus.STALE
    state.ledger.touched.update(state.records)


def _void_cuts(state: State, keys: Collection[int]) -> None:
    """Drop the cuts that name any of these experiments."""
    for record in state.records.values():
        record.cuts = [cut for cut in record.cuts if not any(key in keys for key, _ in cut.terms)]
