"""Input past the default limits is refused by a service that has little memory to spend."""

import io
import json
import zipfile

import psutil
import pytest

from benchmarks.server import serve
from invlp.files.reports import XLSX
from invlp.limits import MIB, Limits
from tests.support import Remote, market, metric, refused, tea

LIMITS = Limits()


@pytest.fixture(scope="module")
def model():
    with serve(INVLP_WORKER_MEMORY_MB="700") as server, server.client(strict=False) as client:
        model = Remote.create(client, market("shop"), tea(2))
        process = psutil.Process(server.pid)
        process.rlimit(psutil.RLIMIT_DATA, (process.memory_info().data + 350 * MIB,) * 2)
        yield model


def too_large(model, path, content, limit, media_type="application/json"):
    content = json.dumps(content) if isinstance(content, dict) else content
    response = model.client.post(path, content=content, headers={"Content-Type": media_type})
    refused(response, 413, "too_large", limit)
    assert metric(model.client, "invlp_workers_ended_total", cause="out_of_memory") == 0
    assert model.get()["experiments"] == 1


def test_a_body_is_cut_off_at_its_limit_whether_or_not_it_states_its_length(model):
    endless = (b" " * MIB for _ in range(2 * LIMITS.max_body_bytes // MIB))
    too_large(model, "/models", endless, "INVLP_MAX_BODY_BYTES")
    too_large(model, "/models", b" " * (LIMITS.max_body_bytes + 1), "INVLP_MAX_BODY_BYTES")


def test_deep_nesting_is_refused_but_brackets_in_a_text_are_not(model, name):
    too_large(model, "/models", b"[" * 100_000, "INVLP_MAX_NESTING")
    Remote.create(model.client, market(name, description='\\"[{,' * 100 + "\\"))


def test_values_are_counted_before_they_are_built(model):
    body = b'{"observations":[' + b"[]," * 16_000_000 + b"[]]}"
    too_large(model, f"{model.path}/experiments", body, "INVLP_MAX_VALUES")


def test_the_size_of_a_model_is_limited(model):
    def names(count):
        return [f"x{j}" for j in range(count)]

    too_large(model, "/models", market("m", variables=names(500_000)), "INVLP_MAX_VARIABLES")
    sparse = [{"coefficients": {"x0": 1}, "upper": 1}] * 20_000
    wide = market("m", variables=names(LIMITS.max_variables), constraints=sparse)
    too_large(model, "/models", wide, "INVLP_MAX_CELLS")
    too_large(model, "/models", market("m", time_limit=1e6), "INVLP_MAX_TIME_LIMIT")


def test_samples_experiments_and_candidates_are_limited(model):
    many = tea(2) | {"observations": [[3, 0]] * (LIMITS.max_samples + 1)}
    too_large(model, f"{model.path}/experiments", many, "INVLP_MAX_SAMPLES")
    batch = f"{model.path}/experiments/batch"
    too_large(model, batch, {"experiments": [many]}, "INVLP_MAX_SAMPLES")
    too_large(model, batch, {"experiments": [{}] * 500_000}, "INVLP_MAX_EXPERIMENTS")
    candidates = {"candidates": [{"inputs": {"price": 2}}] * (LIMITS.max_candidates + 1)}
    too_large(model, f"{model.path}/suggest", candidates, "INVLP_MAX_CANDIDATES")
    refused(model.ask("suggest", candidates=10**9), 413, "too_large", "INVLP_MAX_CANDIDATES")


def test_a_small_workbook_that_unpacks_to_a_huge_one_is_not_unpacked(model):
    file = io.BytesIO(model.ask("table", format="xlsx").content)
    with (
        zipfile.ZipFile(file, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/worksheets/sheet2.xml", "w") as sheet,
    ):
        for _ in range(LIMITS.max_unpacked_bytes // MIB + 1):
            sheet.write(b" " * MIB)
    too_large(model, f"{model.path}/experiments/batch", file.getvalue(), "unpacks", XLSX)


def test_a_limit_can_be_set(start):
    with start(INVLP_MAX_NONZEROS="2").client(strict=False) as client:
        model = Remote.create(client, market("shop"), tea(2))
        rows = tea(2) | {"A": [[1, 1], [1, 0]], "b": [9, 9]}
        too_large(model, f"{model.path}/experiments", rows, "INVLP_MAX_NONZEROS")
        dense = market("m", constraints=[{"coefficients": {"tea": 1, "coffee": 1}, "upper": 1}] * 2)
        too_large(model, "/models", dense, "INVLP_MAX_NONZEROS")
