"""Real Chromium. Every test fails on a message in the console or a request to another host."""

import shutil
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser import kiosk

_NAMES = ("chromium", "chromium-browser", "google-chrome", "chrome")
_PATIENCE = 240_000  # ms. It only ends a test that hangs, and before pytest's timeout does.
expect.set_options(timeout=_PATIENCE)


@pytest.fixture(scope="session")
def browser():
    path = next(filter(None, map(shutil.which, _NAMES)), None)
    if path is None:
        pytest.fail(f"the browser tests need one of {', '.join(_NAMES)} on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def expected_failures():
    """Chromium logs each failed request. A test adds the words of those that it provokes."""
    return []


@pytest.fixture
def page(browser, server, expected_failures):
    logged, hosts = [], set()
    with browser.new_context(base_url=server.url, color_scheme="light") as context:
        context.set_default_timeout(_PATIENCE)
        context.on("console", lambda said: logged.append(f"{said.text} {said.location['url']}"))
        context.on("weberror", lambda error: logged.append(str(error.error)))
        context.on("request", lambda request: hosts.add(urlsplit(request.url).hostname))
        yield context.new_page()
    assert [text for text in logged if not any(words in text for words in expected_failures)] == []
    assert hosts - {None} == {"127.0.0.1"}


@pytest.fixture
def shown(page, client, name):
    client.post("/models", json=kiosk.model(name)).raise_for_status()
    kiosk.visit(page, name)
    return page


@pytest.fixture
def taught(shown, client, name):
    """Tea is worth between 2 and 3, and the third purchase is a mistake."""
    kiosk.buy(client, name, 2, 3.1, 0.1)
    kiosk.buy(client, name, 3, 0, 5.9)
    kiosk.buy(client, name, 1.5, 1, 4.5, label="typo")
    expect(kiosk.count(shown)).to_have_text("3")
    return shown
