"""How a runner comes to look for work. The work itself is always in the database."""

import logging
import math
import threading
import time
from collections.abc import Callable
from functools import partial
from typing import Protocol

from app.errors import NoWorker
from app.settings import Settings
from app.workers.pool import Pool
from app.workers.runner import Runner
from app.workers.spawner import SPAWNER
from invlp.errors import Unavailable
from storage import Database, Unreachable, claims

log = logging.getLogger("invlp.workers")

# How often a runner looks without being woken, which is all that a lost message can cost.
SWEEP_SECONDS = 1.0
# An update that has run for this long is one that others should not have to wait for.
_LONG_SECONDS = 0.5


class Dispatch(Protocol):
    def wake(self) -> None:
        """A change has been stored. Never blocks and never fails."""

    def stop(self, seconds: float) -> None:
        """Take no more work, and allow that long for what is in hand."""


class UpdateThreads:
    """Threads that apply changes, `workers` at a time, and two more.

    One lets short updates overtake when all those are in long ones. One improves models when idle.
    """

    def __init__(self, settings: Settings, database: Database, pool: Pool) -> None:
        if database.file:
            with database.write(durable=False) as tx:
                claims.release_all(tx)
        self._pool, self._runner = pool, Runner(settings, database, pool)
        self._stopping, self._held_up = threading.Event(), threading.Event()
        # `_calls` counts the wakes that no thread has answered yet.
        self._calls, self._resting, lock = 1, settings.workers, threading.RLock()
        self._changed, self._room = threading.Condition(lock), threading.Condition(lock)
        self._busy_since = [math.inf] * settings.workers
        loops: list[Callable[[], None]] = [partial(self._apply, k) for k in range(settings.workers)]
        loops += [self._overtake] + [self._improve] * (settings.idle_seconds > 0)
        self._threads = [threading.Thread(target=loop, daemon=True) for loop in loops]
        for thread in self._threads:
            thread.start()

    def wake(self) -> None:
        with self._changed:
            self._calls = min(self._calls + 1, max(self._resting, 1))
            self._changed.notify(len(self._threads) if self._stopping.is_set() else 1)
        if self._crowded():
            self._held_up.set()

    def await_room(self) -> None:
        """Block until another `wake` would be answered at once."""
        with self._changed:
            while not self._stopping.is_set() and (
                self._resting <= self._calls or not SPAWNER.healthy
            ):
                self._room.wait(SWEEP_SECONDS)

    def wind_down(self) -> None:
        """Take no more work. Safe in a signal handler."""
        self._stopping.set()

    def stop(self, seconds: float) -> None:
        self.wind_down()
        self._runner.stop_improving()
        self.wake()
        self._held_up.set()
        for allowed in (seconds, 5):
            deadline = time.monotonic() + allowed
            for thread in self._threads:
                thread.join(max(deadline - time.monotonic(), 0))
            self._pool.close()

    def _apply(self, place: int) -> None:
        while not self._stopping.is_set():
            with self._changed:
                self._changed.wait_for(
                    lambda: self._calls or self._stopping.is_set(), SWEEP_SECONDS
                )
                step = partial(self._runner.apply_next, likely=bool(self._calls))
                self._calls = max(self._calls - 1, 0)
                self._resting -= 1
            self._busy_since[place] = time.monotonic()
            while self._attempt(step):
                self._busy_since[place] = time.monotonic()
                step = partial(self._runner.apply_next, likely=True)
            self._busy_since[place] = math.inf
            with self._changed:
                self._resting += 1
                self._room.notify_all()

    def _crowded(self) -> bool:
        return time.monotonic() - max(self._busy_since) > _LONG_SECONDS

    def _overtake(self) -> None:
        while not self._stopping.is_set():
            self._held_up.wait(_LONG_SECONDS / 2)
            self._held_up.clear()
            while SPAWNER.healthy and self._crowded() and self._attempt(self._runner.apply_short):
                pass

    def _improve(self) -> None:
        while not self._stopping.wait(SWEEP_SECONDS / 2):
            while self._attempt(self._runner.improve_next):
                pass

    def _attempt(self, step: Callable[[], bool]) -> bool:
        try:
            if self._stopping.is_set():
                return False
            # A process that cannot solve must claim nothing: another may be able to.
            self._pool.check_ready()
            return step()
        except NoWorker:
            pass  # The spawner has logged why.
        except (Unreachable, Unavailable) as error:
            if not self._stopping.is_set():
                log.warning("pending work has to wait", extra={"cause": str(error)})
        except Exception:
            log.exception("pending work has to wait")
        self._stopping.wait(SWEEP_SECONDS)
        return False
