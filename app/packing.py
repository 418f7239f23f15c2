"""Models and experiments as they are stored: JSON, and arrays of little-endian doubles."""

import functools
from dataclasses import replace
from datetime import datetime

import numpy as np
import orjson

import solvers
from invlp.core.admission import details
from invlp.core.compiled import CompiledModel, Conditions
from invlp.core.names import Floats
from invlp.limits import Limits
from invlp.schemas import ExperimentBody, ModelSpec, ProgramSpec
from storage.records import ExperimentData


def pack(array: Floats) -> bytes:
    return array.astype("<f8").tobytes()


def unpack(packed: bytes, *shape: int) -> Floats:
    return np.frombuffer(packed, dtype="<f8").reshape(shape or -1)


def pack_model(model: CompiledModel) -> bytes:
    return model.spec.model_dump_json().encode()


@functools.lru_cache(maxsize=8)
def unpack_model(spec: bytes, limits: Limits) -> CompiledModel:
    return CompiledModel(ModelSpec.model_validate(orjson.loads(spec)), limits, new=False)


def pack_experiment(
    model: CompiledModel,
    conditions: Conditions,
    samples: Floats,
    body: ExperimentBody,
    created_at: datetime,
) -> ExperimentData:
    return ExperimentData(
        len(samples),
        details(model, conditions, body, created_at),
        pack(conditions.inputs),
        conditions.stored,
        pack(samples),
        None if body.decider is None else body.decider.encode(),
    )


def unpack_conditions(model: CompiledModel, inputs: bytes, rows: bytes) -> Conditions:
    """Where an experiment has a program of its own, its JSON is stored in place of the rows."""
    if model.spec.own_programs:
        return model.own(ProgramSpec.model_validate_json(rows))
    return Conditions(unpack(inputs), unpack(rows, -1, len(model.variables) + 1))


def unpack_arrays(model: CompiledModel, data: ExperimentData) -> tuple[Conditions, Floats]:
    if model.network:
        return model.of_trip(orjson.loads(data.details))
    conditions = unpack_conditions(model, data.inputs, data.rows)
    conditions = conditions.at(orjson.loads(data.details)["observed_at"])
    if data.decider is not None:
        conditions = replace(conditions, decider=data.decider.decode())
    return conditions, unpack(data.samples, data.sample_count, -1)


def unpack_experiment(model: CompiledModel, data: ExperimentData) -> solvers.Experiment:
    return model.experiment(*unpack_arrays(model, data))
