"""Dispatch through Celery. A message is empty: it only wakes a worker that is free.

A worker that has just updated a model hears of its next change from the database, which is sooner.
"""

import contextlib
import logging
import queue
import threading
from collections.abc import Callable
from typing import Any

from app import logs
from app.errors import BadSetup
from app.settings import Settings
from app.workers.dispatch import UpdateThreads
from app.workers.pool import Pool
from storage import Database
from storage.writes import QUEUED

log = logging.getLogger("invlp.workers")

# Shows how a worker is doing, for as long as it is entered.
Monitor = Callable[[Settings, Database, Pool], contextlib.AbstractContextManager[None]]

_TASK, _QUEUE = "invlp.wake", "wake"
_ENOUGH_CALLS = 2


class Broker:
    """Sends from a thread of its own, so that a broker that is down delays no post."""

    def __init__(self, settings: Settings) -> None:
        self._celery = _celery(settings)
        self._calls: queue.Queue[bool] = queue.Queue(maxsize=64)
        threading.Thread(target=self._send, daemon=True).start()

    def wake(self) -> None:
        with contextlib.suppress(queue.Full):
            self._calls.put_nowait(True)

    def stop(self, seconds: float) -> None:
        """There is nothing to wait for: workers find stored work without a message."""

    def _calls_wait(self) -> bool:
        """If so all workers are busy, and each looks for more when it is done."""
        with self._celery.pool.acquire(block=True) as connection:
            connection.ensure_connection(max_retries=0)
            waiting = connection.default_channel.queue_declare(_QUEUE).message_count
        return bool(waiting >= _ENOUGH_CALLS)

    def _send(self) -> None:
        reached = True
        while self._calls.get():
            try:
                if not self._calls_wait():
                    self._celery.send_task(_TASK, retry=False)
                reached = True
            except Exception as error:
                # The error's text could hold the broker's password.
                if reached:
                    log.warning("the broker is away", extra={"cause": type(error).__name__})
                reached = False


def work(settings: Settings, monitor: Monitor | None = None) -> None:
    """Be a worker until told to stop."""
    logs.configure(settings.log_level)
    celery = _celery(settings)
    from celery import signals

    # Having a receiver keeps Celery from setting up logs of its own.
    signals.setup_logging.connect(lambda **_: None, weak=False)
    pool = Pool(settings)
    with (
        contextlib.closing(Database(settings.database).open()) as database,
        monitor(settings, database, pool) if monitor else contextlib.nullcontext(),
    ):
        threads = UpdateThreads(settings, database, pool)
        signals.worker_shutting_down.connect(lambda **_: threads.wind_down(), weak=False)

        def wake_if_held(uid: str, revision: int | None) -> None:
            if pool.holds(uid, revision):
                threads.wake()

        database.listen(wake_if_held, QUEUED)

        @celery.task(name=_TASK)  # type: ignore[untyped-decorator]
        def wake() -> None:
            threads.wake()
            # Meanwhile further messages go to other workers.
            threads.await_room()

        log.info("working", extra={"database": database.location, "workers": settings.workers})
        try:
            celery.Worker(
                pool_cls="solo",
                concurrency=1,
                quiet=True,
                redirect_stdouts=False,
                without_gossip=True,
                without_mingle=True,
                without_heartbeat=True,
            ).start()
        finally:
            threads.stop(settings.drain_seconds)


def _celery(settings: Settings) -> Any:
    if settings.broker is None or settings.database.startswith("sqlite"):
        raise BadSetup(
            "a cluster needs a PostgreSQL URL in INVLP_DATABASE and a Redis URL in INVLP_BROKER"
        )
    try:
        from celery import Celery
    except ImportError:
        raise BadSetup('a broker needs the extra "cluster": pip install ".[cluster]"') from None
    celery = Celery("invlp", broker=settings.broker.get_secret_value(), set_as_current=False)
    celery.conf.update(
        task_default_queue=_QUEUE,
        task_ignore_result=True,
        worker_prefetch_multiplier=1,
        worker_enable_remote_control=False,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        broker_transport_options={
            "global_keyprefix": f"{settings.broker_prefix}:",
            "socket_connect_timeout": 2,
            "socket_timeout": 5,
        },
    )
    return celery
