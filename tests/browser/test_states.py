"""The list of models, and what the pages say when there is nothing to show."""

from urllib.parse import urlsplit

from playwright.sync_api import expect

from benchmarks.server import serve
from tests.browser import kiosk
from tests.browser.kiosk import buy, count, panel


def test_an_empty_service_offers_an_example_which_then_is_listed(page, start):
    page.goto(start().url)
    expect(page.get_by_text("No models yet. Load an example")).to_be_visible()
    page.get_by_role("button", name="Load workshop").click()
    expect(count(page)).to_have_text("14")
    expect(panel(page, "Learned values")).to_contain_text("Truth (simulated)")
    page.get_by_role("link", name="Models").click()
    page.get_by_role("link", name="workshop").press("Enter")
    page.wait_for_url("**/ui/models/workshop")


def test_the_page_resumes_after_the_service_was_down(page, name, tmp_path, expected_failures):
    expected_failures.append("net::ERR_")
    database = f"sqlite:///{tmp_path}/invlp.db"
    with serve(INVLP_DATABASE=database) as first, first.client() as client:
        client.post("/models", json=kiosk.model(name))
        buy(client, name, 2, 3, 0)
        page.goto(f"{first.url}/ui/models/{name}#experiments")
        expect(page.get_by_text("● Live")).to_be_visible()
    expect(page.get_by_text("Reconnecting… Is the service running?")).to_be_visible()
    with serve(INVLP_DATABASE=database) as elsewhere, elsewhere.client() as client:
        buy(client, name, 3, 0, 6, label="while it was away")
    with serve(INVLP_DATABASE=database, INVLP_PORT=str(urlsplit(first.url).port)):
        expect(panel(page, "Experiments")).to_contain_text("while it was away")
        expect(page.get_by_text("● Live")).to_be_visible()


def test_a_failed_load_can_be_tried_again(page, expected_failures):
    expected_failures.append("net::ERR_")
    page.route("**/models?*", lambda route: route.abort(), times=1)
    page.goto("/")
    expect(page.get_by_text("cannot be reached. Check that it is running.")).to_be_visible()
    page.get_by_role("button", name="Try again").click()
    expect(page.get_by_role("heading", name="Models")).to_be_visible()


def test_a_slow_answer_shows_as_loading(page):
    held = []
    page.route("**/models?*", lambda route: held.append(route), times=1)
    with page.expect_request("**/models?*"):
        page.goto("/")
    expect(page.get_by_text("Loading…")).to_be_visible()
    held[0].continue_()
    expect(page.get_by_role("heading", name="Models")).to_be_visible()


def test_a_deleted_or_unknown_model_points_to_the_list(page, client, name, expected_failures):
    expected_failures.append("status of 404")
    client.post("/models", json=kiosk.model(name))
    page.goto(f"/ui/models/{name}")
    expect(page.get_by_text("● Live")).to_be_visible()
    client.delete(f"/models/{name}")
    expect(page.get_by_role("heading", name="has been deleted")).to_be_visible()
    page.reload()
    expect(page.get_by_role("heading", name="There is no model")).to_be_visible()
    expect(page.get_by_role("link", name="the list of models")).to_be_visible()


def test_a_key_is_asked_for_and_a_read_key_only_looks(page, start, name, expected_failures):
    expected_failures += ["status of 401", "status of 403"]
    service = start(INVLP_API_KEY="write-write-write", INVLP_READ_KEY="read-read-read-read")

    def enter(key):
        page.get_by_label("Key", exact=True).fill(key)
        page.keyboard.press("Enter")

    with service.client(headers={"Authorization": "Bearer write-write-write"}) as client:
        client.post("/models", json=kiosk.model(name))
        page.goto(f"{service.url}/ui/models/{name}")
        enter("wrong")
        expect(page.get_by_text("Enter another.")).to_be_visible()
        enter("read-read-read-read")
        expect(page.get_by_text("● Live")).to_be_visible()
        buy(client, name, 2, 3, 0)
    expect(count(page)).to_have_text("1")
    kiosk.upload(page, b"price,tea,milk\n2,3,0\n")
    expect(page.get_by_role("button", name="Enter another key")).to_be_visible()
    kiosk.go(page, "Experiments")
    page.get_by_role("button", name="Open experiment 1").click()
    expect(page.get_by_role("dialog")).to_contain_text("Accepted")
    page.keyboard.press("Escape")
    kiosk.go(page, "Edit")
    page.get_by_label("Description").fill("mine now")
    page.get_by_role("button", name="Save").click()
    expect(panel(page, "Edit the model")).to_contain_text("This key can only read")


def test_the_api_docs_need_no_internet(page):
    page.goto("/docs")
    expect(page.get_by_text("/models/{name}/estimate")).to_be_visible()
