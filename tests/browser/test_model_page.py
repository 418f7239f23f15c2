"""What a model's page shows, and what can be done on it."""

import json

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.browser import kiosk
from tests.browser.kiosk import buy, count, go, panel, traces, upload


def test_a_post_appears_without_a_reload(shown, client, name):
    go(shown, "Experiments")
    expect(panel(shown, "Experiments")).to_contain_text("No experiments yet. Upload a table")
    shown.evaluate("window.sameDocument = true")
    buy(client, name, 2, 3, 0, label="monday")
    expect(panel(shown, "Experiments")).to_contain_text("monday")
    go(shown, "Findings")
    tea = panel(shown, "Learned values").get_by_role("row", name="tea")
    expect(tea.locator("td.number")).to_have_text(["2", "2 to ∞", "1"])
    assert shown.evaluate("window.sameDocument")


def test_an_overruled_experiment_stands_out_and_its_repair_is_marked(taught):
    expect(taught.get_by_role("list", name="Warnings")).to_contain_text("overrule experiment 3")
    expect(panel(taught, "Learning curve").locator(".legend")).to_contain_text("Repair")
    assert [update for update, _ in traces(taught, "Learning curve")["Repair"]] == [3]
    go(taught, "Experiments")
    expect(taught.locator("tr.overruled")).to_contain_text(["typo"])
    taught.get_by_label("Only the overruled").check()
    expect(panel(taught, "Experiments").locator("tbody tr")).to_have_count(1)


def test_the_picture_has_the_polygon_the_observations_the_vertex_and_the_cone(taught):
    expect(panel(taught, "In the plane")).to_contain_text("Accepted vertex (overruled)")
    decision = traces(taught, "Polygon")
    assert {tuple(np.round(p, 5)) for p in decision["Possible"]} == {(0, 0), (4, 0), (0, 6)}
    assert decision["Observed"] == [(1, 4.5)]
    assert decision["Accepted vertex (overruled)"] == [pytest.approx((4, 0))]
    cone = traces(taught, "Cone")["Admissible"]
    assert {tuple(np.round(p, 5)) for p in cone} == {(2, 1), (3, 1)}


def test_the_picture_survives_a_retraction_while_it_is_drawn(page, client, name):
    client.post("/models", json=kiosk.model(name)).raise_for_status()
    buy(client, name, 2, 3, 0)
    buy(client, name, 3, 0, 6)
    held = []
    page.route("**/plotly.min.js", lambda route: held.append(route))
    page.goto(f"/ui/models/{name}", wait_until="domcontentloaded")
    expect(page.get_by_label("Experiment to draw")).to_contain_text("Experiment 2")
    client.delete(f"/models/{name}/experiments/2").raise_for_status()
    held[0].continue_()
    expect(page.get_by_label("Experiment to draw")).not_to_contain_text("Experiment 2")
    assert traces(page, "Polygon")["Observed"] == [(3, 0)]


def test_a_chosen_experiment_that_is_gone_gives_way_to_the_latest(
    taught, client, name, expected_failures
):
    expected_failures.append("status of 404")
    choice = taught.get_by_label("Experiment to draw")
    expect(choice).to_contain_text("Experiment 3")

    def retract_first(route):
        client.delete(f"/models/{name}/experiments/1").raise_for_status()
        route.continue_()

    # The update that follows is held, since it would mend the picture by itself.
    taught.route("**/cone?*", lambda route: None)
    taught.route("**/experiments/1", retract_first)
    choice.select_option("1")
    expect(choice).not_to_contain_text("Experiment 1")
    expect(choice).to_have_value("")
    expect(panel(taught, "In the plane").locator(".bad")).to_have_count(0)


def test_retraction_waits_for_a_confirmation_and_works_by_keyboard(taught, client, name):
    go(taught, "Experiments")
    taught.get_by_role("button", name="Retract experiment 3").press("Enter")
    expect(taught.get_by_role("dialog")).to_contain_text("“typo” will be deleted")
    taught.keyboard.press("Enter")
    expect(taught.get_by_role("dialog")).to_have_count(0)
    assert client.get(f"/models/{name}/experiments/3").status_code == 200
    for key in ("Enter", "Tab", "Enter"):
        taught.keyboard.press(key)
    expect(count(taught)).to_have_text("2")
    assert client.get(f"/models/{name}/experiments/3").status_code == 404


def test_what_if_predicts(taught):
    go(taught, "Predict")
    what_if = panel(taught, "What if")
    what_if.get_by_label("price").fill("1.2")
    what_if.get_by_label("price").press("Enter")
    expect(what_if).to_contain_text("100% of the costs")
    expect(what_if.locator("dd")).to_have_text(["5", "0"])


def test_the_suggestion_can_be_copied_and_downloaded(shown, client, name):
    inputs = client.get(f"/models/{name}/suggest").json()["inputs"]
    go(shown, "Add data")
    shown.context.grant_permissions(["clipboard-read", "clipboard-write"])
    shown.get_by_role("button", name="Copy as JSON").click()
    expect(panel(shown, "Next experiment")).to_contain_text("Copied")
    assert json.loads(shown.evaluate("navigator.clipboard.readText()")) == {"inputs": inputs}
    with shown.expect_download() as saved:
        shown.get_by_role("button", name="Download as CSV").click()
    upload(shown, saved.value.path().read_bytes().replace(b",,", b",0,6"))
    expect(count(shown)).to_have_text("1")
    assert client.get(f"/models/{name}/experiments/1").json()["inputs"] == inputs


def test_the_global_strategy_shows_its_bound(shown):
    go(shown, "Add data")
    card = panel(shown, "Next experiment")
    expect(card).to_contain_text("expected to teach")
    expect(card).not_to_contain_text("no permitted inputs")
    card.get_by_label("Strategy").select_option("asp_global")
    expect(card).to_contain_text("no permitted inputs score above")


def test_an_upload_is_learned_from_and_paged(shown):
    rows = "".join(f"day {k};1,{k:02};5;0;north\r\n" for k in range(1, 13))
    upload(shown, f"Label;Price;Tea;Milk;Shop\r\n{rows}".encode("utf-16"))
    expect(panel(shown, "Upload a table")).to_contain_text("Added 12 experiments.")
    expect(panel(shown, "Upload a table")).to_contain_text("were ignored: 'Shop'")
    go(shown, "Experiments")
    lines = panel(shown, "Experiments").locator("tbody tr")
    expect(lines).to_have_count(10)
    expect(lines.first).to_contain_text("day 12")
    shown.get_by_role("button", name="Next").click()
    expect(lines).to_have_count(2)


def test_a_bad_upload_shows_its_row(shown, expected_failures):
    expected_failures.append("status of 422")
    upload(shown, b"price,tea,milk\n2,3,0\n2,lots,0\n")
    faults = panel(shown, "Upload a table").get_by_role("cell")
    expect(faults).to_have_text(["3", "tea", "'lots' is not a finite number"])
    expect(count(shown)).to_have_text("0")


def test_a_blank_table_can_be_downloaded(shown):
    go(shown, "Model")
    with shown.expect_download() as saved:
        shown.get_by_role("button", name="Blank CSV").click()
    assert saved.value.path().read_text("utf-8-sig").endswith("price,tea,milk\n")


def test_names_full_of_markup_stay_text_in_charts_too(page, client, name, expected_failures):
    tea, milk = "<img src=x onerror=console.log(1)>", '<a href="/x"><b>m</b></a> &amp; $x$'
    price, label = "<script>console.log(2)</script>", "<i id=label>%{x}</i>"
    client.post("/models", json=kiosk.model(name, tea, milk, price) | {"description": label})
    buy(client, name, 2, 3, 0, label=label)
    page.goto(f"/ui/models/{name}")
    polygon = page.get_by_role("img", name="Polygon")
    expect(polygon.locator(".xtitle, .ytitle")).to_have_text([tea, milk])
    expect(panel(page, "Learned values").get_by_role("rowheader")).to_have_text([tea, milk])
    replay = page.get_by_role("img", name="Observed against predicted")
    expect(replay.locator(".legendtext")).to_have_text([tea, milk])
    go(page, "Model")
    expect(panel(page, "The program")).to_contain_text(f"{price} × {tea} + {milk} ≤ 6")
    go(page, "Experiments")
    expect(panel(page, "Experiments")).to_contain_text(label)
    page.get_by_role("button", name="Open experiment 1").click()
    expect(page.get_by_role("dialog").get_by_role("rowheader")).to_have_text([tea, milk])
    page.keyboard.press("Escape")
    go(page, "Add data")
    expect(panel(page, "Next experiment")).to_contain_text(price)
    expected_failures.append("status of 422")
    upload(page, f"{price},{tea}\n2,<b>x</b>\n".encode())
    expect(panel(page, "Upload a table")).to_contain_text("'<b>x</b>' is not")
    assert page.locator("main :is(img, b, script, a:not([href^='#']), #label)").count() == 0


def test_two_hundred_variables_can_be_searched_and_sorted(page, client, name):
    variables = [{"name": f"x{k}", "upper": 1} for k in range(200)]
    prior = {"sign": "positive", "reference": [1 + 7 * k % 200 for k in range(200)]}
    client.post("/models", json={"name": name, "variables": variables, "prior": prior})
    page.goto(f"/ui/models/{name}")
    names = panel(page, "Learned costs").get_by_role("rowheader")
    expect(names).to_have_count(200)
    page.get_by_label("Sort variables").select_option("Largest first")
    expect(names.first).to_have_text("x57")
    panel(page, "Learned costs").get_by_label("Search variables").fill("X57")
    expect(names).to_have_text(["x57"])


def test_nothing_sticks_out_at_the_width_of_a_phone(taught):
    taught.set_viewport_size({"width": 340, "height": 700})
    taught.reload()
    expect(panel(taught, "Learned values").locator(".caption").first).to_have_text("2 to 3")
    traces(taught, "Polygon")
    for part in ("Findings", "Add data", "Experiments", "Predict", "Model", "Edit"):
        go(taught, part)
        expect(taught.locator(".tabs [aria-current]")).to_have_text(part)
        expect(taught.locator(".state:visible")).to_have_count(0)
        assert taught.evaluate("document.documentElement.scrollWidth") == 340, part


def test_the_theme_follows_the_system_until_it_is_chosen(taught):
    dark, light = "rgb(24, 28, 37)", "rgb(255, 255, 255)"
    chart = panel(taught, "Learning curve").locator(".main-svg").first
    taught.emulate_media(color_scheme="dark")
    expect(chart).to_have_css("background-color", dark)
    taught.get_by_role("button", name="Light theme").click()
    taught.reload()
    expect(chart).to_have_css("background-color", light)
