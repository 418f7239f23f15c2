"""Models and experiments as they are stored: JSON, and arrays of little-endian doubles."""

import functools
from datetime import datetime

import numpy as np
import orjson

import solvers
from invlp.core.admission import details
from invlp.core.compiled import CompiledModel, Conditions
from invlp.core.names import Floats
from invlp.limits import Limits
from invlp.schemas import ExperimentBody, ModelSpec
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
        pack(conditions.rows),
        pack(samples),
    )


def unpack_arrays(model: CompiledModel, data: ExperimentData) -> tuple[Conditions, Floats]:
    n = len(model.variables)
    conditions = Conditions(unpack(data.inputs), unpack(data.rows, -1, n + 1))
    return conditions, unpack(data.samples, -1, n)


def unpack_experiment(model: CompiledModel, data: ExperimentData) -> solvers.Experiment:
    return model.experiment(*unpack_arrays(model, data))
