"""What an operator sees, backups, and a disk that fills."""

import contextlib
import json
import sqlite3
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from benchmarks.server import serve, until
from benchmarks.traffic import settled, shopper
from tests.support import (
    Remote,
    assert_same_result,
    coffee,
    invlp,
    market,
    metric,
    refused,
    some_visits,
    tea,
)

pytestmark = pytest.mark.slow


def test_metrics_count_requests_by_route_and_never_by_model(client, name):
    labels = {"route": "/models/{name}/experiments", "method": "POST", "status": "201"}
    before = metric(client, "invlp_requests_total", **labels)
    Remote.create(client, market(name), tea(2), tea(3))
    assert metric(client, "invlp_requests_total", **labels) == before + 2
    assert name not in client.get("/metrics").text


def test_the_log_is_json_with_request_ids_and_without_the_chatter_of_cbc(server, client, name):
    model = Remote.create(client, market(name, method="kkt"), coffee(2))
    response = model.post("experiments", tea(3), {"X-Request-ID": name}, suggest=False)
    assert response.headers["x-request-id"] == name
    assert model.ask("estimate").headers["x-request-id"] != name

    def logged():
        lines = map(json.loads, server.log.read_text().split("\n")[:-1])
        return [line for line in lines if line.get("request_id") == name]

    (line,) = until(logged)
    assert (line["path"], line["status"]) == (f"{model.path}/experiments", 201)


def test_a_backup_taken_during_posts_can_be_served(server, client, name, tmp_path):
    visits, file = some_visits(40), tmp_path / "copy.db"
    model = Remote.create(client, shopper(name), *visits[:3])
    with ThreadPoolExecutor() as threads:
        backup = threads.submit(invlp, "backup", str(file), "--database", server.database)
        for visit in visits[3:]:
            model.tell(visit)
    assert backup.result()[0] == 0
    with serve(INVLP_DATABASE=f"sqlite:///{file}") as restored, restored.client() as there:
        count = settled(there, name)["experiments"]
        assert count >= 3
        calm = Remote.create(client, shopper(f"{name}-calm"), *visits[:count])
        assert_same_result(Remote(there, name), calm)


def test_a_full_disk_gives_503_and_damages_nothing(start):
    """No file of the server may grow, which SQLite meets as it does a full disk."""
    server = start()
    file, process = server.database.removeprefix("sqlite:///"), psutil.Process(server.pid)
    with server.client(strict=False) as client:
        model = Remote.create(client, market("shop"), tea(2))
        before, (soft, hard) = model.get(), process.rlimit(psutil.RLIMIT_FSIZE)
        process.rlimit(psutil.RLIMIT_FSIZE, (0, hard))
        for response in (
            model.post("experiments", coffee(3)),
            client.post("/models", json=market("other")),
            client.delete(model.path),
            client.get("/readyz"),
        ):
            refused(response, 503, "unavailable")
            assert "retry-after" in response.headers
        assert (model.get(), model.get("suggest")["version"]) == (before, 1)
        assert client.get("/healthz").status_code == 200

        process.rlimit(psutil.RLIMIT_FSIZE, (soft, hard))
        assert client.get("/readyz").status_code == 200
        assert model.tell(coffee(3))["estimate"]["experiments"] == 2
    with contextlib.closing(sqlite3.connect(file)) as database:
        assert database.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        assert database.execute("PRAGMA journal_mode").fetchall() == [("wal",)]


@pytest.mark.parametrize(
    ("arguments", "env", "word"),
    [
        (["serve"], {"INVLP_MAX_SAMPLES": "many"}, "INVLP_MAX_SAMPLES"),
        (["backup", "nowhere/copy.db", "--database", "mysql://x"], {}, "sqlite:///"),
    ],
)
def test_a_bad_setting_is_one_line_that_names_it(arguments, env, word):
    status, output = invlp(*arguments, **env)
    assert (status, output.count("\n"), word in output) == (1, 1, True)
