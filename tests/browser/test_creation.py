"""From a file to a model, and on to a prediction."""

from pathlib import Path

from playwright.sync_api import expect

from benchmarks.server import ROOT
from tests.browser import kiosk
from tests.browser.kiosk import buy, choose, count, create, go, panel, traces, upload

DISPATCH = Path(__file__).with_name("dispatch.lp")


def tick(page, place, name=None):
    page.get_by_label(f"The {place} varies", exact=True).press("Space")
    if name:
        page.get_by_label(f"Name for the {place}", exact=True).fill(name)


def test_from_an_lp_file_to_a_prediction(page, client, name):
    page.goto("/")
    page.get_by_label("Model file").set_input_files(DISPATCH)
    tick(page, "right side of demand")
    tick(page, "right side of co2", "co2_cap")
    tick(page, "upper bound of hydro", "hydro_avail")
    tick(page, "upper bound of imports", "import_limit")
    page.get_by_label("Sign of the costs").select_option("Above 0")
    page.get_by_role("button", name="Use the file's 30 for coal").click()
    page.get_by_label("Take the file's objective").check()
    create(page, name)
    upload(page, (ROOT / "tests/faults/dispatch/train.csv").read_bytes())
    page.get_by_role("link", name="See the findings").click()

    written = (ROOT / "tests/faults/dispatch/model.yaml").read_bytes()
    wanted, made = client.post("/models/preview", content=written), client.get(f"/models/{name}")
    assert made.json() | {"name": "dispatch"} == made.json() | wanted.json()["model"]
    finding = panel(page, "The finding")
    expect(finding).to_contain_text("hydro < coal < imports < gas < peaker")
    expect(finding).to_contain_text("It would help most to know the cost of peaker.")
    expect(panel(page, "Validation")).to_contain_text("30 held-out decisions")
    assert (70, 40) in [(x, round(y)) for x, y in traces(page, "Observed against")["gas"]]
    expect(panel(page, "Learning curve")).to_be_hidden()

    go(page, "Model")
    program = panel(page, "The program")
    expect(program).to_contain_text("0.9 coal + 0.4 gas + 0.6 peaker ≤ co2_cap")
    expect(program).to_contain_text("0 to hydro_avail")
    go(page, "Predict")
    what_if = panel(page, "What if")
    what_if.get_by_label("demand").fill("400")
    what_if.get_by_role("button", name="Predict").click()
    expect(what_if.locator("dd")).to_have_text(["240", "40", "120", "0", "0"])


def test_hundreds_of_rows_are_searched_and_ticked_in_bulk(page, client, name, expected_failures):
    expected_failures.append("status of 422")  # The file's name gives the model none.
    rows = "".join(f" r{k}: 2 x{k % 10} + y <= {k}\n" for k in range(300))
    page.goto("/")
    choose(page, "Model file", "表.lp", f"Minimize\n c: x0\nSubject To\n{rows}End\n")
    expect(page.get_by_text("1–10 of 300")).to_be_visible()
    tick(page, "right side of r0")
    page.get_by_label("Search constraints").fill("r29")
    page.get_by_role("button", name="Tick the sides of all found").click()
    page.get_by_label("Coefficients vary too").check()
    tick(page, "coefficient of x9 in r29")
    create(page, name)
    # The file's 0 gives no range.
    expect(page.get_by_label("Lowest right side of r0")).to_be_focused()
    page.get_by_label("Lowest right side of r0").fill("3")
    page.get_by_label("Highest right side of r0").fill("1")
    create(page, name)
    expect(page.get_by_text("The range of “r0” starts above its end.")).to_be_visible()
    page.get_by_label("Highest right side of r0").fill("5")
    page.get_by_label("A cost that varies").check()
    create(page, name)
    expect(count(page)).to_have_text("0")
    made = client.get(f"/models/{name}").json()
    assert set(made["inputs"]) == {"r0", "r29", "r29_x9_coef", *(f"r29{k}" for k in range(10))}
    assert made["constraints"][29]["coefficients"] == {"x9": "r29_x9_coef", "y": 1}
    assert (made["inputs"]["r29_x9_coef"]["high"], made["behavior"]) == (3, "varying")


def test_an_export_is_imported_and_a_faulty_file_is_explained(
    page, client, name, expected_failures
):
    expected_failures.append("status of 422")
    client.post("/models", json=kiosk.model(name))
    buy(client, name, 2, 3, 0)
    page.goto("/")
    choose(page, "Model file", "sales.csv", "price,tea\n1,2\n")
    expect(panel(page, "Create a model")).to_contain_text("This is a table.")
    page.get_by_label("Attributes").fill("cost")
    page.get_by_label("Attributes").press("Enter")
    expect(panel(page, "Create a model")).to_contain_text("the table has no column 'cost'")
    choose(page, "Model file", "kiosk.json", client.get(f"/models/{name}/export").text)
    page.get_by_role("textbox", name="Name", exact=True).fill(f"{name}-copy")
    page.get_by_role("button", name="Import").click()
    expect(count(page)).to_have_text("1")


def test_criteria_integers_and_categories_from_a_yaml_file(page, client, name):
    page.goto("/")
    page.get_by_label("Model file").set_input_files(ROOT / "examples/commuter/model.yaml")
    expect(page.get_by_label("Known weight of money")).to_have_value("1")
    expect(page.get_by_label("One exact cost")).to_be_disabled()
    expect(page.get_by_role("group", name="What varies")).to_have_count(0)
    create(page, name)
    entry = panel(page, "Enter one experiment")
    entry.get_by_label("weather").select_option("wet")
    entry.get_by_label("car", exact=True).fill("1")
    entry.get_by_role("button", name="Add").click()
    expect(count(page)).to_have_text("1")
    assert client.get(f"/models/{name}/experiments/1").json()["inputs"]["weather"] == "wet"
    go(page, "Findings")
    assert traces(page, "Observed against")["Observed"] == [(0, 1), (1, 0), (2, 0)]
    # One choice among three cannot tie three weights to money.
    expect(panel(page, "Learned weights")).to_contain_text("The scale is not fixed")
    expect(panel(page, "The finding")).not_to_contain_text("Counted in money")
    upload(page, (ROOT / "examples/commuter/mornings.csv").read_bytes())
    go(page, "Findings")
    expect(panel(page, "The finding")).to_contain_text("Counted in money")
    expect(panel(page, "The finding")).not_to_contain_text("<")
    go(page, "Model")
    expect(page.get_by_role("group", name="Criteria")).to_contain_text(
        "weather=wet × bike + 0.3 weather=wet × train"
    )
    expect(page.get_by_role("group", name="Variables")).to_contain_text("a whole number")
    expect(page.get_by_role("group", name="Inputs")).to_contain_text("one of dry, wet")

    def cut_short(route):
        route.fulfill(json=route.fetch().json() | {"gap": 0.025})

    page.route("**/predict", cut_short)
    go(page, "Predict")
    page.get_by_role("button", name="Predict", exact=True).click()
    expect(panel(page, "What if")).to_contain_text("Cut short: within 2.5% of the best")


def test_a_table_of_choices_becomes_a_fitted_model(page, client, name):
    page.goto("/")
    choose(
        page, "Model file", "trips.csv", "time_car,time_bus,choice\n9,20,car\n30,15,bus\n8,9,bus\n"
    )
    page.get_by_label("Attributes").fill("time")
    page.get_by_label("Attributes").press("Enter")
    create(page, name)
    expect(count(page)).to_have_text("3")
    assert list(client.get(f"/models/{name}").json()["criteria"]) == ["time", "is_bus"]
