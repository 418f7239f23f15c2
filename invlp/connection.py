"""Requests to a running service. They are repeated where that is safe; refusals become errors."""

import os
import time
import uuid
import weakref
from collections.abc import Mapping
from typing import Any
from urllib.parse import quote

import httpx
import orjson

from invlp.errors import BadInput, Conflict, InvlpError, Malformed, NotFound, TooLarge, Unavailable

_ERRORS = {each.status: each for each in (BadInput, Conflict, Malformed, NotFound, TooLarge)}
_LATER = (429, 502, 503, 504)
_FIRST_PAUSE, _LONGEST_PAUSE = 0.05, 2.0


class Connection:
    """It goes on trying for `patience` seconds, unless the service has never been reached."""

    def __init__(self, url: str, key: str, patience: float) -> None:
        self.url = (url if "://" in url else f"http://{url}").rstrip("/")
        self._patience, self._reached = patience, False
        try:
            # An office's proxy cannot reach this machine's own service.
            local = httpx.URL(self.url).host in ("localhost", "127.0.0.1", "::1")
        except httpx.InvalidURL as error:
            raise BadInput(f"url: got {url[:80]!r}: {error}") from None
        self._http = httpx.Client(
            headers={b"Authorization": b"Bearer " + os.fsencode(key)} if key else {},
            timeout=httpx.Timeout(600, connect=5),
            trust_env=not local,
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
        request = self._http.build_request(
            method,
            self.url + path,
            params={name: value for name, value in (query or {}).items() if value is not None},
            content=body if isinstance(body, bytes | None) else _encoded(body),
            headers={"Content-Type": media_type} | ({"Idempotency-Key": key} if key else {}),
        )
        safe = repeatable or key is not None or method == "GET"
        pause, end = _FIRST_PAUSE, None
        while True:
            try:
                response = self._http.send(request)
            except httpx.LocalProtocolError:  # Its words would show the key.
                raise BadInput("the API key has characters that a header cannot carry") from None
            except httpx.HTTPError as error:
                unsent = isinstance(
                    error, httpx.ConnectError | httpx.ConnectTimeout | httpx.UnsupportedProtocol
                )
                self._reached |= not unsent
                failure, again = self._silence(error), self._reached and (safe or unsent)
            else:
                self._reached = True
                if response.is_success:
                    return response
                failure = self._refusal(response)
                again = response.status_code in _LATER and (safe or response.status_code == 429)
            end = end or time.monotonic() + self._patience
            if not again or time.monotonic() + pause > end:
                raise failure
            time.sleep(pause)
            pause = min(2 * pause, _LONGEST_PAUSE)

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
        response = self.send(method, f"{path}/{route}", query, body, media_type=media_type, key=key)
        answer, pause = orjson.loads(response.content), _FIRST_PAUSE
        if response.status_code == 202:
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
        if (change := answer["change"])["status"] == "set_aside":
            raise BadInput(f"it was stored, but set aside: {change['reason']}", code=change["code"])
        return answer

    def _silence(self, error: httpx.HTTPError) -> InvlpError:
        return Unavailable(
            f"no answer from {self.url} ({error}); start a service with `invlp serve`, or give "
            "its address with the option 'url'"
        )

    def _refusal(self, response: httpx.Response) -> InvlpError:
        if response.status_code == 401:
            words = "the service needs a key; put the right one in INVLP_API_KEY"
            return InvlpError(words, code="unauthorized")
        if not response.headers.get("content-type", "").startswith("application/problem+json"):
            return Unavailable(f"{self.url} answered {response.status_code}; is it invlp?")
        problem, status = response.json(), response.status_code
        kind = Unavailable if status in _LATER else _ERRORS.get(status, InvlpError)
        return kind(problem["detail"], code=problem["code"], errors=problem.get("errors") or ())


def _encoded(body: object) -> bytes:
    try:
        return orjson.dumps(body)
    except TypeError as error:
        raise BadInput(f"an argument cannot be sent as JSON: {error}") from None


def model_path(name: str) -> str:
    # Dots too, or `..` would be a step in the path.
    return "/models/" + quote(name, safe="").replace(".", "%2E")
