"""The ranges of a large model."""

from playwright.sync_api import expect

from examples.studies.production import production
from tests.browser.kiosk import panel, visit


def test_the_ranges_of_132_variables_can_be_told_apart(page, client, name):
    study = production(periods=2, sigma=0, samples=1)
    client.post("/models", json=study.spec | {"name": name}).raise_for_status()
    experiments = [study.experiment() for _ in range(4)]
    client.post(f"/models/{name}/experiments/batch", json={"experiments": experiments})
    visit(page, name)
    costs = panel(page, "Learned costs")
    expect(costs).to_contain_text("Not narrowed by the data")
    expect(costs.get_by_label("Logarithmic")).to_be_checked()

    def ends():
        spans = costs.locator("tr:not(.unbounded) .span")
        return set(spans.evaluate_all("all => all.map(span => parseInt(span.style.width))"))

    assert len(ends()) >= 12
    costs.get_by_label("Sort variables").select_option("Most certain first")
    expect(costs.locator("tbody tr").first).not_to_have_class("unbounded")
    expect(costs.locator("tbody tr").last).to_have_class("unbounded")
    costs.get_by_label("Logarithmic").uncheck()
    assert len(ends()) < 12
