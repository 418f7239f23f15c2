"""The pages behind nginx, with TLS and under a prefix."""

from playwright.sync_api import expect

from tests import nginx
from tests.browser.kiosk import count, go


def test_the_dashboard_and_the_api_page_stay_under_the_prefix(browser, start):
    failed = []
    with (
        nginx.proxy(nginx.documented(start())) as (url, _),
        browser.new_context(ignore_https_errors=True) as context,
    ):
        context.set_default_timeout(60_000)
        context.on("response", lambda answer: answer.status >= 400 and failed.append(answer.url))
        page = context.new_page()
        page.goto(f"{url}/invlp")
        page.get_by_role("button", name="Load workshop").click()
        expect(count(page)).to_have_text("14")
        expect(page).to_have_url(f"{url}/invlp/ui/models/workshop")
        expect(page.get_by_text("● Live")).to_be_visible()
        expect(page.locator(".chart svg").first).to_be_visible()
        # No question may be on its way to the old name.
        expect(page.get_by_text("held-out decisions")).to_be_visible()
        go(page, "Edit")
        page.get_by_label("Name", exact=True).fill("workshop-2")
        page.get_by_role("button", name="Save").click()
        expect(page.get_by_text("The changes are saved.")).to_be_visible()
        expect(page).to_have_url(f"{url}/invlp/ui/models/workshop-2#edit")
        page.get_by_role("link", name="Models").click()
        expect(page.get_by_role("link", name="workshop")).to_be_visible()

        page.get_by_role("link", name="API", exact=True).click()
        page.get_by_text("/healthz", exact=True).click()
        page.get_by_role("button", name="Try it out").click()
        with page.expect_response(f"{url}/invlp/healthz") as answer:
            page.get_by_role("button", name="Execute").click()
        assert answer.value.json()["status"] == "ok"
    assert failed == []
