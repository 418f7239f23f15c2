"""`invlp demo`, as a real process."""

import os
import re
import signal
import subprocess
import sys
from types import SimpleNamespace

import httpx
import numpy as np
import pytest

from app.demo.catalogue import examples
from benchmarks.server import ROOT, until

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    """Run to the customer's last visit, for a user who has a service of their own."""
    home, scratch = tmp_path_factory.mktemp("home"), tmp_path_factory.mktemp("scratch")
    env = {"INVLP_DATABASE": f"sqlite:///{home}/mine.db", "INVLP_API_KEY": "not-for-the-demo"}
    env |= {"PYTHONPATH": str(ROOT), "TMPDIR": str(scratch)}
    options = ["--port", "0", "--pace", "0", "--visits", "10", "--no-browser"]
    with subprocess.Popen(
        [sys.executable, "-m", "app", "demo", *options],
        cwd=home,
        env=os.environ | env,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    ) as process:
        try:
            url = re.search(r"http://[\d.:]+", process.stdout.readline())[0]
            assert "gone home" in process.stdout.readline()
            with httpx.Client(base_url=url, timeout=120, trust_env=False) as client:
                yield SimpleNamespace(client=client, process=process, home=home, scratch=scratch)
        finally:
            process.terminate()


def test_the_estimate_closes_in_on_the_customers_truth(demo):
    truth = np.array(list(examples()["customer"].truth.values()))
    history = demo.client.get("/models/customer/history?prediction_error=false").json()["history"]
    gaps = [np.abs(list(step["cost"].values()) - truth / truth.sum()).sum() for step in history]
    assert history[-1]["experiments"] == 10
    assert gaps[-1] < gaps[0] / 4


@pytest.mark.parametrize(("name", "overruled"), [("diet", []), ("workshop", [9])])
def test_the_other_examples_are_learned_and_only_the_mistake_is_overruled(demo, name, overruled):
    until(lambda: not demo.client.get(f"/models/{name}/estimate").json()["pending"])
    listed = demo.client.get(f"/models/{name}/experiments").json()["experiments"]
    assert len(listed) == examples()[name].experiments
    assert [each["id"] for each in listed if each["overruled"]] == overruled


def test_the_regulars_one_strange_tray_is_an_outlier(demo):
    until(lambda: not demo.client.get("/models/regular/estimate").json()["pending"])
    listed = demo.client.get("/models/regular/experiments").json()["experiments"]
    assert [each["id"] for each in listed if each["outlier"]] == [30]


def test_an_example_is_loaded_once_and_an_unknown_one_never(demo):
    assert demo.client.post("/examples/diet").status_code == 409
    assert "'customer'" in demo.client.post("/examples/nothing").json()["detail"]


def test_the_dashboard_comes_with_a_policy_that_allows_only_its_own_scripts(demo):
    for path in ("/", "/ui/models/customer", "/static/main.js", "/static/plotly.min.js"):
        answer = demo.client.get(path)
        assert answer.status_code == 200
        assert "default-src 'none'; script-src 'self';" in answer.headers["content-security-policy"]
    assert demo.client.get("/static/%2e%2e/__init__.py").status_code == 404


def test_it_keeps_out_of_the_users_database_and_leaves_nothing_behind(demo):
    """This one stops the demo, so it comes last."""
    assert list(demo.scratch.glob("invlp-demo-*/demo.db"))
    demo.process.send_signal(signal.SIGINT)
    assert (demo.process.wait(60), demo.process.stdout.read()) == (0, "")
    assert [*demo.home.iterdir(), *demo.scratch.glob("invlp-demo-*")] == []
