"""Clients that leave, stall or ask too much, and the others who must not notice."""

import contextlib
import socket

import pytest

from benchmarks.server import until
from benchmarks.traffic import shopper
from tests.support import Remote, market, metric, ok, refused, some_visits, tea

BODY = 20_000


@pytest.fixture(scope="module")
def server(start):
    return start(
        INVLP_WORKERS="2",
        INVLP_MAX_WAITING="6",
        INVLP_UPLOAD_SECONDS="2",
        INVLP_MAX_BODY_BYTES=str(BODY),
        INVLP_MAX_IMPORT_BYTES=str(BODY),
    )


@pytest.fixture(scope="module")
def client(server):
    with server.client(strict=False) as connected:
        yield connected


@contextlib.contextmanager
def requests(client, lines, headers="", body=b""):
    """Connections that have each sent a request, and leave at the end."""
    with contextlib.ExitStack() as stack:
        address = client.base_url.host, client.base_url.port
        connections = [stack.enter_context(socket.create_connection(address, 60)) for _ in lines]
        for connection, line in zip(connections, lines, strict=True):
            connection.sendall(
                f"{line} HTTP/1.1\r\nHost: localhost\r\n{headers}\r\n".encode() + body
            )
        yield connections


def slow(model, seed):
    return f"{model.path}/suggest?strategy=asp&candidates=10000&exact=true&seconds=60&seed={seed}"


def started(client):
    return metric(client, "invlp_questions_total")


def left(client):
    return metric(client, "invlp_requests_total", status="499")


def ended(client):
    return metric(client, "invlp_workers_ended_total", cause="abandoned")


@pytest.fixture
def heavy(client, name):
    return Remote.create(client, shopper(f"{name}-heavy", 40), *some_visits(2, 40))


def test_one_model_holds_half_the_workers_and_only_while_its_clients_stay(client, heavy, name):
    before = started(client), left(client), ended(client)
    with requests(client, [f"GET {slow(heavy, seed)}" for seed in range(8)]):
        until(lambda: started(client) == before[0] + 2)
        other = Remote.create(client, market(name))
        assert other.tell(tea(2), suggest=True)["suggestion"]["version"] == 1
        assert started(client) == before[0] + 3
        refused(heavy.ask("cone"), 429, "queue_full")
    until(lambda: left(client) == before[1] + 8 and ended(client) >= before[2] + 2, 30)
    assert heavy.get("suggest", strategy="random")["version"] == 2


def test_a_post_answers_within_its_wait_though_its_suggestion_cannot(client, heavy):
    before = started(client)
    with requests(client, [f"GET {slow(heavy, seed)}" for seed in range(2)]):
        until(lambda: started(client) == before + 2)
        answer = heavy.tell(some_visits(1, 40)[0], suggest=True, wait=3)
    assert (answer["estimate"]["experiments"], answer["suggestion"]) == (3, None)
    assert (
        "`wait`" in next(w for w in answer["warnings"] if w["code"] == "no_suggestion")["message"]
    )


def test_an_answer_that_two_await_survives_the_first_leaving(client, heavy):
    before = started(client), left(client)
    with requests(client, [f"GET {slow(heavy, seed)}" for seed in range(2)]) as blockers:
        until(lambda: started(client) == before[0] + 2)
        with requests(client, [f"GET {heavy.path}/suggest"] * 2) as (leaving, staying):
            heavy.get("experiments")  # By now both have looked for a stored answer.
            leaving.close()
            until(lambda: left(client) == before[1] + 1)
            blockers[0].close()
            assert staying.recv(12) == b"HTTP/1.1 200"
    assert started(client) == before[0] + 3


def test_uploads_that_stall_or_trickle_give_their_room_back(client, name):
    headers, most = f"Content-Length: {BODY}\r\n", b" " * (BODY - 100)
    with requests(client, ["POST /models"] * 2, headers, most) as (stalled, trickling):
        with requests(client, ["GET /readyz"]) as (later,):
            later.recv(1)  # So the two have been read.
        refused(client.post("/models", content=b" " * 500), 429)
        trickling.settimeout(0.2)
        for _ in range(99):
            with contextlib.suppress(TimeoutError):
                if answer := trickling.recv(12):
                    break
            trickling.sendall(b" ")
        assert answer == b"HTTP/1.1 408"
        with stalled.makefile("rb") as closed:
            assert b'"code":"upload_stalled"' in closed.read()
        ok(client.post("/models", json=market(name, description="x" * 500)), 201)
