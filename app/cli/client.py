"""Requests to a running service. Its refusals become the command's errors."""

import os
import time
from collections.abc import Mapping
from typing import Any
from urllib.parse import quote

import httpx

from app.errors import Unavailable
from invlp.errors import BadInput, InvlpError


class Client:
    """The key comes from the environment only: arguments are visible to other users."""

    def __init__(self, url: str) -> None:
        self._url = (url if "://" in url else f"http://{url}").rstrip("/")
        key = os.environ.get("INVLP_API_KEY", "").strip()
        self._headers = {b"Authorization": b"Bearer " + os.fsencode(key)} if key else {}

    def send(
        self,
        method: str,
        path: str,
        query: Mapping[str, Any] | None = None,
        *,
        json: object = None,
        content: bytes | None = None,
        media_type: str = "application/json",
    ) -> httpx.Response:
        try:
            response = httpx.request(
                method,
                self._url + path,
                params={key: value for key, value in (query or {}).items() if value is not None},
                json=json,
                content=content,
                headers={b"Content-Type": media_type.encode(), **self._headers},
                timeout=httpx.Timeout(600, connect=5),
                # An office's proxy cannot reach this machine's own service.
                trust_env=httpx.URL(self._url).host not in ("localhost", "127.0.0.1", "::1"),
            )
        except httpx.LocalProtocolError:  # its words would show the key
            raise BadInput("INVLP_API_KEY has characters that a header cannot carry") from None
        except (httpx.HTTPError, httpx.InvalidURL) as error:
            raise Unavailable(
                f"no answer from {self._url} ({error}); start a service with `invlp serve`, or "
                "give its address with --url"
            ) from None
        if not response.is_success:
            raise self._refusal(response)
        return response

    def get(self, path: str, query: Mapping[str, Any] | None = None) -> Any:
        return self.send("GET", path, query).json()

    def every(self, path: str, key: str) -> list[Any]:
        """The items on all pages of a list."""
        items, cursor = [], None
        while True:
            page = self.get(path, {"cursor": cursor, "limit": 1000})
            items += page[key]
            if (cursor := page["next"]) is None:
                return items

    def settled(self, name: str, response: httpx.Response) -> Any:
        """The answer to a write, once the change is applied."""
        answer = response.json()
        if response.status_code == 202:
            while answer["change"]["status"] == "pending":
                time.sleep(0.5)
                answer["change"] = self.get(model_path(name, f"/changes/{answer['change']['id']}"))
            answer["estimate"] = self.get(model_path(name, "/estimate"))
            if "experiments" in answer:
                ids = set(answer["change"]["experiments"])
                listed = self.every(model_path(name, "/experiments"), "experiments")
                answer["experiments"] = [each for each in listed if each["id"] in ids]
        if answer["change"]["status"] == "set_aside":
            raise BadInput(f"it was stored, but set aside: {answer['change']['reason']}")
        return answer

    def _refusal(self, response: httpx.Response) -> InvlpError:
        if response.status_code == 401:
            return InvlpError("the service needs a key; put the right one in INVLP_API_KEY")
        if not response.headers.get("content-type", "").startswith("application/problem+json"):
            return Unavailable(f"{self._url} answered {response.status_code}; is it invlp?")
        problem = response.json()
        return InvlpError(problem["detail"], code=problem["code"])


def model_path(name: str, rest: str = "") -> str:
    # Dots too, or `..` would be a step in the path.
    return "/models/" + quote(name, safe="").replace(".", "%2E") + rest
