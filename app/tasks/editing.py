"""A model's edit, worked out in full before anything is stored."""

from collections.abc import Mapping, Set

import orjson

from app import packing
from app.tasks import updates
from app.tasks.cache import CachedModel
from app.tasks.intake import Upload
from invlp.answers import history
from invlp.core.compiled import errors_at
from invlp.core.editing import Edit
from invlp.errors import BadInput
from invlp.limits import Limits
from invlp.schemas import Notice, PriorSpec, parse_json
from storage.records import ChangeRow, EditedModel, ExperimentData

MERGE_PATCH = "application/merge-patch+json"


def edited_spec(spec: bytes, body: Upload, limits: Limits) -> tuple[bytes, bool, list[Notice]]:
    """The new model, whether it must be fitted again, and the doubts about it."""
    edit = _edit(spec, body, limits)
    edit.new.check()
    return packing.pack_model(edit.new), edit.refits, edit.new.warnings


def refit(
    spec: bytes,
    body: Upload,
    limits: Limits,
    stored: Mapping[int, ExperimentData],
    accepted: Set[int],
    set_aside: list[ChangeRow],
) -> tuple[EditedModel, list[Notice]]:
    edit, data = _edit(spec, body, limits), {}
    before = {id_: packing.unpack_arrays(edit.old, old) for id_, old in stored.items()}
    model, (after, experiments, learner) = edit.new, edit.refit(before, accepted)
    for id_, (conditions, samples) in after.items():
        old = stored[id_]
        details = orjson.loads(old.details) | {"inputs": model.inputs.shown(conditions.inputs)}
        details |= conditions.trip.fields if conditions.trip else {}
        arrays = packing.pack(conditions.inputs), conditions.stored, packing.pack(samples)
        if (
            new := ExperimentData(len(samples), orjson.dumps(details), *arrays, old.decider)
        ) != old:
            data[id_] = new
    payloads = {change.id: _payload(edit, change) for change in set_aside if change.payload}
    cached = CachedModel(model, learner, 0, dict(experiments))
    solved = updates.report(cached, experiments, history.step("edit"), 0)
    edited = EditedModel(model.spec.name, packing.pack_model(model), solved, data, payloads)
    return edited, edit.warnings if stored else []


def _edit(spec: bytes, upload: Upload, limits: Limits) -> Edit:
    if not isinstance(patch := parse_json(upload.body, limits), dict):
        raise BadInput("the body: input should be an object with the fields to replace")
    return Edit(packing.unpack_model(spec, limits), patch, merge=upload.kind == MERGE_PATCH)


def _payload(edit: Edit, change: ChangeRow) -> bytes:
    """It may yet be retried."""
    assert change.payload is not None
    with errors_at(f"change {change.id}, which was set aside and can be discarded"):
        if change.kind == "prior":
            prior = PriorSpec.model_validate(orjson.loads(change.payload)["prior"])
            return packing.pack_model(edit.new.with_prior(edit.prior(prior)))
        if edit.old.spec.own_programs:
            return change.payload
        return packing.pack(
            edit.samples(packing.unpack(change.payload, -1, len(edit.old.variables)))
        )
