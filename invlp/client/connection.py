"""Requests to a running service. They are repeated where that is safe; refusals become errors."""

import os
import re
import time
import uuid
import weakref
from collections.abc import Mapping
from typing import Any
from urllib.parse import quote

import httpx
import orjson

from invlp.client import replies
from invlp.client.transport import transport_to
from invlp.errors import BadInput, InvlpError, NotFound, Unavailable
from invlp.sources.arguments import json_bytes

_FIRST_PAUSE, _LONGEST_PAUSE = 0.05, 2.0
_MOST_REDIRECTS = 5
_LOCATION = re.compile(r"/models/([^/]+)/(?:changes|experiments)/\d+$")
_BROKEN_OFF = (httpx.NetworkError, httpx.TimeoutException, httpx.RemoteProtocolError)


class Connection:
    """It goes on trying for `patience` seconds, unless the service has never been reached."""

    def __init__(self, url: str, key: str, patience: float) -> None:
        self.url = (url if "://" in url else f"http://{url}").rstrip("/")
        self._patience, self._reached = patience, False
        try:
            address = httpx.URL(self.url)
            if not address.host or not 0 <= (address.port or 0) < 2**16:
                raise httpx.InvalidURL("it needs a host, and a port below 65536")
        except (httpx.InvalidURL, UnicodeError) as error:
            raise BadInput(f"url: got {url[:80]!r}: {error}") from None
        self._http = httpx.Client(
            headers={b"Authorization": b"Bearer " + os.fsencode(key)} if key else {},
            timeout=httpx.Timeout(600, connect=5),
            transport=transport_to(address),
            trust_env=False,
        )
        self.close = weakref.finalize(self, self._http.close)

    def send(
        self,
        method: str,
        path: str,
        query: Mapping[str, Any] | None = None,
        body: object = None,
        *,
        media_type: str = "application/json",
        key: str | None = None,
        repeatable: bool = False,
    ) -> httpx.Response:
        """A `body` is JSON unless it is bytes. Under a `key`, the service ignores a repeat."""
        if self._http.is_closed:
            raise Unavailable("this client is closed; use its models within its `with` block")
        try:
            request = self._http.build_request(
                method,
                self.url + path,
                params={name: value for name, value in (query or {}).items() if value is not None},
                content=body if isinstance(body, bytes | None) else json_bytes(body),
                headers={"Content-Type": media_type} | ({"Idempotency-Key": key} if key else {}),
            )
        except (httpx.InvalidURL, UnicodeError) as error:
            raise BadInput(f"an argument cannot be sent in an address: {error}") from None
        safe = repeatable or key is not None or method == "GET"
        pause, end = _FIRST_PAUSE, None
        while True:
            asked = 0.0
            try:
                response = self._followed(request)
            except httpx.LocalProtocolError:  # Its words would show the key.
                raise BadInput("the API key has characters that a header cannot carry") from None
            except Exception as error:  # httpx lets those of SOCKS and of a host's name through.
                unsent = isinstance(
                    error, httpx.ConnectError | httpx.ConnectTimeout | httpx.UnsupportedProtocol
                )
                self._reached |= not unsent and isinstance(error, _BROKEN_OFF)
                failure, again = self._silence(error), self._reached and (safe or unsent)
            else:
                self._reached, status = True, response.status_code
                if response.is_success:
                    if not replies.is_ours(f"{method} {path.partition('?')[0]}", response):
                        raise replies.foreign(self.url, response)
                    return response
                failure, asked = replies.refusal(self.url, response), replies.retry_after(response)
                again = status in replies.LATER and (safe or status == 429)
            end, wait = end or time.monotonic() + self._patience, max(pause, asked)
            if not again:
                raise failure
            if time.monotonic() + wait > end:
                words = f"{failure.detail} (it asks to be tried again in {asked:.0f} s)"
                raise type(failure)(words, code=failure.code) if asked else failure
            time.sleep(wait)
            pause = min(2 * pause, _LONGEST_PAUSE)

    def _followed(self, request: httpx.Request) -> httpx.Response:
        """Through redirects that keep the method and the origin, which alone may see the key."""
        response = self._http.send(request)
        for _ in range(_MOST_REDIRECTS):
            following = response.next_request
            if following is None or _origin(following) != _origin(request):
                break
            if following.method != request.method:
                break
            response = self._http.send(following)
        return response

    def get(self, path: str, query: Mapping[str, Any] | None = None) -> Any:
        return orjson.loads(self.send("GET", path, query).content)

    def every(self, path: str, key: str, query: Mapping[str, Any] | None = None) -> list[Any]:
        """The items on all pages of a list."""
        items, cursor = [], None
        while True:
            page = self.get(path, {**(query or {}), "cursor": cursor, "limit": 1000})
            items += page[key]
            if (cursor := page["next"]) is None:
                return items

    def change(
        self,
        method: str,
        model: str,
        route: str,
        query: Mapping[str, Any] | None = None,
        body: object = None,
        media_type: str = "application/json",
    ) -> Any:
        """The answer to a post or a correction, once it is applied. It is stored only once."""
        path, key = model_path(model), uuid.uuid4().hex
        while True:
            response = self.send(
                method, f"{path}/{route}", query, body, media_type=media_type, key=key
            )
            answer = orjson.loads(response.content)
            if response.status_code != 202:
                break
            found = _LOCATION.search(response.headers.get("location", ""))
            present = model_path(found[1]) if found else path
            try:
                self._await_change(present, answer)
                break
            except NotFound:
                # After a rename, a repeat under the same key leads to the model's new name.
                if self._exists(present):
                    raise
        if (change := answer["change"])["status"] == "set_aside":
            raise BadInput(f"it was stored, but set aside: {change['reason']}", code=change["code"])
        return answer

    def _await_change(self, path: str, answer: dict[str, Any]) -> None:
        """Poll until the change of a 202 is settled, and bring the `answer` up to date."""
        pause = _FIRST_PAUSE
        while answer["change"]["status"] == "pending":
            time.sleep(pause := min(2 * pause, _LONGEST_PAUSE / 4))
            answer["change"] = self.get(f"{path}/changes/{answer['change']['id']}")
        answer["estimate"] = self.get(f"{path}/estimate")
        if "experiment" in answer and answer["change"]["status"] == "applied":
            answer["experiment"] = self.get(f"{path}/experiments/{answer['experiment']['id']}")
        if "experiments" in answer:
            ids = set(answer["change"]["experiments"])
            later = self.every(f"{path}/experiments", "experiments")
            answer["experiments"] = [each for each in later if each["id"] in ids]

    def _exists(self, path: str) -> bool:
        try:
            return bool(self.get(f"{path}/estimate"))
        except NotFound:
            return False

    def _silence(self, error: Exception) -> InvlpError:
        advice = "start a service with `invlp serve`, or give its address with the option 'url'"
        if "CERTIFICATE_VERIFY_FAILED" in str(error):
            advice = "if its authority is your own, name that certificate in SSL_CERT_FILE"
        elif isinstance(error, httpx.ProxyError):
            advice = "that is the answer of the proxy that the environment names"
        return Unavailable(f"no answer from {self.url} ({error}); {advice}")


def _origin(request: httpx.Request) -> tuple[str, str, int | None]:
    return request.url.scheme, request.url.host, request.url.port


def model_path(name: str) -> str:
    # Dots too, or `..` would be a step in the path.
    return "/models/" + quote(name, safe="", errors="replace").replace(".", "%2E")
