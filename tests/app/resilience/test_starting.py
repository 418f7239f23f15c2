"""Workers in a user's own folder, and workers that cannot start."""

import contextlib
import shutil

import psutil
import pytest

from benchmarks.server import ROOT, alive, serve, until
from benchmarks.traffic import settled
from tests.support import Remote, market, metric, ok, refused, tea

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    """With modules of the user's own, a temporary folder, and `site` on the path."""
    folder = tmp_path_factory.mktemp("home")
    for module in ("app", "storage", "solvers", "numpy", "socket"):
        (folder / f"{module}.py").write_text(f"open('{module}.ran', 'w')\n")
    for name in ("tmp", "site"):
        (folder / name).mkdir()
    return folder


@pytest.fixture(scope="module")
def server(home):
    env = {"TMPDIR": str(home / "tmp"), "PYTHONPATH": str(home / "site"), "INVLP_ATTEMPTS": "1"}
    with serve(home, **env) as running:
        yield running


@pytest.fixture(scope="module")
def client(server):
    with server.client(strict=False) as connected:
        yield connected


def kill(processes):
    for process in processes:
        with contextlib.suppress(psutil.NoSuchProcess):
            process.kill()
    until(lambda: not any(map(alive, processes)))


def test_modules_in_the_working_folder_are_not_run(home, client, name):
    assert Remote.create(client, market(name), tea(2)).get()["experiments"] == 1
    assert list(home.glob("*.ran")) == []


def test_workers_start_and_read_files_after_the_temporary_folder_is_gone(home, server, client):
    def upload(name):
        program = (ROOT / "examples/planner/mills.lp").read_bytes()
        query = {"name": name, "filename": "mills.lp"}
        return ok(client.post("/models/upload", params=query, content=program), 201)["name"]

    upload("before")
    shutil.rmtree(home / "tmp")
    assert upload("same-worker") == "same-worker"
    kill(server.workers())
    assert upload("new-worker") == "new-worker"


def test_a_broken_installation_is_reported_and_costs_no_change(home, server, client, name):
    model, library = Remote.create(client, market(name), tea(2), tea(3)), home / "site/highspy.py"
    library.write_text("raise ImportError('half an upgrade')")
    kill(server.descendants())
    refused(client.get("/readyz"), 503, "no_worker")
    ok(client.delete(f"{model.path}/experiments/1", params={"wait": 0}), 202)

    first, second = until(lambda: len(found := server.lines("a worker could")) > 1 and found)[:2]
    assert (first["cause"], "highspy.py" in first["exception"]) == (
        "ImportError: half an upgrade",
        True,
    )
    assert second["pause"] == 2 * first["pause"]
    refused(model.post("experiments", tea(2)), 503, "no_worker")
    assert (client.get("/healthz").status_code, model.get()["pending"]) == (200, 1)
    assert metric(client, "invlp_workers_ended_total", cause="failed_to_start") >= 2

    library.unlink()
    assert settled(client, name)["experiments"] == 1
    assert client.get("/readyz").status_code == 200
    assert {each["status"] for each in model.get("changes")["changes"]} == {"applied"}
