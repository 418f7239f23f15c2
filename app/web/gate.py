"""What every request passes through: access, the size of its body, an id, a log line, metrics."""

import logging
import re
import time
import uuid
from urllib.parse import quote

from starlette.datastructures import Headers
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app import logs, metrics
from app.errors import Busy
from app.web import problems
from app.web.access import Access
from invlp.limits import Limits

log = logging.getLogger("invlp.http")

_REQUEST_ID = re.compile(r"[\w.-]{1,64}", re.ASCII)
_METHODS = ("GET", "HEAD", "POST", "PUT", "DELETE", "OPTIONS")


class Gate:
    def __init__(self, app: ASGIApp, access: Access, limits: Limits) -> None:
        self._app, self._access, self._limits = app, access, limits
        # Bytes of bodies that may be in memory at once.
        self._room = 2 * max(limits.max_import_bytes, limits.max_body_bytes)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        headers, started = Headers(scope=scope), time.perf_counter()
        given = headers.get("x-request-id", "")
        request_id = given if _REQUEST_ID.fullmatch(given) else uuid.uuid4().hex
        token = logs.request_id.set(request_id)
        limit = "max_import_bytes" if scope["path"] == "/models/import" else "max_body_bytes"
        status = received = 0

        async def receive_counted() -> Message:
            nonlocal received
            message = await receive()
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

        try:
            self._access.check(scope["method"], scope["path"], headers)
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


def _record(scope: Scope, status: int, seconds: float) -> None:
    method = scope["method"] if scope["method"] in _METHODS else "other"
    route = getattr(scope.get("route"), "path", "other")
    metrics.REQUESTS.labels(method, route, status).inc()
    metrics.REQUEST_SECONDS.labels(method, route).observe(seconds)
    # Polling would drown everything else.
    level = logging.DEBUG if method == "GET" and status < 400 else logging.INFO
    if log.isEnabledFor(level):
        details = {"method": method, "path": quote(scope["path"][:300]), "status": status}
        log.log(level, "request", extra=details | {"ms": round(1000 * seconds, 1)})
