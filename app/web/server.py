"""The service on uvicorn."""

import contextlib
import gc
import logging
import signal
import socket
from collections.abc import Callable
from types import FrameType

import uvicorn
from starlette.types import ASGIApp

from app import logs
from app.errors import BadSetup
from app.settings import Settings
from app.workers.spawner import SPAWNER

log = logging.getLogger("invlp")


class _Server(uvicorn.Server):
    def __init__(
        self, config: uvicorn.Config, on_start: Callable[[], None], on_stop: Callable[[], None]
    ) -> None:
        super().__init__(config)
        self._on_start, self._on_stop = on_start, on_stop

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        await super().startup(sockets)
        self._on_start()

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        self._on_stop()
        await super().shutdown(sockets)

    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        # uvicorn's own would raise the signal again, before the workers have finished.
        self.force_exit = self.should_exit and sig == signal.SIGINT
        self.should_exit = True


def serve(settings: Settings, on_ready: Callable[[str], None] | None = None) -> None:
    """Run until a signal, then drain. `on_ready` is given the URL, and must not block."""
    logs.configure(settings.log_level)
    SPAWNER.warm_up()
    from app.usecases.service import Service
    from app.web.application import create_app

    app = create_app(settings)
    with (
        bind(settings.host, settings.port) as listener,
        contextlib.closing(Service(settings)) as service,
    ):
        app.state.service = service
        url = address(settings.host, listener)

        def on_start() -> None:
            # Otherwise each full collection walks all that was imported, while requests wait.
            gc.freeze()
            log.info(f"listening on {url}", extra={"url": url, "database": service.location})
            if on_ready is not None:
                on_ready(url)

        _Server(configured(app, settings), on_start, service.drain).run([listener])
    log.info("stopped")


def configured(app: ASGIApp, settings: Settings) -> uvicorn.Config:
    return uvicorn.Config(
        app,
        log_config=None,
        access_log=False,
        server_header=False,
        proxy_headers=False,
        lifespan="off",
        ws="none",
        timeout_keep_alive=75,
        timeout_graceful_shutdown=settings.drain_seconds + 2,
    )


def address(host: str, listener: socket.socket) -> str:
    name = f"[{host}]" if ":" in host else host
    return f"http://{name}:{listener.getsockname()[1]}"


def bind(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    # Naming the protocol is what makes asyncio turn Nagle's algorithm off.
    listener = socket.socket(family, socket.SOCK_STREAM, socket.IPPROTO_TCP)
    listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    try:
        listener.bind((host, port))
    except OSError as error:
        listener.close()
        raise BadSetup(
            f"cannot listen on {host} port {port}: {error.strerror}; choose another port or address"
        ) from None
    return listener
