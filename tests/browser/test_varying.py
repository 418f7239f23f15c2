"""The page of a model whose decider varies, and of one that wrongly takes it for exact."""

from playwright.sync_api import expect

from solvers.validation.folds import FOLDS
from tests.app.cli.command import EXAMPLES, invlp
from tests.browser.kiosk import go, panel


def canteen(server, name, behavior):
    folder, url = EXAMPLES / "canteen", ("--url", server.url)
    invlp("create", folder / "model.yaml", "--name", name, "--behavior", behavior, *url)
    assert invlp("tell", name, folder / "trays.csv", *url).status == 0


def test_it_shows_the_variation_intervals_chances_and_the_validation(page, server, name):
    canteen(server, name, "varying")
    with page.expect_response("**/validation") as validation:
        page.goto(f"/ui/models/{name}")
    expect(panel(page, "Status")).to_contain_text("The costs vary by about 1")
    expect(panel(page, "Status")).to_contain_text("More data could bring it to")
    expect(panel(page, "Learned values")).to_contain_text("90% interval")
    expect(panel(page, "Validation")).to_contain_text("A cost that varies (this model)")
    # A validation does as many of its folds as the machine manages in its time.
    held_out = validation.value.json()["held_out"]
    assert held_out in [120 * done // FOLDS for done in range(1, FOLDS + 1)]
    expect(panel(page, "Validation")).to_contain_text(f" {held_out} held-out decisions")
    go(page, "Predict")
    page.get_by_role("button", name="Predict", exact=True).click()
    expect(panel(page, "What if")).to_contain_text("The chance that it is the next one made is")


def test_the_ranges_of_a_much_overruled_fit_come_with_a_caveat_and_a_switch(page, server, name):
    canteen(server, name, "exact")
    page.goto(f"/ui/models/{name}")
    expect(panel(page, "Status")).to_contain_text("Set the model's behavior to varying")
    expect(panel(page, "Learned values")).to_contain_text("may miss the truth")
    expect(panel(page, "Status")).not_to_contain_text("invlp")
    panel(page, "Status").get_by_role("button", name="Switch to a cost that varies").click()
    expect(panel(page, "Status")).to_contain_text("The costs vary by about")
