"""A line that shows long work going on, in a terminal or a notebook. Elsewhere nothing is shown."""

import contextvars
import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from datetime import timedelta

QUIET_SECONDS = 1.0  # work that ends sooner shows nothing
TICK_SECONDS = 0.25
BAR = 20  # characters

Show = Callable[[str], None]


class _Line:
    """Its clock goes on after the count is full, since a proof or a fit may follow the reading."""

    def __init__(self, words: str) -> None:
        self._words, self._count, self._start = words, "", time.monotonic()

    def count(self, done: int, total: int) -> None:
        full = BAR * done // max(total, 1)
        self._count = f" [{'#' * full:-<{BAR}}] {done:,}/{total:,}"

    def __str__(self) -> str:
        elapsed = timedelta(seconds=int(time.monotonic() - self._start))
        return f"{self._words}{self._count} {elapsed}"


@contextmanager
def shown(words: str, *, at_once: bool = False) -> Iterator[Callable[[int, int], None]]:
    """Gives a function to tell how many of how many steps are done."""
    line, place, ended = _Line(words), _place(), threading.Event()
    if place is None:
        yield lambda done, total: None
        return

    def tick() -> None:
        if not at_once and ended.wait(QUIET_SECONDS):
            return
        with suppress(OSError, ValueError), place() as show:  # A closed terminal stops no work.
            show(str(line))
            while not ended.wait(TICK_SECONDS):
                show(str(line))
            show(str(line))

    # A notebook's kernel tells by the context which cell some output belongs to.
    thread = threading.Thread(target=contextvars.copy_context().run, args=[tick], daemon=True)
    thread.start()
    try:
        yield line.count
    finally:
        ended.set()
        thread.join()


def _place() -> Callable[[], AbstractContextManager[Show]] | None:
    if os.environ.get("INVLP_PROGRESS", "").lower() in ("0", "false", "no", "off"):
        return None
    shell = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()
    if getattr(shell, "kernel", None) is not None:
        return _in_notebook
    with suppress(AttributeError, ValueError):  # There may be no stream, or a closed one.
        if sys.stderr.isatty():
            return _in_terminal
    return None


@contextmanager
def _in_terminal() -> Iterator[Show]:
    from rich.console import Console
    from rich.live import Live
    from rich.text import Text

    with Live(
        console=Console(stderr=True),
        auto_refresh=False,
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
    ) as live:
        yield lambda text: live.update(Text(text), refresh=True)


@contextmanager
def _in_notebook() -> Iterator[Show]:
    """By updating one output, which needs no widgets."""
    display = sys.modules["IPython"].display.display
    handle = display({"text/plain": ""}, raw=True, display_id=True)
    try:
        yield lambda text: handle.update({"text/plain": text}, raw=True)
    finally:
        handle.update({"text/plain": ""}, raw=True)
