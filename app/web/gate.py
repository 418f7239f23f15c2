"""What every request passes through: access, the bounds on its body, an id, a log line, metrics."""

import asyncio
import logging
import re
import time
import uuid
from urllib.parse import quote

from starlette.datastructures import Headers
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app import logs, metrics
from app.errors import Busy, UploadStalled
from app.settings import Settings
from app.usecases import cancellation
from app.web import problems
from app.web.access import Access
from app.web.proxy import route_path

log = logging.getLogger("invlp.http")

_REQUEST_ID = re.compile(r"[\w.-]{1,64}", re.ASCII)
_METHODS = ("GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS")
# Each byte buys an upload time at this rate, so that a trickle counts as a stall.
_LEAST_BYTES_A_SECOND = 1024


class Gate:
    def __init__(self, app: ASGIApp, access: Access, settings: Settings) -> None:
        self._app, self._access, self._limits = app, access, settings.limits
        self._patience = settings.upload_seconds
        # Bytes of bodies that may be in memory at once.
        self._room = 2 * max(self._limits.max_import_bytes, self._limits.max_body_bytes)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        headers, started = Headers(scope=scope), time.perf_counter()
        given = headers.get("x-request-id", "")
        request_id = given if _REQUEST_ID.fullmatch(given) else uuid.uuid4().hex
        token = logs.request_id.set(request_id)
        path = route_path(scope)
        limit = "max_import_bytes" if path == "/models/import" else "max_body_bytes"
        status = received = 0
        uploading, seconds = True, self._patience

        async def receive_in_time() -> Message:
            nonlocal uploading, seconds
            began = time.monotonic()
            try:
                async with asyncio.timeout(seconds):
                    message = await receive()
            except TimeoutError:
                raise UploadStalled(
                    f"the body all but stopped arriving for {self._patience:g} s; send it again, "
                    "or raise INVLP_UPLOAD_SECONDS"
                ) from None
            bought = len(message.get("body", b"")) / _LEAST_BYTES_A_SECOND
            seconds = min(seconds - (time.monotonic() - began) + bought, self._patience)
            uploading = message.get("more_body", False)
            return message

        async def disconnect() -> None:
            while (await receive())["type"] != "http.disconnect":
                pass

        async def receive_counted() -> Message:
            nonlocal received
            message = await (receive_in_time() if uploading else receive())
            if size := len(message.get("body", b"")):
                received += size
                self._room -= size
                self._limits.require(limit, received, "bytes in the body")
                if self._room < 0:
                    raise Busy("too many large requests are in hand; try again shortly")
            return message

        async def send_marked(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                message["headers"] = [*message["headers"], (b"x-request-id", request_id.encode())]
                if not any(name == b"x-content-type-options" for name, _ in message["headers"]):
                    message["headers"].append((b"x-content-type-options", b"nosniff"))
            await send(message)

        watching = cancellation.disconnect.set(disconnect)
        try:
            self._access.check(scope["method"], path, headers)
            self._limits.require(limit, int(headers.get("content-length", 0)), "bytes in the body")
            await self._app(scope, receive_counted, send_marked)
        except Exception as error:
            if status:
                raise
            await problems.respond(error)(scope, receive, send_marked)
        finally:
            self._room += received
            _record(scope, status, time.perf_counter() - started)
            logs.request_id.reset(token)
            cancellation.disconnect.reset(watching)


def _record(scope: Scope, status: int, seconds: float) -> None:
    method = scope["method"] if scope["method"] in _METHODS else "other"
    route = getattr(scope.get("route"), "path", "other")
    metrics.REQUESTS.labels(method, route, status).inc()
    metrics.REQUEST_SECONDS.labels(method, route).observe(seconds)
    # Polling would drown everything else.
    level = logging.DEBUG if method in ("GET", "HEAD") and status < 400 else logging.INFO
    if log.isEnabledFor(level):
        details = {"method": method, "path": quote(scope["path"][:300]), "status": status}
        log.log(level, "request", extra=details | {"ms": round(1000 * seconds, 1)})
