"""The client against a service whose answers get lost or come late."""

import http.server
import threading

import httpx
import pytest

import invlp
from tests.support import market

SALES = [{"price": 2 + k / 20, "tea": 6 / (2 + k / 20), "coffee": 0} for k in range(20)]


@pytest.fixture
def relay(server):
    """A proxy that waits for no update, and spoils answers to posts as its `faults` say."""

    class Relay(http.server.BaseHTTPRequestHandler):
        def forward(self):
            body = self.rfile.read(int(self.headers.get("content-length", 0)))
            headers = {k: v for k, v in self.headers.items() if k.lower() != "host"}
            posting = self.path.endswith("/batch")
            url = server.url + self.path + "?wait=0" * posting
            answer = httpx.request(
                self.command, url, content=body, headers=headers, trust_env=False
            )
            fault = proxy.faults.pop(0) if posting and proxy.faults else None
            if fault == "renamed":  # The first answer is lost, and the repeat finds it waiting.
                proxy.faults.insert(0, 202)
                path, fault = url.partition("/experiments")[0], 503
                httpx.patch(path, json={"name": path.rpartition("/")[2] + "-new"}, trust_env=False)
            proxy.statuses += [answer.status_code] * posting
            if fault != "lost":
                self.send_response(fault or answer.status_code)
                self.send_header("Content-Type", answer.headers["content-type"])
                self.send_header("Location", answer.headers.get("location", ""))
                self.end_headers()
                self.wfile.write(answer.content)

        do_GET = do_POST = forward  # noqa: N815

        def log_message(self, *arguments):
            pass

    with http.server.HTTPServer(("127.0.0.1", 0), Relay) as proxy:
        proxy.faults, proxy.statuses = [], []
        threading.Thread(target=proxy.serve_forever, args=[0.01], daemon=True).start()
        yield proxy
        proxy.shutdown()


def test_a_post_whose_answer_is_lost_is_stored_once(relay, name):
    model = invlp.Client(f"127.0.0.1:{relay.server_port}", key="").create(market(name))
    relay.faults += ["lost", 502, 503]
    assert model.tell(SALES).estimate.experiments == 20
    assert (len(relay.statuses), len(model.experiments)) == (4, 20)


def test_a_slow_update_is_waited_for(relay, name):
    outcome = (
        invlp.Client(f"127.0.0.1:{relay.server_port}", key="").create(market(name)).tell(SALES)
    )
    assert (relay.statuses, outcome.estimate.experiments) == ([202], 20)
    assert outcome.experiments[0].vertex == pytest.approx({"tea": 3, "coffee": 0})


def test_a_post_is_followed_to_its_renamed_model(relay, name):
    library = invlp.Client(f"127.0.0.1:{relay.server_port}", key="")
    model = library.create(market(name))
    relay.faults += ["renamed"]
    assert model.tell(SALES).estimate.experiments == len(library[f"{name}-new"].experiments) == 20


def test_patience_ends(relay, name):
    model = invlp.Client(f"127.0.0.1:{relay.server_port}", key="", patience=0.2).create(
        market(name)
    )
    relay.faults += [503] * 50
    with pytest.raises(invlp.Unavailable):
        model.tell(SALES)
