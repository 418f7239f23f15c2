"""`invlp demo`: a service of its own, and a simulated customer who follows its suggestions."""

import sys
import tempfile
import threading
import time
import webbrowser
from pathlib import Path

import invlp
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
    live = examples()[_LIVE]
    customer = Visitor(live)
    try:
        with invlp.Client(url, key="", patience=0) as client:
            model, page = client.create(live.model), f"{url}/ui/models/{_LIVE}"
            print(f"Watch the estimate at {page} and stop with Ctrl+C.", flush=True)
            if browser:
                threading.Thread(target=webbrowser.open, args=(page,), daemon=True).start()
            for name in examples().keys() - {_LIVE}:
                client.connection.send("POST", f"/examples/{name}")
            stop.wait(pace)  # for the browser to open on the empty model
            for _ in range(visits):
                due = time.monotonic() + pace
                suggestion = model.suggest()
                if stop.wait(max(due - time.monotonic(), 0)):
                    return
                if suggestion.exhausted:
                    break
                model.tell([customer.visit(suggestion.inputs)])
        print("The customer has gone home. The dashboard stays until Ctrl+C.", flush=True)
    except invlp.InvlpError as error:
        if not stop.wait(2):
            print(f"The simulated customer has stopped: {error}", file=sys.stderr)
