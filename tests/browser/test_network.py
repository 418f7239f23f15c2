"""The page of a road network."""

from playwright.sync_api import expect

from app.demo.town import Town
from tests.browser import kiosk
from tests.browser.kiosk import go, panel
from tests.support import Remote


def test_the_map_shows_effects_and_routes_and_trips_can_be_added(page, client, name):
    town = Town(6)
    model = Remote.create(client, town.model(name))
    model.batch(town.trips(150))
    kiosk.visit(page, name)
    expect(panel(page, "Status")).to_contain_text(f"{len(town.links)} links")
    drawn = kiosk.traces(page, "Map of the links' effects")
    kinds = [drawn[kind] for kind in ("About as its attributes say", "Costs less", "Costs more")]
    assert all(kinds)
    assert sum(map(len, kinds)) == 3 * len(town.links)
    latest = model.get("replay", limit=1)["experiments"][0]
    assert len(drawn["Predicted route"]) == 3 * len(latest["predicted_route"])
    expect(panel(page, "Validation")).to_contain_text("The shortest path")

    go(page, "Add data")
    page.get_by_label("Their names in order").fill("A1 A2 B2")
    page.get_by_role("button", name="Add", exact=True).click()
    expect(kiosk.count(page)).to_have_text("151")
    page.get_by_role("button", name="Predict it").click()
    expect(panel(page, "Which route")).to_contain_text("the next driver takes it")

    chart = page.get_by_role("img", name="Map of the predicted route")
    expect(chart).to_contain_text("Predicted route")
    node = chart.locator(".point").first
    node.scroll_into_view_if_needed()
    node.click(force=True)
    expect(page.get_by_label("Origin")).to_have_value("A1")
    expect(page.get_by_label("Destination")).to_have_value("")

    go(page, "Experiments")
    page.get_by_role("button", name="Open experiment 151").click()
    expect(page.get_by_role("dialog")).to_contain_text("A1 → A2 → B2")


def test_a_table_of_links_becomes_a_model_whose_names_stay_text(page, name):
    page.goto("/")
    links = "name,from,to,km\n<b>x</b>,a,b,1\ny,a,b,2\nz,b,c,1\n"
    kiosk.choose(page, "Model file", f"{name}.csv", links)
    page.get_by_role("button", name="Read it as the links").click()
    page.get_by_role("button", name="Create", exact=True).click()
    expect(panel(page, "Enter one trip")).to_be_visible()
    kiosk.upload(page, b"route\n<b>x</b> z\n")
    expect(kiosk.count(page)).to_have_text("1")
    go(page, "Findings")
    expect(panel(page, "Links")).to_contain_text("<b>x</b>")
    expect(panel(page, "Links")).to_contain_text("Give the nodes coordinates")
    go(page, "Model")
    expect(panel(page, "The network")).to_contain_text("y: a → b")
