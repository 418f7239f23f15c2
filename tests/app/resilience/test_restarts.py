"""Whatever ends the server, the next one has everything."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from benchmarks import crashes
from benchmarks.server import alive, serve, until
from benchmarks.traffic import shopper
from tests.support import (
    Remote,
    assert_same_result,
    events,
    invlp,
    long_repair,
    metric,
    solving,
    some_visits,
)

pytestmark = pytest.mark.slow


def test_kill_9_during_posts_loses_nothing_and_doubles_nothing():
    counts = crashes.survive(kills=3)
    faults = {key: counts[key] for key in ("lost", "doubled", "orphans", "unlike_undisturbed")}
    assert faults == dict.fromkeys(faults, 0)
    assert counts["acknowledged"] >= 5


def test_a_restart_solves_nothing_and_goes_on_where_the_killed_server_was(tmp_path):
    env = {"INVLP_DATABASE": f"sqlite:///{tmp_path}/invlp.db"}
    visits = some_visits(10, noise=0.4)
    with serve(**env) as server, server.client() as client:
        model = Remote.create(client, shopper("shop"), *visits[:6])
        before = model.get(), model.get("suggest"), model.experiments()
        long_repair(client, "busy")
        solving(server)
        family = server.descendants()
        server.kill()
    until(lambda: not any(map(alive, family)), 20)

    with serve(**env) as server, server.client() as client:
        model, busy = Remote(client, "shop"), Remote(client, "busy")
        assert len(busy.experiments()) == 60
        busy.delete()
        assert (model.get(), model.get("suggest"), model.experiments()) == before
        assert metric(client, "invlp_updates_total") == 0
        assert metric(client, "invlp_questions_total") == 0
        for visit in visits[6:]:
            model.tell(visit)
        assert_same_result(model, Remote.create(client, shopper("calm"), *visits))


def test_sigterm_answers_the_posts_in_hand_and_leaves_no_process():
    with serve() as server, server.client() as client, ThreadPoolExecutor() as threads:
        model = Remote.create(client, shopper("busy", 25, time_limit=1.5))
        stream = events(model)
        assert next(stream)["id"] == "0"
        posting = threads.submit(model.batch, some_visits(60, 25, fickle=True))
        until(lambda: model.get()["pending"])
        family = server.descendants()
        assert server.stop() == 0
        assert posting.result()["estimate"]["experiments"] == 60
        assert list(stream) == []
    until(lambda: not any(map(alive, family)), 20)


def test_a_second_server_on_the_same_file_refuses_to_start(server, client):
    status, output = invlp("serve", "--port", "0", "--database", server.database)
    assert (status, output.count("\n")) == (1, 1)
    assert "another invlp process" in output
    assert client.get("/readyz").status_code == 200
