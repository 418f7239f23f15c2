"""The client against servers that are not invlp, or that stand before it."""

import contextlib
import http.server
import os
import shutil
import ssl
import subprocess
import sys
import threading
import time

import pytest

import invlp
from tests.support import market

JSON, HTML = {"Content-Type": "application/json"}, {"Content-Type": "text/html"}
EMPTY = 200, JSON, b'{"models": [], "next": null}'


@pytest.fixture(autouse=True)
def plain_environment(monkeypatch):
    for name in list(os.environ):
        if name.upper().endswith("_PROXY") or name.startswith("SSL_CERT"):
            monkeypatch.delenv(name)


@pytest.fixture
def serve():
    """Starts a server that gives these answers in turn, and the last one from then on."""

    class Handler(http.server.BaseHTTPRequestHandler):
        def answer(self):
            body = self.rfile.read(int(self.headers.get("content-length", 0)))
            seen, answers = self.server.seen, self.server.answers
            status, headers, content = answers[min(len(seen), len(answers) - 1)]
            seen.append((self.command, self.path, self.headers.get("authorization"), body))
            self.send_response_only(status)
            for name, value in (headers | {"Content-Length": len(content)}).items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(content)

        do_GET = do_POST = do_PATCH = do_DELETE = do_CONNECT = answer  # noqa: N815

    with contextlib.ExitStack() as stack:

        def start(*answers, context=None):
            server = stack.enter_context(http.server.HTTPServer(("127.0.0.1", 0), Handler))
            if context:
                server.socket = context.wrap_socket(server.socket, server_side=True)
            server.answers, server.seen = answers, []
            server.url = f"http{'s' * bool(context)}://127.0.0.1:{server.server_port}"
            threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
            stack.callback(server.shutdown)
            return server

        yield start


@pytest.mark.parametrize(
    "answer",
    [
        (200, HTML, b"<html>Sign in</html>"),
        (200, JSON, b"<html>Sign in</html>"),
        (200, JSON, b'{"status": "ok", "name": "gateway"}'),
        (200, JSON, b"[]"),
        (200, {}, b""),
        (200, {"Content-Type": "text/plain"}, b"\xff welcome"),
        (200, {"Content-Encoding": "gzip"}, b"not packed"),
        (404, HTML, b"<html>Not found</html>"),
        (400, {"Content-Type": "application/problem+json"}, b'{"title": "Bad"}'),
        (500, {"Content-Type": "application/problem+json"}, b"<html>"),
        (302, {"Location": "/again"}, b""),
        (308, {"Location": "http://[broken"}, b""),
        (308, {}, b""),
    ],
)
def test_no_call_takes_a_strangers_answer_for_invlps(serve, answer, tmp_path):
    client = invlp.Client(serve(answer).url, key="", patience=0)
    fit = invlp.RemoteFit(client.connection, "m")
    for call in (
        *(client.list, lambda: client.open("m"), lambda: client.create(market("m"))),
        *(lambda: client.import_({}), lambda: fit.spec, lambda: fit.cost, lambda: fit.experiments),
        *(fit.cone, fit.validate, fit.replay, fit.changes, fit.export, fit.delete, fit.suggest),
        *(lambda: fit.suggest([{"price": 1}]), lambda: fit.predict({}), lambda: fit.retract(1)),
        *(lambda: fit.tell({}, {"tea": 1}), lambda: fit.edit(loss="l2"), lambda: fit.retry(1)),
        *(lambda: fit.write(tmp_path / "m.lp", {}), lambda: fit.download("experiments.csv")),
    ):
        with pytest.raises(invlp.Unavailable):
            call()
    assert not list(tmp_path.iterdir())


def test_a_proxys_limit_on_size_is_too_large(serve):
    with pytest.raises(invlp.TooLarge, match=r"a proxy .* \d+ bytes"):
        invlp.Client(serve((413, HTML, b"<html>")).url).create(market("m"))


@pytest.mark.parametrize("status", [301, 302, 303, 307, 308])
def test_a_redirect_to_another_origin_is_named_and_not_followed(serve, status):
    other = serve(EMPTY)
    first = serve((status, {"Location": f"{other.url}/models"}, b""))
    with pytest.raises(invlp.Unavailable, match=other.url):
        invlp.Client(first.url, key="secret").list()
    assert not other.seen


def test_a_redirect_within_the_origin_is_followed_unless_it_would_drop_the_post(serve):
    stored = 201, JSON, b'{"name": "m", "variables": []}'
    server = serve((308, {"Location": "/v1/models"}, b""), stored)
    assert invlp.Client(server.url, key="secret").create(market("m")).name == "m"
    assert server.seen[1] == ("POST", "/v1/models", "Bearer secret", server.seen[0][3])
    with pytest.raises(invlp.Unavailable, match="redirects"):
        invlp.Client(serve((301, {"Location": "/v1/models"}, b""), stored).url).create(market("m"))


@pytest.mark.parametrize(
    ("headers", "wait"),
    [
        ({"Retry-After": "7"}, 7),
        ({"Retry-After": "Sun, 06 Nov 1994 08:49:37 GMT", "Date": "Sun Nov  6 08:49:30 1994"}, 7),
        ({"Retry-After": "Sun, 06 Nov 1994 08:49:37 GMT"}, 0.05),
        ({"Retry-After": "soon"}, 0.05),
    ],
)
def test_retry_after_is_waited_out(serve, monkeypatch, headers, wait):
    waits = []
    monkeypatch.setattr(time, "sleep", waits.append)
    assert invlp.Client(serve((429, headers, b""), EMPTY).url).list() == []
    assert waits == [wait]


def test_a_wait_beyond_the_patience_is_told_at_once(serve):
    server = serve((503, {"Retry-After": "3600"}, b""))
    with pytest.raises(invlp.Unavailable, match="again in 3600 s"):
        invlp.Client(server.url).list()
    assert len(server.seen) == 1


def test_only_the_proxy_that_applies_is_used_or_blamed(serve, monkeypatch):
    service, proxy = serve(EMPTY), serve(EMPTY)
    monkeypatch.setitem(sys.modules, "socksio", None)
    monkeypatch.setenv("ALL_PROXY", proxy.url.replace("http", "socks5"))
    assert invlp.Client(service.url).list() == []
    monkeypatch.setattr("invlp.client.transport._LOCAL", ())
    with pytest.raises(invlp.BadInput, match=r"ALL_PROXY .* socksio"):
        invlp.Client(service.url)
    monkeypatch.setenv("ALL_PROXY", proxy.url.replace("http://", "socks4://me:hush@"))
    with pytest.raises(invlp.BadInput, match="ALL_PROXY is not") as caught:
        invlp.Client(service.url)
    assert "hush" not in str(caught.value)
    monkeypatch.setenv("HTTP_PROXY", proxy.url)
    assert invlp.Client(service.url).list() == []
    monkeypatch.setenv("NO_PROXY", "fd00::/8,127.0.0.1")
    assert invlp.Client(service.url).list() == []
    assert (len(service.seen), len(proxy.seen)) == (2, 1)


@pytest.mark.skipif(not shutil.which("openssl"), reason="needs openssl")
def test_the_environments_certificates_are_trusted(serve, monkeypatch, tmp_path):
    certificate, key = tmp_path / "own.pem", tmp_path / "own.key"
    request = "req -x509 -newkey rsa:2048 -nodes -subj /CN=own -addext subjectAltName=IP:127.0.0.1"
    for words in ([*request.split(), "-out", certificate, "-keyout", key], ["rehash", tmp_path]):
        subprocess.run(["openssl", *words], check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    url = serve(EMPTY, context=context).url
    with pytest.raises(invlp.Unavailable, match="SSL_CERT_FILE"):
        invlp.Client(url).list()
    for name, good, bad in (
        ("SSL_CERT_DIR", tmp_path, [tmp_path / "missing"]),
        ("SSL_CERT_FILE", certificate, [tmp_path / "missing", key, tmp_path]),
    ):
        monkeypatch.setenv(name, str(good))
        assert invlp.Client(url).list() == []
        for path in bad:
            monkeypatch.setenv(name, str(path))
            with pytest.raises(invlp.BadInput, match=name):
                invlp.Client(url)
            assert invlp.Client(serve(EMPTY).url).list() == []
        monkeypatch.delenv(name)


def test_a_closed_client_and_a_bad_address_are_told(serve):
    with invlp.Client(serve(EMPTY).url) as client, pytest.raises(invlp.BadInput):
        client.open("m" * 100_000)
    with pytest.raises(invlp.Unavailable, match="closed"):
        client.list()
    with pytest.raises(invlp.BadInput, match="url"):
        invlp.Client("http://127.0.0.1:99999")
