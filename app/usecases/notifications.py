"""Wakes the requests that wait for something to happen to a model."""

import asyncio
import contextlib
from collections.abc import Iterator

# A notification from another process can be lost, so a watcher looks for itself this often.
_LOOK_SECONDS = 1.0


class Watcher:
    """Once `change` is set, the settling of earlier changes no longer wakes it."""

    def __init__(self) -> None:
        self.change = 0
        self.woken = asyncio.Event()

    async def wait(self, seconds: float = _LOOK_SECONDS) -> None:
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(min(seconds, _LOOK_SECONDS)):
                await self.woken.wait()
        self.woken.clear()


class Notifier:
    def __init__(self) -> None:
        self._watchers: dict[str, set[Watcher]] = {}
        self._loop: asyncio.AbstractEventLoop | None = None

    @contextlib.contextmanager
    def watch(self, uid: str) -> Iterator[Watcher]:
        self._loop, watcher = asyncio.get_running_loop(), Watcher()
        self._watchers.setdefault(uid, set()).add(watcher)
        try:
            yield watcher
        finally:
            self._watchers[uid].remove(watcher)
            if not self._watchers[uid]:
                del self._watchers[uid]

    def publish(self, uid: str, change: int | None) -> None:
        """From any thread."""
        if self._loop is not None and uid in self._watchers:
            with contextlib.suppress(RuntimeError):  # The loop has closed.
                self._loop.call_soon_threadsafe(self._wake, uid, change)

    def wake_all(self) -> None:
        for uid in self._watchers:
            self._wake(uid, None)

    def _wake(self, uid: str, change: int | None) -> None:
        for watcher in self._watchers.get(uid, ()):
            if change is None or watcher.change <= change:
                watcher.woken.set()
