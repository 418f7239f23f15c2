"""Entering experiments, looking at them, and taking them back."""

import pytest
from playwright.sync_api import expect

from tests.browser.kiosk import buy, confirm, count, go, panel, upload


def table(prices):
    """Tea is worth 2.5."""
    rows = (f"{p},{6 / p},0\n" if p < 2.5 else f"{p},0,6\n" for p in prices)
    return f"price,tea,milk\n{''.join(rows)}".encode()


def ids(client, name):
    return [each["id"] for each in client.get(f"/models/{name}/experiments").json()["experiments"]]


def test_the_form_starts_from_the_suggestion_and_takes_part_of_a_decision(shown, client, name):
    price = client.get(f"/models/{name}/suggest").json()["inputs"]["price"]
    go(shown, "Add data")
    entry = panel(shown, "Enter one experiment")
    expect(entry.get_by_role("button", name="Use the suggestion")).to_be_visible()
    entry.get_by_role("button", name="Add").click()
    expect(entry).to_contain_text("Enter at least one value")
    entry.get_by_label("milk").fill("6")
    entry.get_by_label("Date").fill("2025-03-01")
    entry.get_by_label("milk").press("Enter")
    expect(entry).to_contain_text("Added experiment 1.")
    stored = client.get(f"/models/{name}/experiments/1").json()
    assert stored["inputs"] == {"price": pytest.approx(price)}
    assert stored["observations"] == [{"tea": None, "milk": 6}]
    assert stored["observed_at"].startswith("2025-03-01")


def test_a_new_suggestion_leaves_what_is_being_typed(shown, client, name):
    go(shown, "Add data")
    price = panel(shown, "Enter one experiment").get_by_label("price")
    suggested = panel(shown, "Next experiment").locator("dd")
    before = suggested.inner_text()
    price.fill("3.21")
    buy(client, name, float(before), 0, 6)
    expect(suggested).not_to_have_text(before)
    expect(price).to_have_value("3.21")


def test_an_experiment_opens_to_show_observed_beside_accepted(taught):
    panel(taught, "Status").get_by_role("button", name="Open experiment 3").press("Enter")
    cells = taught.get_by_role("dialog", name="Experiment 3").get_by_role("cell")
    expect(cells).to_have_text(["1", "4", "−3", "4.5", "0", "+4.5"])


def test_the_table_sorts_over_all_experiments(shown):
    upload(shown, table([3.9, 1] + [1.1 + k / 100 for k in range(58)]))
    expect(count(shown)).to_have_text("60")
    go(shown, "Experiments")
    first = panel(shown, "Experiments").get_by_role("rowheader").first
    expect(first).to_have_text("60")
    shown.get_by_role("button", name="price").press("Enter")
    expect(first).to_have_text("2")
    shown.keyboard.press("Enter")
    expect(first).to_have_text("1")
    expect(shown.locator("[aria-sort=descending]")).to_have_text("price")


def test_rounding_errors_show_as_0(shown, client, name):
    buy(client, name, 2, 3, 2.8e-14)
    expect(panel(shown, "Status")).to_contain_text("Loss 0.")
    go(shown, "Experiments")
    expect(shown.locator(".experiments td.number")).to_have_text(["2", "3", "0", "0", "Retract"])
    shown.get_by_role("button", name="Open experiment 1").click()
    cells = shown.get_by_role("dialog").get_by_role("cell")
    expect(cells).to_have_text(["3", "3", "", "0", "0", ""])
    expect(shown.locator("body")).not_to_contain_text("e-14")


def test_several_or_a_whole_upload_are_retracted(shown, client, name):
    buy(client, name, 2, 3, 0)
    upload(shown, table([1, 1.2, 1.5, 3, 4]))
    expect(count(shown)).to_have_text("6")
    go(shown, "Experiments")
    for id_ in (2, 3, 5):
        shown.get_by_label(f"Select experiment {id_}").check()
    shown.get_by_role("button", name="Retract 3 selected").click()
    confirm(shown, "Retract")
    expect(panel(shown, "Experiments")).to_contain_text("Retracted 3 experiments.")
    assert ids(client, name) == [1, 4, 6]
    shown.get_by_role("button", name="Open experiment 4").click()
    shown.get_by_role("button", name="Retract its whole upload").click()
    confirm(shown, "Retract")
    expect(count(shown)).to_have_text("1")
    assert ids(client, name) == [1]


def test_a_table_sent_twice_can_be_taken_back(shown, client, name):
    for total in ("3", "6"):
        upload(shown, table([1, 2, 3]))
        expect(count(shown)).to_have_text(total)
        expect(panel(shown, "Upload a table")).to_contain_text("Added 3")
    shown.get_by_role("button", name="Take this upload back").click()
    confirm(shown, "Retract")
    expect(count(shown)).to_have_text("3")
    assert ids(client, name) == [1, 2, 3]


def test_a_message_about_an_option_points_to_its_field(shown, expected_failures):
    expected_failures.append("status of 422")
    upload(shown, b"date,price,tea,milk\n01/02/2025,2,3,0\n")
    expect(panel(shown, "Upload a table")).to_contain_text("the field “Dates” to Day first or")
    expect(shown.get_by_label("Dates")).to_be_visible()


def test_validation_runs_after_an_upload_and_on_opening_but_not_after_posts(shown, client, name):
    asked = []
    shown.on("request", lambda request: request.url.endswith("/validation") and asked.append(1))
    validation = panel(shown, "Validation")
    client.post(
        f"/models/{name}/experiments/batch",
        content=table([1, 1.5, 2, 3, 4]),
        headers={"Content-Type": "text/csv"},
    )
    expect(validation).to_contain_text("on 5 held-out decisions")
    for total in ("6", "7"):
        buy(client, name, 3.5, 0, 6)
        expect(count(shown)).to_have_text(total)
    expect(validation.get_by_text("Validate again")).to_be_visible()
    assert len(asked) == 1
    shown.reload()
    expect(validation).to_contain_text("on 7 held-out decisions")
