"""The page of a model whose decider changes."""

from playwright.sync_api import expect

from examples.studies.tastes import ChangingCustomer
from tests.browser.kiosk import go, panel
from tests.support import Remote


def test_a_change_is_marked_and_followed_and_the_memory_can_be_set(page, client, name):
    customer = ChangingCustomer(12, 0.05)
    model = Remote.create(client, customer.spec | {"name": name, "behavior": "varying"})
    model.batch(customer.visits(30))
    model.batch(customer.visits(30))
    customer.change()
    model.batch(customer.visits(30))
    page.goto(f"/ui/models/{name}")
    expect(panel(page, "Status")).to_contain_text("The cost has changed, most likely at experiment")
    expect(panel(page, "Status")).not_to_contain_text("invlp")
    expect(panel(page, "Learning curve")).to_contain_text("The cost changed")
    page.get_by_role("button", name="Follow such changes").click()
    expect(panel(page, "Status")).to_contain_text("no longer count")
    expect(page.get_by_role("button", name="Follow such changes")).to_have_count(0)
    go(page, "Edit")
    page.get_by_label("Experiments that count").select_option("duration")
    expect(page.get_by_label("How long")).to_have_value("90")
    page.get_by_label("Experiments that count").select_option("count")
    page.get_by_label("How many").fill("4")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_text("The changes are saved.")).to_be_visible()
    assert (model.get()["experiments"], model.get()["forgotten"]) == (4, 86)
    go(page, "Experiments")
    expect(panel(page, "Experiments").get_by_text("Forgotten")).to_have_count(6)
