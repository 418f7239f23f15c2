"""`invlp demo`: a service of its own, and a simulated customer who follows its suggestions."""

import sys
import tempfile
import threading
import time
import webbrowser
from pathlib import Path

import httpx

from app.demo.catalogue import Visitor, examples
from app.settings import Settings
from app.web.server import serve

_LIVE = "customer"


def run_demo(port: int, pace: float, visits: int, *, browser: bool) -> None:
    stop = threading.Event()

    def begin(url: str) -> None:
        threading.Thread(
            target=_perform, args=(url, pace, visits, browser, stop), daemon=True
        ).start()

    with tempfile.TemporaryDirectory(prefix="invlp-demo-") as folder:
        # Whatever the environment says belongs to the user's own service.
        settings = Settings.model_construct(
            database=f"sqlite:///{Path(folder) / 'demo.db'}",
            port=port,
            workers=2,
            log_level="warning",
        )
        try:
            serve(settings, on_ready=begin)
        finally:
            stop.set()


def _perform(url: str, pace: float, visits: int, browser: bool, stop: threading.Event) -> None:
    live, path = examples()[_LIVE], f"/models/{_LIVE}"
    customer = Visitor(live)
    hooks = {"response": [httpx.Response.raise_for_status]}
    try:
        with httpx.Client(base_url=url, timeout=120, trust_env=False, event_hooks=hooks) as client:
            client.post("/models", json=live.model.model_dump())
            page = f"{url}/ui{path}"
            print(f"Watch the estimate at {page} and stop with Ctrl+C.", flush=True)
            if browser:
                threading.Thread(target=webbrowser.open, args=(page,), daemon=True).start()
            for name in examples().keys() - {_LIVE}:
                client.post(f"/examples/{name}")
            stop.wait(pace)  # for the browser to open on the empty model
            for _ in range(visits):
                due = time.monotonic() + pace
                suggestion = client.get(f"{path}/suggest").json()
                if stop.wait(max(due - time.monotonic(), 0)):
                    return
                if suggestion["exhausted"]:
                    break
                visit = customer.visit(suggestion["inputs"])
                client.post(f"{path}/experiments", params={"suggest": False}, json=visit)
        print("The customer has gone home. The dashboard stays until Ctrl+C.", flush=True)
    except httpx.HTTPError as error:
        if not stop.wait(2):
            print(f"The simulated customer has stopped: {error}", file=sys.stderr)
