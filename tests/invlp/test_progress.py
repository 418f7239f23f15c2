"""The line that shows long work going on."""

import io
import sys
import threading
import types

import pytest

import invlp
from invlp.display import progress
from tests.support import coffee, market, tea


class Screen(io.StringIO):
    """Lets a test wait until some words are shown."""

    def __init__(self, terminal):
        super().__init__()
        self.isatty, self._changed = lambda: terminal, threading.Condition()

    def write(self, text):
        with self._changed:
            self._changed.notify_all()
            return super().write(text)

    def shows(self, words):
        with self._changed:
            return self._changed.wait_for(lambda: words in self.getvalue(), 60)


@pytest.fixture
def screen(monkeypatch):
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
    monkeypatch.setattr(progress, "TICK_SECONDS", 0.01)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.delenv("INVLP_PROGRESS", raising=False)

    def make(terminal):
        monkeypatch.setattr(sys, "stderr", made := Screen(terminal))
        return made

    return make


def test_the_clock_runs_on_when_the_count_is_full(screen, monkeypatch):
    terminal, clock = screen(terminal=True), types.SimpleNamespace(monotonic=lambda: 0)
    monkeypatch.setattr(progress, "time", clock)
    with progress.shown("Fitting") as count:
        count(40, 40)
        assert terminal.shows("40/40 0:00:00")
        clock.monotonic = lambda: 75
        assert terminal.shows("40/40 0:01:15")


def test_nothing_is_shown_in_a_pipe_or_if_it_is_turned_off(screen, monkeypatch):
    for terminal, setting in ((False, ""), (True, "0")):
        monkeypatch.setenv("INVLP_PROGRESS", setting)
        stream = screen(terminal)
        with progress.shown("Fitting", at_once=True):
            invlp.fit(market("kiosk"), [tea(2), coffee(3)])
        assert stream.getvalue() == ""


def test_a_notebook_gets_one_output_that_is_cleared(screen, monkeypatch):
    ipython = pytest.importorskip("IPython")
    shell, outputs = ipython.InteractiveShell.instance(), Screen(terminal=False)
    monkeypatch.setattr(shell, "kernel", object(), raising=False)
    monkeypatch.setattr(
        shell.display_pub,
        "publish",
        lambda data, update=False, **_: outputs.write(f"{update}:{data['text/plain']};"),
    )
    try:
        with progress.shown("Validating") as count:
            count(1, 5)
            assert outputs.shows("True:Validating [####----------------] 1/5")
    finally:
        ipython.InteractiveShell.clear_instance()
    assert outputs.getvalue().count("False:") == 1
    assert outputs.getvalue().endswith("True:;")
