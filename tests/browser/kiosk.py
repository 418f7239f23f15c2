"""A model with two variables, small enough to check by hand, and the parts of its page."""

from playwright.sync_api import expect


def model(name, tea="tea", milk="milk", price="price"):
    """Tea is bought while its price is below its value, which is counted in milk."""
    return {
        "name": name,
        "sense": "max",
        "variables": [tea, milk],
        "inputs": {price: {"low": 1, "high": 4}},
        "constraints": [{"coefficients": {tea: price, milk: 1}, "upper": 6}],
        "prior": {"sign": "positive", "known": {milk: 1}, "reference": [1, 1]},
    }


def buy(client, name, price, tea, milk, **more):
    (key,) = client.get(f"/models/{name}").json()["inputs"]
    body = {"inputs": {key: price}, "observations": [[tea, milk]], **more}
    client.post(f"/models/{name}/experiments?suggest=false", json=body).raise_for_status()


def panel(page, title):
    return page.get_by_role("region", name=title, exact=True)


def go(page, part):
    page.get_by_role("navigation", name="Parts").get_by_role("link", name=part).click()


def visit(page, name, part=""):
    page.goto(f"/ui/models/{name}{part}")
    expect(page.get_by_text("● Live")).to_be_visible()


def confirm(page, verb):
    page.get_by_role("dialog", name="?").get_by_role("button", name=verb).click()


def choose(page, label, filename, text):
    file = {"name": filename, "mimeType": "text/plain", "buffer": text.encode()}
    page.get_by_label(label, exact=True).set_input_files(file)


def create(page, name):
    page.get_by_role("textbox", name="Name", exact=True).fill(name)
    page.get_by_role("button", name="Create").click()


def count(page):
    return panel(page, "Status").locator(".figure").first


def traces(page, label):
    """The points that a chart has drawn, by the name of their trace."""
    chart = page.get_by_role("img", name=label)
    chart.locator(".legend").wait_for()
    drawn = chart.evaluate("chart => chart.data.map(({name, x, y}) => [name, x, y])")
    return {name: list(zip(x, y, strict=True)) for name, x, y in drawn}


def upload(page, content):
    go(page, "Add data")
    file = {"name": "sales.csv", "mimeType": "text/csv", "buffer": content}
    page.get_by_label("Table file").set_input_files(file)
    page.get_by_role("button", name="Upload", exact=True).click()
