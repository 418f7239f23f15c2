"""Known prices, from the ticks in a file's objective to findings in money, and through edits."""

import json

import pytest
from playwright.sync_api import expect

from tests.browser.kiosk import choose, count, create, go, panel, traces, upload, visit

FILE = """Minimize
 cost: 40 grid - 40 sell + 70 diesel + 25 own
Subject To
 need: grid - sell + diesel + own = 5
Bounds
 grid <= 9
 sell <= 2
 diesel <= 9
 own <= 7
End
"""
# Own power costs 30: it is used, and its surplus sold, when the market pays more.
DAYS = b"market,grid,sell,diesel,own\n28,5,0,0,0\n32,0,2,0,7\n22,5,0,0,0\n55,0,2,0,7\n"
MINUS = {"constant": 0, "inputs": {"market": -1}}


def know(page, variable, name=None):
    page.get_by_label(f"The price of {variable} is known").press("Space")
    if name:
        page.get_by_label(f"Name for the price of {variable}").fill(name)


@pytest.fixture
def plant(client, name):
    """The model that the first test makes in the form. A sale's price also has a fee."""
    marks = ["market=offset:grid", "market=-offset:sell"]
    query = {"name": name, "input": marks, "reference": True}
    model = client.post("/models/preview", params=query, content=FILE).json()["model"]
    model["offset"] |= {"diesel": 70, "sell": MINUS | {"constant": 0.5}}
    model["prior"]["known"]["diesel"] = model["prior"]["reference"]["diesel"] = 0
    model["prior"]["sign"] = "positive"
    client.post("/models", json=model).raise_for_status()
    table = {"content": DAYS, "headers": {"Content-Type": "text/csv"}}
    client.post(f"/models/{name}/experiments/batch", **table).raise_for_status()
    return client.get(f"/models/{name}").json()


def test_ticked_prices_put_the_findings_in_money(page, client, name):
    page.goto("/")
    choose(page, "Model file", "plant.lp", FILE)
    page.get_by_label("Take the file's objective").check()
    know(page, "grid", "market")
    know(page, "sell", "market")
    expect(page.get_by_label("Kind of price of sell")).to_have_value("minus")
    page.get_by_label("Kind of price of sell").select_option("An input")
    expect(page.get_by_label("Lowest price of sell")).to_have_value("-60")
    page.get_by_label("Kind of price of sell").select_option("Minus an input")
    know(page, "diesel")
    page.get_by_label("Kind of price of diesel").select_option("A constant")
    know(page, "own")
    expect(page.get_by_label("Known cost of own")).to_have_value("0")
    know(page, "own")
    page.get_by_label("Sign of the costs").select_option("Set one by one")
    for variable in ("grid", "own"):
        page.get_by_label(f"Sign of {variable}").select_option("Above 0")
    create(page, name)
    upload(page, DAYS)
    go(page, "Findings")

    made = client.get(f"/models/{name}").json()
    assert made["offset"] == {"grid": "market", "sell": MINUS, "diesel": 70}
    assert [(key, each["low"], each["high"]) for key, each in made["inputs"].items()] == [
        ("market", 20, 60)
    ]
    zeros = {"grid": 0, "sell": 0, "diesel": 0}
    wanted = {"sign": {"own": "positive"}, "known": zeros, "reference": zeros | {"own": 25}}
    assert made["prior"] == wanted | {"constraints": []}
    costs, finding = panel(page, "Learned costs"), panel(page, "The finding")
    expect(costs).to_contain_text("The costs are in the money of the known prices. Not listed: 3")
    expect(costs.get_by_role("rowheader")).to_have_text(["own"])
    expect(costs).to_contain_text("28 to 32")
    expect(costs).not_to_contain_text("Not narrowed")
    expect(finding).to_contain_text("one unit of each costs about: own 28.")
    expect(finding).not_to_contain_text("<")
    go(page, "Model")
    prices = page.get_by_role("group", name="Known prices")
    expect(prices.locator("dd")).to_have_text(["market", "−market", "70"])


def test_a_cost_is_learned_on_top_of_a_price(page, client, name):
    page.goto("/")
    choose(page, "Model file", "plant.lp", FILE)
    for variable, price in (("grid", "market"), ("sell", "market"), ("diesel", ""), ("own", "")):
        know(page, variable, price)
        if not price:
            page.get_by_label(f"Kind of price of {variable}").select_option("A constant")
    create(page, name)
    expect(page.get_by_text("nothing is left to learn")).to_be_visible()
    page.get_by_label("Known cost of own").fill("")
    create(page, name)
    expect(count(page)).to_have_text("0")
    for market, decision in ((20, [5, 0, 0, 0]), (50, [0, 2, 0, 7]), (38, [0, 2, 0, 7])):
        day = {"inputs": {"market": market}, "observations": [decision]}
        client.post(f"/models/{name}/experiments?suggest=false", json=day).raise_for_status()
    go(page, "Findings")
    learned = panel(page, "Learned costs").get_by_role("row", name="own on top of its price")
    expect(learned).to_contain_text("−5 to 13")
    # One cost has a single direction, so only its size can show that it moved.
    history = client.get(f"/models/{name}/history").json()["history"]
    before, last = (each["cost"]["own"] for each in history[-2:])
    gap = abs(before - last) / (abs(before) + abs(last))
    assert gap > 0.01
    page.wait_for_function(
        "gap => Math.abs(document.querySelector('[role=img][aria-label=\"Learning curve\"]')"
        ".data?.[0].y.at(-2) - gap) < 1e-6",
        arg=gap,
    )
    assert traces(page, "Learning curve")["Distance"][-1][1] == 0


def test_many_prices_are_ticked_at_once_and_stay_out_of_the_order(page, client, name):
    hours = [f"buy{k}" for k in range(20)]
    text = f"Minimize\n c: {' + '.join(f'9 {each}' for each in hours)} + gift + own\n"
    text += f"Subject To\n r: {' + '.join(hours)} + gift + own = 1\nEnd\n"
    page.goto("/")
    choose(page, "Model file", "hours.lp", text)
    page.get_by_label("Search prices").fill("buy")
    page.get_by_role("button", name="Tick the prices of all found").click()
    page.get_by_label("Search costs").fill("gift")
    page.get_by_label("Known cost of gift").fill("-1")
    page.get_by_label("Search costs").fill("own")
    page.get_by_label("Sign of the costs").select_option("Set one by one")
    page.get_by_label("Sign of own").select_option("Above 0")
    create(page, name)
    expect(count(page)).to_have_text("0")
    prices = {each: f"{each}_price" for each in hours}
    assert client.get(f"/models/{name}").json()["offset"] == prices
    day = {"inputs": dict.fromkeys(prices.values(), 9), "observations": [[0] * 20 + [1, 0]]}
    client.post(f"/models/{name}/experiments?suggest=false", json=day).raise_for_status()
    go(page, "Findings")
    expect(panel(page, "The finding").locator(".chain")).to_have_text(["gift < own"])


def test_prices_outlast_an_edit_and_a_file_with_other_names(page, client, name, plant):
    visit(page, name, "#edit")
    settings = panel(page, "Edit the model")
    settings.get_by_label("Sign of the costs").select_option("Set one by one")
    settings.get_by_role("button", name="Save").click()
    expect(page.get_by_text("The changes are saved.")).to_be_visible()
    assert client.get(f"/models/{name}").json()["offset"] == plant["offset"]

    choose(page, "New model file", "new.lp", FILE.replace("grid", "buy").replace("70", "75"))
    form = panel(page, "Replace from a file")
    expect(form.get_by_label("Kind of price of sell")).to_have_value("kept")
    expect(form.get_by_text("The file has 75.")).to_be_visible()
    form.get_by_label("What became of grid?").select_option("Is now buy")
    expect(form.get_by_label("Name for the price of buy")).to_have_value("market")
    form.get_by_role("button", name="Replace").click()
    expect(page.get_by_text("The model is replaced and refitted.", exact=True)).to_be_visible()
    made = client.get(f"/models/{name}").json()
    assert made["offset"] == {"buy": "market", "sell": plant["offset"]["sell"], "diesel": 70}
    assert made["prior"]["known"] == {"buy": 0, "sell": 0, "diesel": 0}
    assert made["inputs"] == plant["inputs"]


def test_a_new_file_takes_one_price_away_and_renames_the_other(page, client, name, plant):
    visit(page, name, "#edit")
    choose(page, "New model file", "new.lp", FILE)
    form = panel(page, "Replace from a file")
    know(form, "diesel")
    form.get_by_label("Kind of price of sell").select_option("Minus an input")
    for variable in ("grid", "sell"):
        form.get_by_label(f"Name for the price of {variable}").fill("spot")
    form.get_by_label("What became of market?").select_option("Is now spot")
    form.get_by_role("button", name="Replace").click()
    expect(page.get_by_text("The model is replaced and refitted.", exact=True)).to_be_visible()
    made = client.get(f"/models/{name}").json()
    assert made["offset"] == {"grid": "spot", "sell": {"constant": 0, "inputs": {"spot": -1}}}
    assert made["prior"]["known"] == {"grid": 0, "sell": 0}
    assert made["prior"]["reference"]["diesel"] == 70
    assert client.get(f"/models/{name}/experiments/1").json()["inputs"] == {"spot": 28}


def test_a_model_file_without_prices_says_that_they_are_gone(page, client, name, plant):
    visit(page, name, "#edit")
    bare = client.post("/models/preview", params={"name": name}, content=FILE).json()["model"]
    choose(page, "New model file", "new.json", json.dumps(bare | {"inputs": plant["inputs"]}))
    page.get_by_role("button", name="Replace").click()
    expect(page.get_by_text("it no longer fits: a known price")).to_be_visible()
    made = client.get(f"/models/{name}").json()
    assert (made["offset"], made["prior"]["known"]) == ({}, {})
