"""The page of a model with many deciders."""

from playwright.sync_api import expect

from tests.app.cli.command import EXAMPLES, invlp
from tests.browser.kiosk import confirm, go, panel, visit


def test_it_shows_the_population_and_each_decider_who_can_be_deleted(
    page, server, name, expected_failures
):
    expected_failures.append("status of 422")  # The first upload does not name the column.
    url = "--url", server.url
    invlp("create", EXAMPLES / "commuter/model.yaml", "--name", name, "--deciders", *url)
    visit(page, name, "#add")
    upload = panel(page, "Upload a table")
    upload.get_by_label("Table file").set_input_files(EXAMPLES / "commuter/people.csv")
    upload.get_by_role("button", name="Upload").click()
    upload.get_by_label("Column of the decider").fill("person")
    upload.get_by_role("button", name="Upload").click()
    expect(upload).to_contain_text("480 experiments")
    go(page, "Deciders")
    spread, each = panel(page, "How the deciders differ"), panel(page, "Each decider")
    expect(each).to_contain_text("40 deciders.")
    expect(spread.locator(".gauge .member")).to_have_count(4 * 40)
    each.get_by_role("button", name="Next").click()
    each.get_by_role("button", name="p13").click()
    expect(spread).to_contain_text("p13, with 12 experiments")
    spread.get_by_role("button", name="Delete their data…").click()
    confirm(page, "Retract")
    expect(each).to_contain_text("39 deciders.")
    spread.get_by_label("Find a decider").fill("<b>p13")
    spread.get_by_role("button", name="Show", exact=True).click()
    expect(spread).to_contain_text("There is no decider “<b>p13”.")
    go(page, "Predict")
    panel(page, "What if").get_by_label("Decider").fill("p07")
    with page.expect_request("**/predict") as asked:
        page.get_by_role("button", name="Predict", exact=True).click()
    assert asked.value.post_data_json["decider"] == "p07"
    expect(panel(page, "What if")).to_contain_text("The chance that it is the next one made is")
