"""One replica and its workers: a worker that is broken, metrics, and a read-only database."""

import httpx
import pytest

from benchmarks.server import administer, cluster_settings, serve, until, work
from benchmarks.traffic import settled, shopper
from tests.support import Remote, coffee, market, metric, ok, refused, some_visits, tea


@pytest.fixture(scope="module")
def env():
    with cluster_settings() as settings:
        yield settings | {"INVLP_METRICS_PORT": "0", "INVLP_API_KEY": "key", "INVLP_ATTEMPTS": "1"}


@pytest.fixture(scope="module")
def client(env):
    with (
        serve(**env) as replica,
        replica.client(strict=False, headers={"Authorization": "Bearer key"}) as connected,
    ):
        yield connected


def monitor(worker, client):
    url = worker.await_line("serving metrics")["url"]
    return httpx.Client(base_url=url, headers=client.headers, timeout=60, trust_env=False)


def test_a_broken_worker_sets_nothing_aside_and_a_sound_one_counts_its_updates(env, client, name):
    model = Remote.create(client, shopper(name))
    with work(**env, INVLP_WORKER_MEMORY_MB="20") as broken, monitor(broken, client) as watched:
        for visit in some_visits(20):
            model.tell(visit, 202, wait=0)
        assert "INVLP_WORKER_MEMORY_MB" in broken.await_line("a worker could not start")["cause"]
        refused(watched.get("/readyz"), 503, "no_worker")
        assert metric(watched, "invlp_pending_changes") == 20

        with work(**env) as sound, monitor(sound, client) as other:
            assert settled(client, name)["experiments"] == 20
            until(lambda: metric(other, "invlp_updates_total", outcome="applied") == 20)
            assert other.get("/readyz").status_code == 200
            refused(other.get("/metrics", headers={"Authorization": ""}), 401)
        assert metric(watched, "invlp_updates_total") == 0


def test_a_retry_waits_for_a_retraction_that_is_ahead_of_it(client, name):
    archive = Remote.create(client, market(f"{name}-empty")).get("export")
    stored = tea(2, id=1, status="set_aside", created_at=archive["created_at"])
    aside = {"kind": "experiments", "status": "set_aside", "experiments": [1]}
    archive |= {"experiments": [stored], "changes": [aside]}
    ok(client.post("/models/import", params={"name": name}, json=archive), 201)
    model = Remote(client, name)
    ok(client.delete(f"{model.path}/experiments/1", params={"wait": 0}), 202)
    refused(model.post("changes/1/retry", None), 409, "retracted", "change 2")
    model.delete()


def test_a_read_only_database_is_read_refuses_writes_and_recovers(env, client, name):
    database = env["INVLP_DATABASE"].rpartition("/")[2]
    with work(**env):
        model = Remote.create(client, market(name), tea(2))
        before = model.get()
        administer(f"ALTER DATABASE {database} SET default_transaction_read_only = on")
        administer(
            "SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity "
            f"WHERE datname = '{database}'"
        )
        for response in (
            client.get("/readyz"),
            model.post("experiments", coffee(3)),
            client.post("/models", json=market("other")),
            client.delete(model.path),
        ):
            refused(response, 503, "unavailable", "read-only")
        assert model.get() == before
        for route in ("suggest", "cone", "solutions", "history", "experiments", "export"):
            assert model.ask(route).status_code == 200, route
        assert model.post("predict", {"inputs": {"price": 1}}).status_code == 200

        # The sessions that are open stay read-only, and nobody ends them this time.
        administer(f"ALTER DATABASE {database} RESET default_transaction_read_only")
        until(lambda: client.get("/readyz").status_code == 200)
        assert model.tell(coffee(3))["estimate"]["experiments"] == 2
