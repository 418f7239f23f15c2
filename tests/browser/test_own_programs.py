"""The page of a model that a function has made, so that each experiment has its own program."""

import pytest
from playwright.sync_api import expect

import invlp
from tests.browser.kiosk import count, go, panel, traces, visit
from tests.invlp.test_functions import pairs, plan

pytestmark = pytest.mark.filterwarnings("ignore::invlp.DataWarning")


def test_only_what_such_a_model_can_do_is_offered(page, server, name):
    server.library().create(plan, weights=["far"], sign="positive", name=name)
    visit(page, name)
    parts = page.get_by_role("navigation", name="Parts").get_by_role("link")
    expect(parts).to_have_text(["Findings", "Add data", "Experiments", "Model", "Edit"])
    expect(panel(page, "Status")).to_contain_text("1 criterion, and a program for each experiment")
    page.get_by_role("link", name="Add the decisions").click()
    code = page.get_by_role("group", name="Python code").inner_text()
    days = {"history": pairs(6), "tomorrow": pairs(1)[0][0]}
    days |= dict(zip(("monday", "tuesday"), (day for day, _ in pairs(2, 1)), strict=True))
    exec(code, {"invlp": invlp, "plan": plan} | days)
    expect(count(page)).to_have_text("6")

    go(page, "Model")
    expect(panel(page, "The program")).to_contain_text("weighted sum of the criteria far")
    downloads = panel(page, "Download").get_by_role("button")
    expect(downloads).to_have_text(["Experiments", "History", "Whole model"])
    go(page, "Edit")
    expect(panel(page, "Replace from a file")).to_have_count(0)
    page.get_by_label("Known weight of far").fill("2")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_text("The changes are saved.")).to_be_visible()
    expect(count(page)).to_have_text("6")


@pytest.mark.parametrize("behavior", ["exact", "varying"])
def test_findings_and_experiments_use_each_programs_variables(page, server, name, behavior):
    fit = server.library().create(plan, weights=["far"], name=name, behavior=behavior)
    days = pairs(12)
    fit.tell(days)
    visit(page, name)
    weights = panel(page, "Learned weights")
    expect(weights).to_contain_text("The weights are in the money of the known prices.")
    expect(weights).not_to_contain_text("Not narrowed")
    expect(panel(page, "The finding")).to_contain_text(f"costs about: far {fit.cost['far']:.2g}.")
    expect(panel(page, "Validation")).to_contain_text("The optimum under the prior alone")
    bought = [sum(made.get(f"buy[{k}]", 0) for _, made in days) for k in range(4)]
    assert traces(page, "Observed against")["Observed"] == list(enumerate(bought))

    go(page, "Experiments")
    expect(panel(page, "Experiments").get_by_role("columnheader", name="Inputs")).to_have_count(0)
    page.get_by_role("button", name="Open experiment 12").click()
    dialog, (day, made) = page.get_by_role("dialog"), days[-1]
    expect(dialog.get_by_role("rowheader")).to_have_text(list(made))
    dialog.get_by_text("Its program").click()
    prices = [str(day[f"price{k}"]) for k in range(day["shops"])]
    expect(dialog.get_by_role("group", name="Known prices").locator("dd")).to_have_text(prices)
    expect(dialog.get_by_role("group", name="Variables")).to_contain_text("0 to 1")
