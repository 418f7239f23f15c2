"""A worker's copies of models, by uid. The parent knows their revisions and says which to keep."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

import solvers
from app.packing import unpack_experiment, unpack_model
from invlp.core.compiled import CompiledModel
from invlp.errors import InvlpError
from invlp.limits import Limits
from storage.records import Snapshot

Result = TypeVar("Result")


@dataclass
class Copy:
    model: CompiledModel
    learner: solvers.Learner
    version: int = 0
    polyhedra: dict[int, solvers.Polyhedron] = field(default_factory=dict)


_copies: dict[str, Copy] = {}


def run_on_copy(
    snapshot: Snapshot,
    keep: list[str],
    limits: Limits,
    task: Callable[..., Result],
    *arguments: Any,
) -> Result:
    uid = snapshot.model.uid
    for other in _copies.keys() - {uid, *keep}:
        del _copies[other]
    try:
        _copies[uid] = _caught_up(snapshot, limits)
    except (InvlpError, solvers.InvalidProblem) as error:
        # Not the asker's fault, and the copy is of no use: end this worker like any that fails.
        raise RuntimeError(f"the stored state cannot be restored: {error}") from error
    return task(_copies[uid], *arguments)


def _caught_up(snapshot: Snapshot, limits: Limits) -> Copy:
    if snapshot.partial:
        copy = _copies[snapshot.model.uid]
    else:
        model = unpack_model(snapshot.spec, limits)
        copy = Copy(model, model.learner())
    if snapshot.state is not None:
        records = {
            id_: (unpack_experiment(copy.model, data), record)
            for id_, (data, record) in snapshot.records.items()
        }
        copy.learner.restore(snapshot.state, records)
        copy.polyhedra |= {id_: each.polyhedron for id_, (each, _) in records.items()}
    copy.version = snapshot.model.version
    return copy
