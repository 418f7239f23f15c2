"""Two replicas and two workers, while parts of the cluster fail."""

import contextlib
import itertools
import socket
import subprocess

import pytest
import redis
from sqlalchemy import event

from benchmarks.server import administer, alive, cluster_settings, serve, until, work
from benchmarks.traffic import settled, shopper
from storage import Database, Unreachable
from tests.support import (
    Remote,
    assert_same_result,
    events,
    invlp,
    long_repair,
    market,
    refused,
    solving,
    some_visits,
    tea,
    together,
)


class Redis:
    """On a spare port, because it gets killed."""

    def __init__(self):
        with socket.create_server(("127.0.0.1", 0)) as spare:
            self.port = spare.getsockname()[1]
        self.client = redis.Redis("127.0.0.1", self.port, retry=None)
        self.start()

    def start(self):
        command = ["redis-server", "--bind", "127.0.0.1", "--port", str(self.port), "--save", ""]
        self.process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
        until(self.answers)

    def answers(self):
        with contextlib.suppress(redis.ConnectionError):
            return self.client.ping()

    def listeners(self):
        return sum(each["cmd"] == "brpop" for each in self.client.client_list())

    def kill(self):
        self.process.kill()
        self.process.wait()


class Cluster:
    def __init__(self, stack):
        self.stack, self.redis = stack, Redis()
        stack.callback(self.redis.kill)
        self.env = stack.enter_context(cluster_settings()) | {
            "INVLP_BROKER": f"redis://127.0.0.1:{self.redis.port}",
            "INVLP_WORKERS": "1",
            "INVLP_LOG_LEVEL": "debug",
            "INVLP_LEASE_SECONDS": "2",
            "INVLP_IDLE_SECONDS": "0",
        }
        self.database = self.env["INVLP_DATABASE"].rpartition("/")[2]
        started = together(self.launch, [serve, serve, work, work])
        self.replicas, self.workers = started[:2], started[2:]
        self.clients = [self.connect(replica) for replica in self.replicas]

    def launch(self, command):
        return self.stack.enter_context(command(**self.env))

    def connect(self, replica):
        return self.stack.enter_context(replica.client(strict=False))

    def model(self, spec):
        """As each replica shows it."""
        Remote.create(self.clients[0], spec)
        return [Remote(client, spec["name"]) for client in self.clients]

    def owner(self, solver):
        return next(worker for worker in self.workers if solver in worker.workers())

    def cut_connections(self):
        administer(
            "SELECT pg_terminate_backend(pid) FROM pg_stat_activity "
            f"WHERE datname = '{self.database}'"
        )


@pytest.fixture(scope="module")
def cluster():
    with contextlib.ExitStack() as stack:
        yield Cluster(stack)


def assert_each_applied_once(model, labels):
    settled(model.client, model.name)
    stored = model.experiments()
    assert sorted(each["label"] for each in stored) == sorted(labels)
    history = model.get("history", prediction_error=False)["history"]
    assert [id_ for entry in history for id_ in entry["subjects"]] == [e["id"] for e in stored]


def labelled(count):
    return [visit | {"label": str(k)} for k, visit in enumerate(some_visits(count, noise=0.1))]


def test_processes_that_start_together_migrate_once(cluster):
    logs = [each.log.read_text() for each in (*cluster.replicas, *cluster.workers)]
    assert sum(log.count("migrated the database") for log in logs) == 1


def test_what_one_replica_is_told_the_other_shows_and_streams(cluster, name):
    here, there = cluster.model(market(name))
    with contextlib.closing(events(there)) as stream:
        assert next(stream)["id"] == "0"
        answer = here.tell(tea(2), headers={"Idempotency-Key": "1"}, suggest=True)
        assert answer["estimate"].items() <= next(stream)["data"].items()
    assert (there.get(), there.get("suggest")) == (answer["estimate"], answer["suggestion"])
    assert there.tell(tea(2), headers={"Idempotency-Key": "1"}, suggest=True) == answer


def test_posts_to_both_replicas_are_applied_in_one_order(cluster, name):
    sides, visits = cluster.model(shopper(name)), labelled(32)
    together(lambda k: [sides[k % 2].tell(visit) for visit in visits[k::8]], range(8))
    assert_each_applied_once(sides[0], [visit["label"] for visit in visits])
    calm, _ = cluster.model(shopper(f"{name}-calm"))
    calm.batch([visits[int(each["label"])] for each in sides[0].experiments()])
    assert_same_result(sides[1], calm)


def test_a_post_does_not_wait_for_the_worker_that_holds_its_model(cluster, name):
    model, _ = cluster.model(market(name))
    for worker in cluster.workers * 2:
        model.tell(tea(2))
        with worker.frozen():
            model.tell(tea(3))
    assert model.get()["experiments"] == 8


def test_the_work_of_a_worker_killed_in_mid_solve_is_taken_over(cluster, name):
    model = long_repair(cluster.clients[0], name, time_limit=2)
    solver = solving(*cluster.workers)
    victim = cluster.owner(solver)
    victim.kill()
    estimate = settled(model.client, name)
    cluster.workers[cluster.workers.index(victim)] = cluster.launch(work)
    assert (estimate["version"], estimate["experiments"], alive(solver)) == (1, 60, False)


def test_a_worker_that_wakes_after_its_claim_was_taken_commits_nothing(cluster, name):
    model = long_repair(cluster.clients[0], name, time_limit=2)
    sleeper = cluster.owner(solving(*cluster.workers))
    with sleeper.frozen():
        taken_over = settled(model.client, name)
    sleeper.await_line("dropped work")
    assert (model.get(), taken_over["version"]) == (taken_over, 1)


def test_what_a_killed_replica_acknowledged_is_applied(cluster, name):
    (here, there), visits = cluster.model(shopper(name)), labelled(10)
    with cluster.workers[0].frozen(), cluster.workers[1].frozen():
        for visit in visits:
            here.tell(visit, 202, {"Idempotency-Key": visit["label"]}, wait=0)
        cluster.replicas[0].kill()
    there.tell(visits[-1], headers={"Idempotency-Key": "9"})
    cluster.replicas[0] = cluster.launch(serve)
    cluster.clients[0] = cluster.connect(cluster.replicas[0])
    assert_each_applied_once(there, [visit["label"] for visit in visits])


def test_lost_and_repeated_messages_and_an_empty_redis_change_nothing(cluster, name):
    (here, there), visits = cluster.model(shopper(name)), labelled(8)
    queue = f"{cluster.env['INVLP_BROKER_PREFIX']}:wake"
    with cluster.workers[0].frozen(), cluster.workers[1].frozen():
        for visit in visits[:4]:
            here.tell(visit, 202, wait=0)
        message = until(lambda: cluster.redis.client.lindex(queue, 0))
        cluster.redis.kill()
    there.tell(visits[4])
    cluster.redis.start()
    until(lambda: cluster.redis.listeners() == 2)
    cluster.redis.client.lpush(queue, *[message] * 20)
    for visit in visits[5:]:
        here.tell(visit)
    until(lambda: cluster.redis.client.llen(queue) == 0)
    assert_each_applied_once(there, [visit["label"] for visit in visits])


def test_connections_cut_again_and_again_lose_and_double_nothing(cluster, name):
    sides, visits = cluster.model(shopper(name)), labelled(24)

    def insist(visit):
        for side in itertools.cycle(sides):
            response = side.post("experiments", visit, {"Idempotency-Key": visit["label"]}, wait=0)
            if response.status_code in (201, 202):
                return
            refused(response, 503, "unavailable")

    def post_and_cut(share):
        for k, visit in enumerate(share):
            insist(visit)
            if k % 2:
                cluster.cut_connections()

    together(post_and_cut, [visits[k::4] for k in range(4)])
    assert_each_applied_once(sides[1], [visit["label"] for visit in visits])


def test_connections_that_die_as_they_are_made_count_as_an_outage(cluster):
    def end(connection, _):
        administer(f"SELECT pg_terminate_backend({connection.info.backend_pid}, 10000)")

    with contextlib.closing(Database(cluster.env["INVLP_DATABASE"])) as database:
        with database.read_one() as tx:
            event.listen(tx.engine.pool, "connect", end)
            tx.invalidate()
        with pytest.raises(Unreachable), database.read_one():
            pass


def test_an_unreachable_database_gives_503_until_it_is_back(cluster, name):
    model, _ = cluster.model(market(name))
    administer(f"ALTER DATABASE {cluster.database} ALLOW_CONNECTIONS false")
    try:
        cluster.cut_connections()
        until(lambda: model.client.get("/readyz").status_code == 503)
        refused(model.post("experiments", tea(2)), 503, "unavailable")
        refused(model.ask("estimate"), 503, "unavailable")
        assert model.client.get("/healthz").status_code == 200
    finally:
        administer(f"ALTER DATABASE {cluster.database} ALLOW_CONNECTIONS true")
    assert model.tell(tea(2))["estimate"]["experiments"] == 1


def test_models_move_from_sqlite_by_export_or_all_by_one_command(cluster, name, tmp_path):
    source, client = f"sqlite:///{tmp_path}/invlp.db", cluster.clients[0]
    names, (*visits, later) = [f"{name}-a", f"{name}-b"], some_visits(7, noise=0.4)
    with serve(INVLP_DATABASE=source) as embedded, embedded.client() as local:
        models = [Remote.create(local, shopper(each), *visits) for each in names]
        estimates = [model.get() for model in models]
        client.post("/models/import", params={"name": name}, json=models[0].get("export"))
        assert_same_result(Remote(client, name), models[0])
    status, output = invlp("move", cluster.env["INVLP_DATABASE"], "--database", source)
    assert (status, "2 models" in output) == (0, True), output
    assert [Remote(client, each).get() for each in names] == estimates
    moved, imported = Remote(client, names[0]), Remote(client, name)
    for model in (moved, imported):
        model.tell(later)
    assert_same_result(moved, imported)


def test_sigterm_lets_a_worker_finish_its_update(cluster, name):
    model = long_repair(cluster.clients[0], name, time_limit=2)
    leaving = cluster.owner(solving(*cluster.workers))
    (other,) = set(cluster.workers) - {leaving}
    with other.frozen():
        assert leaving.stop() == 0
        assert model.get()["experiments"] == 60
    cluster.workers = [other, cluster.launch(work)]


def test_on_postgresql_without_a_broker_a_replica_applies_updates_itself(name):
    with (
        cluster_settings() as env,
        serve(INVLP_DATABASE=env["INVLP_DATABASE"]) as replica,
        replica.client() as client,
    ):
        assert Remote.create(client, market(name), tea(2)).vertices().tolist() == [[3, 0]]
