"""Life behind a proxy, which may add TLS, another name and a prefix to every path."""

import re
from urllib.parse import urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app.settings import PATH_PREFIX

_PREFIX = re.compile(PATH_PREFIX)


class Proxied:
    """Sets ASGI's `root_path`, and makes each `Location` a path as the client knows it."""

    def __init__(self, app: ASGIApp, root_path: str) -> None:
        self._app, self._root_path = app, root_path

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        root, path = self._root_path or _forwarded_prefix(scope), scope["path"]
        # Some proxies take the prefix off, and some leave it on.
        if not (self._root_path and f"{path}/".startswith(f"{root}/")):
            path = root + path

        async def send_located(message: Message) -> None:
            if message["type"] == "http.response.start" and message["status"] != 200:
                headers = MutableHeaders(scope=message)
                if (location := headers.get("location")) is not None:
                    headers["location"] = _as_seen(location, root)
            await send(message)

        await self._app({**scope, "root_path": root, "path": path}, receive, send_located)


def route_path(scope: Scope) -> str:
    """The path without its prefix."""
    return str(scope["path"].removeprefix(scope.get("root_path", "")))


def _forwarded_prefix(scope: Scope) -> str:
    prefix = Headers(scope=scope).get("x-forwarded-prefix", "").rstrip("/")
    return prefix if _PREFIX.fullmatch(prefix) else ""


def _as_seen(location: str, root: str) -> str:
    """Routes leave the prefix out. Starlette's redirects have it, after a scheme and a host."""
    if location.startswith("/"):
        return root + location
    parts = urlsplit(location)
    return parts.path + (f"?{parts.query}" if parts.query else "")
