"""An export, written and read without any storage."""

import base64
import contextlib
import hashlib
import itertools
import time
from collections.abc import Collection, Mapping, Sequence
from datetime import UTC, datetime
from typing import Any

import numpy as np
import orjson

import solvers
from invlp.core.compiled import Arrays, CompiledModel, Conditions, errors_at
from invlp.core.editing import NO_REFIT
from invlp.core.names import Floats
from invlp.core.times import require_time
from invlp.errors import BadInput
from invlp.files.text import decode
from invlp.limits import Limits
from invlp.schemas import parse_json, validate
from invlp.schemas.archive import (
    FORMAT,
    Archive,
    Cause,
    HistoryEntry,
    Order,
    SavedFit,
    Step,
    require_readable,
)
from invlp.sources.models import load_spec

# The conditions and the samples of the accepted experiments, by rising id.
Accepted = Mapping[int, Arrays]

Fields = Mapping[str, Any]

# A larger fit is left out, so that it does not take an export past the limit of an import.
MOST_FIT_BYTES = 64 * 2**20
MOST_REPLAYED = 50  # updates of an export without a fit; more are made as one


def document(
    model: CompiledModel,
    created_at: datetime,
    last_experiment: int,
    experiments: Sequence[Fields],
    history: Sequence[Fields],
    fit: SavedFit | None,
    changes: Sequence[Fields] = (),
) -> bytes:
    archive = {
        "format": "invlp",
        "format_version": FORMAT,
        "model": model.spec.model_dump(mode="json"),
        "created_at": created_at,
        "last_experiment": last_experiment,
        "experiments": experiments,
        "changes": changes,
        "history": history,
        "order": _order_of(model).model_dump(),
        "fit": fit and fit.model_dump(),
    }
    return orjson.dumps(archive, option=orjson.OPT_UTC_Z)


def experiment_fields(
    id_: int,
    status: str,
    details: bytes,
    conditions: Conditions,
    samples: Floats,
    vertex: Fields | None,
) -> Fields:
    own = {"program": orjson.loads(conditions.stored)} if conditions.program else {}
    said = {"id": id_, "status": status, **orjson.loads(details)}
    if not samples.size:  # A trip is all in its details.
        return said | {"vertex": vertex}
    return said | {
        "A": conditions.rows[:, :-1].tolist() or None,
        "b": conditions.rows[:, -1].tolist() or None,
        **own,
        "observations": samples.tolist(),
        "vertex": vertex,
    }


class Export:
    """A checked export. `arrays` has every experiment, `accepted` those in use."""

    def __init__(self, body: bytes, name: str | None, limits: Limits) -> None:
        self.archive = _parsed(body, limits)
        self.model = model = _model_of(self.archive, name, limits)
        self.arrays: dict[int, Arrays] = {}
        self.accepted: dict[int, solvers.Experiment] = {}
        for index, each in enumerate(self.archive.experiments):
            with errors_at(f"experiments[{index}]"):
                self.arrays[each.id] = model.arrays(each)
                if each.status == "accepted":
                    require_time(model.spec, each.observed_at)
                    self.accepted[each.id] = model.experiment(*self.arrays[each.id])
                    model.check_experiment(self.accepted[each.id])
        self.last_experiment = max([self.archive.last_experiment, *self.arrays])

    def last_step(self) -> tuple[Step, int]:
        """With its version. The history's last entry keeps both, with the new estimate."""
        if self.archive.history:
            return step_of(self.archive.history[-1]), self.archive.history[-1].version
        cause: Cause = "experiments" if self.accepted else "creation"
        step = Step(cause=cause, created_at=datetime.now(UTC), subjects=list(self.accepted))
        return step, min(len(self.accepted), 1)

    def resume(self, seconds: float) -> tuple[solvers.Learner, dict[int, bytes]]:
        """A learner with the export's fit, or else with a new one, whose search gets `seconds`.

        With it come the records that it was restored from, which its next checkpoint leaves out.
        """
        archive, model, accepted = self.archive, self.model, self.accepted
        if not accepted:
            model.check()
            return model.learner(), {}
        if archive.fit is not None and model.spec.behavior == "varying":
            with contextlib.suppress(ValueError, solvers.SolverFailure):
                return _restored(
                    archive.fit, model, {k: self.arrays[k] for k in accepted}, accepted
                )
        hints = self._hints()
        # A proof goes on later, but a varying fit that is cut short keeps the costs that it has.
        if model.spec.behavior == "exact":
            seconds = min(seconds, model.spec.time_limit)
        learner, waiting, start = model.learner(), dict(accepted), time.monotonic()
        if not model.network and any(len(e.polyhedron.integer) for e in accepted.values()):
            for ids in _updates(archive, accepted)[:-1]:
                if time.monotonic() - start < seconds / 4:
                    group = {id_: waiting.pop(id_) for id_ in ids}
                    learner.update(group, hints=hints, time_limit=seconds / 4)
        for last in archive.history[-1:]:
            named = (each.experiments[:1] for each in last.warnings if each.code == "drift")
            learner.recall(last.forgotten, *next(named, ()))
        learner.update(waiting, hints=hints, time_limit=seconds)
        return learner, {}

    def _hints(self) -> dict[int, Floats]:
        """The accepted vertices. With turns, a trip's links do not make up its vertex."""
        network, found = self.model.network, {}
        for index, each in enumerate(self.archive.experiments):
            if each.id not in self.accepted or each.vertex is None:
                continue
            field = f"experiments[{index}]: vertex"
            if network is None:
                names = self.model.names_in(self.accepted[each.id].polyhedron).variables
                found[each.id] = names.vector(each.vertex, field)
            elif not network.graph.has_turns:
                uses = np.array(network.links.ordered(each.vertex, field), dtype=float)
                found[each.id] = np.nan_to_num(uses)
        return found


def step_of(entry: HistoryEntry) -> Step:
    return Step(**{field: getattr(entry, field) for field in Step.model_fields})


def _parsed(body: bytes, limits: Limits) -> Archive:
    # A shell on Windows saves what is redirected as UTF-16.
    document = parse_json(decode(body)[0].encode() if b"\0" in body[:4] else body, limits)
    if isinstance(document, dict):
        require_readable(document)
    archive = validate(Archive, document)
    _check_order(archive)
    return archive


def _model_of(archive: Archive, name: str | None, limits: Limits) -> CompiledModel:
    """With its inputs and criteria in the order that they had, if they are still the same."""
    model = CompiledModel(load_spec(archive.model, limits, {"name": name})[0], limits)
    ordered = {}
    for field, names in archive.order or ():
        given = getattr(model.spec, field)
        if names != list(given) and sorted(names) == sorted(given):
            ordered[field] = {each: given[each] for each in names}
    return CompiledModel(model.spec.model_copy(update=ordered), limits) if ordered else model


def _order_of(model: CompiledModel) -> Order:
    return Order(inputs=list(model.spec.inputs), criteria=list(model.spec.criteria))


def saved_fit(
    model: CompiledModel, accepted: Accepted, checkpoint: solvers.Checkpoint
) -> SavedFit | None:
    """`checkpoint` has every record. An exact fit stays behind, since a file proves nothing."""
    blobs = [checkpoint.state, *checkpoint.records.values()]
    if model.spec.behavior != "varying" or not accepted or sum(map(len, blobs)) > MOST_FIT_BYTES:
        return None
    blobs = [checkpoint.state, *(checkpoint.records[id_] for id_ in accepted)]
    state, *records = (base64.b64encode(blob).decode() for blob in blobs)
    return SavedFit(digest=_digest(model, accepted, blobs), state=state, records=records)


def _updates(archive: Archive, accepted: Collection[int]) -> list[list[int]]:
    """The ids in the groups in which they joined the exported fit, if those are few.

    The rivals that an integer fit finds depend on the groups, and its costs on the rivals.
    """
    joined: dict[int, int] = {}
    for before, entry in itertools.pairwise(archive.history):
        if entry.cause == "edit" and entry.cost != before.cost:  # It fitted all at once.
            joined.clear()
        elif entry.cause == "experiments":
            joined |= dict.fromkeys(entry.subjects, entry.version)
    groups: dict[int, list[int]] = {}
    for id_ in accepted:
        groups.setdefault(joined.get(id_, 0), []).append(id_)
    return [groups[at] for at in sorted(groups)] if len(groups) <= MOST_REPLAYED else []


def _restored(
    fit: SavedFit,
    model: CompiledModel,
    accepted: Accepted,
    experiments: Mapping[int, solvers.Experiment],
) -> tuple[solvers.Learner, dict[int, bytes]]:
    state, *blobs = (base64.b64decode(text, validate=True) for text in (fit.state, *fit.records))
    if fit.digest != _digest(model, accepted, [state, *blobs]):
        raise ValueError("the fit is that of another model or of other data")
    records, learner = dict(zip(accepted, blobs, strict=True)), model.learner()
    learner.adopt(state, {id_: (experiments[id_], blob) for id_, blob in records.items()})
    return learner, records


def _digest(model: CompiledModel, accepted: Accepted, blobs: list[bytes]) -> str:
    """Of values and not of their spelling, so that it outlives a tool that rewrites the JSON."""
    fields = model.spec.model_dump(exclude=NO_REFIT | {"time_limit"}, exclude_defaults=True)
    named = [fields, _order_of(model).model_dump(), list(accepted)]
    parts = [orjson.dumps(named, option=orjson.OPT_SORT_KEYS), *blobs]
    for conditions, samples in accepted.values():
        for array in (conditions.inputs, conditions.rows, samples):
            parts.append(np.nan_to_num(array + 0.0, nan=np.inf).astype("<f8").tobytes())
        parts += [conditions.stored] if conditions.program else []
        parts += [orjson.dumps(conditions.trip.fields)] if conditions.trip else []
        parts += [conditions.decider.encode()] if conditions.decider else []
    return hashlib.sha256(b"".join(hashlib.sha256(part).digest() for part in parts)).hexdigest()


def _check_order(archive: Archive) -> None:
    ids, versions = [e.id for e in archive.experiments], [e.version for e in archive.history]
    statuses = [change.status for change in archive.changes]
    waiting = [(each.id, each.status) for each in archive.experiments if each.status != "accepted"]
    brought = [
        (id_, change.status)
        for change in archive.changes
        if change.kind == "experiments"
        for id_ in change.experiments
    ]
    for holds, rule in (
        (ids == sorted(set(ids)), "experiments: their ids must rise"),
        (versions == sorted(set(versions)), "history: the versions must rise"),
        (statuses == sorted(statuses, reverse=True), "changes: the pending ones must come last"),
        (
            waiting == sorted(brought),
            "changes: they must list exactly the experiments not accepted",
        ),
    ):
        if not holds:
            raise BadInput(f"{rule}; import the file as it was exported")
