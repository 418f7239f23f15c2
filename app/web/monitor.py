"""The probes and metrics of `invlp worker`, which has no API."""

import contextlib
import logging
import threading
from collections.abc import Iterator

import uvicorn
from fastapi import FastAPI

from app.routes import health
from app.settings import Settings
from app.usecases.thread_pools import ThreadPool
from app.web import problems, server
from app.web.access import Access
from app.web.gate import Gate
from app.workers.pool import Pool
from invlp.files.disk import check_room
from storage import Database, changes

log = logging.getLogger("invlp")


class _Watched:
    """What the routes of `health` ask of a service."""

    def __init__(self, database: Database, pool: Pool) -> None:
        self._database, self._pool, self._threads = database, pool, ThreadPool(4)

    async def check_ready(self) -> None:
        await self._threads.run(self._database.check_writable)
        await self._threads.run(lambda: check_room(self._database.folder))
        await self._threads.run(self._pool.probe)

    async def count_pending(self) -> int:
        def count() -> int:
            with self._database.read() as tx:
                return changes.count_pending(tx)

        return await self._threads.run(count)


@contextlib.contextmanager
def serving(settings: Settings, database: Database, pool: Pool) -> Iterator[None]:
    """In a thread, on `metrics_port`, and guarded like the API."""
    handlers = dict.fromkeys(problems.EXPECTED, problems.handle)
    app = FastAPI(openapi_url=None, exception_handlers=handlers)  # type: ignore[arg-type]
    app.state.service = _Watched(database, pool)
    app.include_router(health.router)
    app.add_middleware(Gate, access=Access(settings), settings=settings)
    with server.bind(settings.host, settings.metrics_port or 0) as listener:
        listener.listen()
        running = uvicorn.Server(server.configured(app, settings))
        thread = threading.Thread(target=running.run, args=([listener],), daemon=True)
        thread.start()
        url = server.address(settings.host, listener)
        log.info(f"serving metrics on {url}", extra={"url": url})
        try:
            yield
        finally:
            running.should_exit = True
            thread.join(5)
