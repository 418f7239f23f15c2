"""Behind nginx, with TLS and under a prefix."""

import contextlib
import re

import httpx
import pytest

from benchmarks.server import serve
from tests import nginx
from tests.support import Remote, events, market, ok, refused, tea

KEY = {"Authorization": "Bearer key"}


@pytest.fixture(scope="module")
def servers():
    with serve() as plain, serve(INVLP_ROOT_PATH="tools/lp/", INVLP_API_KEY="key") as prefixed:
        yield plain, prefixed


@pytest.fixture(scope="module", params=["header", "setting", "setting, prefix left on"])
def client(request, servers):
    plain, prefixed = servers
    prefix, location = {
        "header": ("/invlp", nginx.documented(plain)),
        "setting": ("/tools/lp", f"location /tools/lp/ {{ proxy_pass {prefixed.url}/; }}"),
        "setting, prefix left on": (
            "/tools/lp",
            f"location /tools/lp {{ proxy_pass {prefixed.url}; }}",
        ),
    }[request.param]
    with (
        nginx.proxy(location) as (url, trust),
        httpx.Client(
            base_url=url + prefix,
            verify=trust,
            headers=KEY | {"Origin": url},
            timeout=60,
            trust_env=False,
        ) as connected,
    ):
        yield connected


def target(response):
    return response.url.join(response.headers["location"])


def test_each_location_leads_back_through_the_proxy(client, name):
    created = client.post("/models", json=market(name))
    assert ok(client.get(target(created)))["name"] == name
    model = Remote(client, name)
    assert ok(client.get(target(model.post("experiments", tea(2)))))["status"] == "accepted"
    queued = model.post("experiments/batch", {"experiments": [tea(3)]}, wait=0)
    assert (queued.status_code, ok(client.get(target(queued)))["id"]) == (202, 2)


def test_redirects_keep_the_scheme_the_prefix_and_the_query(client):
    assert target(client.get("/models/?limit=1")) == client.base_url.join("models?limit=1")
    assert target(client.get("/docs/")) == client.base_url.join("docs")
    assert target(client.get(str(client.base_url).rstrip("/"))) == client.base_url


@pytest.mark.parametrize("path", ["/", "/ui/models/shop", "/docs"])
def test_all_that_a_page_links_to_is_there_without_a_key(client, path):
    anonymous = {"Authorization": ""}
    page = client.get(path, headers=anonymous)
    links = re.findall(r"""(?:href=|src=|url: )["'](?!#|data:)([^"']+)""", page.text)
    assert len(links) >= 3
    for link in links:
        assert client.head(page.url.join(link), headers=anonymous).status_code == 200, link


def test_the_api_page_sends_its_requests_under_the_prefix(client):
    (server,) = ok(client.get("/openapi.json"))["servers"]
    assert f"{server['url']}/" == client.base_url.path


def test_events_are_not_held_back(client, name):
    model = Remote.create(client, market(name))
    with contextlib.closing(events(model)) as stream:
        assert next(stream)["id"] == "0"
        model.tell(tea(2))
        assert next(stream)["id"] == "1"


def test_a_prefix_neither_opens_a_guarded_route_nor_names_another_host(servers):
    plain, prefixed = servers
    with prefixed.client(strict=False) as direct:
        for path in ("/models", "/tools/lp/models"):
            refused(direct.get(path, headers={"X-Forwarded-Prefix": "/static"}), 401)
        assert direct.get("/readyz").status_code == 200
    with plain.client(strict=False) as direct:
        for prefix in ("//other.example", "https://other.example", "/\\other.example", "/.."):
            response = direct.get("/models/", headers={"X-Forwarded-Prefix": prefix})
            assert response.headers["location"] == "/models"
        assert "servers" not in ok(direct.get("/openapi.json"))
