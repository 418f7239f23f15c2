"""A network on the service, by HTTP and by the command."""

import pytest

from app.demo.town import Town
from benchmarks.server import serve
from tests.app.cli.command import invlp
from tests.support import Remote, ok, refused

TOWN = Town(5)
ENDS = {"origin": "A1", "destination": "E5"}


def test_posts_corrections_and_an_import(client, name):
    trips = TOWN.trips(42)
    model = Remote.create(client, TOWN.model(name))
    table = "route\n" + "".join(" ".join(each["route"]) + "\n" for each in trips[:40])
    headers = {"Content-Type": "text/csv"}
    ok(client.post(f"{model.path}/experiments/batch", content=table, headers=headers), 201)
    answer = ok(model.post("experiments", trips[40]), 201)
    assert (answer["experiment"]["route"], answer["suggestion"]) == (trips[40]["route"], None)
    suggested = model.tell(trips[41], suggest=True)["suggestion"]
    assert ok(model.post("predict", {"inputs": suggested["inputs"]}))["route"]
    assert model.get("experiments/42")["route"] == trips[41]["route"]
    refused(model.post("experiments/1/observations", {"observations": [[1]]}), 422, None, "once")
    refused(model.post("experiments", {"route": ["1", "1"]}), 422, "gap")
    ok(client.delete(f"{model.path}/experiments/3"))
    ok(client.put(f"{model.path}/prior", json={"sign": "positive", "known": {"km": 2}}))
    model.tell(trips[2])

    links = model.get("links", level=0.5)
    assert (links["level"], links["links"][0]["from"], model.get()["cost"]["km"]) == (0.5, "A1", 2)
    assert sum(each["trips"] for each in links["links"]) == sum(len(t["route"]) for t in trips)
    ok(client.post(f"/models/import?name={name}-2", json=model.get("export")), 201)
    copy = Remote(client, f"{name}-2")
    assert copy.get("links", level=0.5) == links
    assert ok(copy.post("predict", ENDS)) == ok(model.post("predict", ENDS))
    shown = ok(client.get(model.path))
    assert ok(client.patch(model.path, json=shown))["estimate"]["cost"] == model.get()["cost"]
    assert model.ask("table").text.endswith("observed_at,route\r\n")


@pytest.mark.slow
@pytest.mark.sqlite
def test_a_restart_goes_on_with_the_same_fit(tmp_path, client, name):
    env, trips = {"INVLP_DATABASE": f"sqlite:///{tmp_path}/invlp.db"}, TOWN.trips(63)
    steady = Remote.create(client, TOWN.model(name))
    steady.batch(trips[:60])
    for each in trips[60:]:
        steady.tell(each)
    with serve(**env) as server, server.client() as own:
        model = Remote.create(own, TOWN.model(name))
        model.batch(trips[:60])
        model.tell(trips[60])
        server.kill()
    with serve(**env) as server, server.client() as own:
        model = Remote(own, name)
        for each in trips[61:]:
            model.tell(each)
        assert model.get("links") == steady.get("links")


@pytest.mark.slow
def test_the_command_builds_teaches_and_asks(server, name, tmp_path):
    url, links, nodes = ("--url", server.url), tmp_path / "links.csv", tmp_path / "nodes.csv"
    links.write_text("name,from,to,km\n1,01,02,1\n2,02,03,1\n3,01,03,1.5\n")
    nodes.write_text("name,x,y\n01,0,0\n02,1,1\n03,2,0\n")
    model = tmp_path / "model.yaml"
    assert invlp("network", links, "--nodes", nodes, "--known", "km=1", "-o", model).status == 0
    assert "3 links" in invlp("create", model, "--name", name, *url).out
    for trip in ("route=1,2", "nodes=01 02 03", "route=1 2"):
        assert invlp("tell", name, trip, *url).status == 0
    assert "route=" in invlp("tell", name, "way=1", *url).error()
    assert invlp("predict", name, "origin=01", "destination=03", *url).cells("2") == ["02", "03"]
    assert invlp("links", name, *url).cells("2")[-1] == "3"
    assert invlp("suggest", name, *url).cells("origin") == ["01"]
    assert invlp("links", name, "-o", tmp_path / "costs.csv", *url).status == 0
    assert "name,from,to,cost,effect" in (tmp_path / "costs.csv").read_text()

    trips, page = tmp_path / "trips.csv", tmp_path / "map.html"
    assert invlp("export", name, "-o", trips, *url).status == 0
    ends = ("--at", "origin=01", "--at", "destination=03")
    answer = invlp("fit", model, trips, *ends, "--links", page, "--json").json()
    assert answer["prediction"]["route"] == ["1", "2"]
    assert "predicted route" in page.read_text()
