"""A model's life: edits, a new file, and deletion."""

from playwright.sync_api import expect

from tests.browser.kiosk import choose, confirm, count, go, panel, traces, visit

NEW_FILE = "Maximize\n v: chai + milk\nSubject To\n c1: 2 chai + milk <= 6\nEnd\n"


def test_the_fields_are_edited_and_another_tab_follows(taught, client, name, expected_failures):
    expected_failures.append("status of 404")
    other = taught.context.new_page()
    visit(other, name)
    go(taught, "Edit")
    form = panel(taught, "Edit the model")
    form.get_by_label("Name", exact=True).fill(f"{name}-new")
    form.get_by_label("Description").fill("A kiosk")
    form.get_by_label("Sign of the values").select_option("Set one by one")
    form.get_by_label("Sign of tea").select_option("0 or above")
    form.get_by_label("Known value of milk").fill("10")
    form.get_by_label("Time limit").fill("4")
    form.get_by_label("Suggest experiments by").select_option("Random")
    form.get_by_label("Ties").select_option("allow")
    form.get_by_role("button", name="Save").click()
    expect(taught.get_by_text("The changes are saved.")).to_be_visible()
    stored = client.get(f"/models/{name}-new").json()
    wanted = {"description": "A kiosk", "time_limit": 4, "strategy": "random", "ties": "allow"}
    assert stored == stored | wanted | {"experiments": 3}
    assert stored["prior"]["sign"] == {"tea": "nonnegative", "milk": "positive"}
    expect(other.get_by_role("heading", level=1)).to_have_text(f"{name}-new")
    expect(panel(other, "Learned values")).to_contain_text("20 to 30")

    expect(other.get_by_text("● Live")).to_be_visible()
    client.patch(f"/models/{name}-new", json={"behavior": "varying"}).raise_for_status()
    expect(panel(other, "Learned values")).to_contain_text("90% interval")
    expect(form.get_by_label("A cost that varies")).to_be_checked()


def test_a_new_file_keeps_the_experiments_under_new_names(taught, client, name, expected_failures):
    expected_failures.append("status of 422")
    go(taught, "Edit")
    choose(taught, "New model file", "new.lp", NEW_FILE)
    form = panel(taught, "Replace from a file")
    form.get_by_label("Coefficients vary too").check()
    form.get_by_label("The coefficient of chai in c1 varies").check()
    form.get_by_label("Name for the coefficient").fill("price")
    form.get_by_label("The right side of c1 varies").check()
    form.get_by_label("Name for the right side").fill("budget")
    form.get_by_label("What became of tea?").select_option("Is now chai")
    form.get_by_label("What was budget so far?").fill("-1")
    form.get_by_role("button", name="Replace").click()
    expect(form.locator(".message.bad")).to_contain_text("Experiment 1")
    assert client.get(f"/models/{name}").json()["variables"][0]["name"] == "tea"

    form.get_by_label("What was budget so far?").fill("6")
    form.get_by_role("button", name="Replace").click()
    expect(taught.get_by_text("The model is replaced and refitted.")).to_be_visible()
    first = client.get(f"/models/{name}/experiments/1").json()
    assert first["inputs"] == {"price": 2, "budget": 6}
    assert first["observations"] == [{"chai": 3.1, "milk": 0.1}]
    # The history before the edit knows no chai.
    go(taught, "Findings")
    expect(panel(taught, "Learned values").get_by_role("row", name="chai")).to_contain_text(
        "2 to 3"
    )
    assert len(traces(taught, "Observed against")["chai"]) == 3

    go(taught, "Edit")
    choose(taught, "New model file", "new.lp", NEW_FILE)
    expect(form.get_by_label("Name for the right side")).to_have_value("budget")


def test_a_validation_that_prefers_the_other_behavior_offers_it(taught, client, name):
    score = {"wrong": 0.5, "error": 2.8e-14}
    verdict = {"version": 3, "best": "varying", "advised": "varying", "message": "It varies."}
    scores = dict.fromkeys(("exact", "varying", "baseline"), score)
    taught.route("**/validation", lambda route: route.fulfill(json=verdict | scores))
    taught.get_by_role("button", name="Validate").click()
    expect(panel(taught, "Validation").get_by_role("cell")).to_have_text(["50%", "0"] * 3)
    panel(taught, "Validation").get_by_role("button", name="Switch to a cost that varies").click()
    expect(taught.get_by_text("The model now assumes a cost that varies")).to_be_visible()
    assert client.get(f"/models/{name}").json()["behavior"] == "varying"


def test_deletion_asks_first(shown, client, name, expected_failures):
    expected_failures.append("status of 404")
    go(shown, "Edit")
    shown.get_by_role("button", name="Delete…").click()
    confirm(shown, "Cancel")
    expect(count(shown)).to_have_text("0")
    assert client.get(f"/models/{name}").status_code == 200
    shown.get_by_role("button", name="Delete…").click()
    confirm(shown, "Delete")
    expect(shown.get_by_role("heading", name="Models")).to_be_visible()
    assert client.get(f"/models/{name}").status_code == 404
