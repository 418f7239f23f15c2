"""Integer variables, criteria and categories over HTTP."""

import numpy as np
import pytest

from examples.studies.roads import roads
from solvers import solve
from solvers.problem.lpfile import read_program
from tests.support import Remote, ok, refused

WEIGHTS = {"minutes": 0.2, "money": 1, "rain": 3}


def commute(name, **more):
    return {
        "name": name,
        "variables": [{"name": "car", "integer": True}, {"name": "train", "integer": True}],
        "inputs": {
            "jam": {"low": 0, "high": 40},
            "fare": {"low": 2, "high": 9},
            "weather": {"categories": ["dry", "wet"]},
        },
        "constraints": [{"coefficients": {"car": 1, "train": 1}, "equals": 1}],
        "criteria": {
            "minutes": {"car": {"constant": 20, "inputs": {"jam": 1}}, "train": 35},
            "money": {"car": 6, "train": "fare"},
            "rain": {"train": "weather=wet"},
        },
        "prior": {"sign": "positive", "known": {"money": 1}},
        **more,
    }


def mornings(count, weathers=("dry", "wet")):
    random = np.random.default_rng(0)
    for _ in range(count):
        jam, fare, weather = (
            random.uniform(0, 40),
            random.uniform(2, 9),
            str(random.choice(weathers)),
        )
        extra = 0.2 * (jam - 15) + 6 - fare - 3 * (weather == "wet") + random.normal(0, 0.5)
        inputs = {"jam": jam, "fare": fare, "weather": weather}
        yield {
            "inputs": inputs,
            "observations": [{"car": int(extra < 0), "train": int(extra >= 0)}],
        }


@pytest.fixture(scope="module")
def commuter(client):
    model = Remote.create(client, commute("commuter-of-the-module"))
    model.batch(list(mornings(150)))
    yield model
    model.delete()


def test_the_weights_and_their_ranges_are_by_criterion(commuter):
    assert ok(commuter.client.get(commuter.path))["behavior"] == "varying"
    assert commuter.get()["cost"] == pytest.approx(WEIGHTS, rel=0.2)
    assert list(commuter.get("cone")["ranges"]) == list(WEIGHTS)
    assert "cost:rain" in commuter.ask("history.csv").text
    assert commuter.get("validation")["best"] == "varying"


def test_words_go_in_and_come_out(commuter, client, name):
    at = {"jam": 25, "fare": 6.5}
    for weather, car in (("dry", 0), ("wet", 1)):
        answer = ok(commuter.post("predict", {"inputs": at | {"weather": weather}}))
        assert (answer["decision"]["car"], answer["gap"]) == (car, 0)
    assert commuter.get("suggest", fix="weather=wet")["inputs"]["weather"] == "wet"
    assert {each["inputs"]["weather"] for each in commuter.experiments()} == {"dry", "wet"}
    export = commuter.ask("export").content
    ok(client.post("/models/import", params={"name": name}, content=export), 201)
    assert Remote(client, name).get()["cost"] == pytest.approx(commuter.get()["cost"])


def test_a_table_of_its_experiments_can_be_posted_again(commuter, client, name):
    twin, table = Remote.create(client, commute(name)), commuter.ask("experiments.csv").content
    headers = {"Content-Type": "text/csv"}
    ok(client.post(f"{twin.path}/experiments/batch", content=table, headers=headers), 201)
    assert twin.get()["cost"] == pytest.approx(commuter.get()["cost"])


@pytest.mark.parametrize("form", ["lp", "mps"])
def test_the_written_program_is_integer_and_has_the_predicted_optimum(commuter, form, tmp_path):
    text = commuter.ask("program", format=form, at=["jam=25", "fare=6.5", "weather=wet"]).text
    (path := tmp_path / f"fitted.{form}").write_text(text)
    program = read_program(path)
    assert program.polyhedron.integer.tolist() == [0, 1]
    assert solve(program.polyhedron, program.cost).tolist() == [1, 0]


def test_a_weight_that_never_mattered_is_named(client, name):
    model = Remote.create(client, commute(name))
    (warning,) = model.batch(list(mornings(20, ["dry"])))["estimate"]["warnings"]
    assert (warning["code"], warning["message"][-15:]) == ("unrevealed", "Look at 'rain'.")
    assert model.get("cone")["ranges"]["rain"] == {"lower": 0, "upper": None, "known": True}
    assert model.get("suggest", strategy="design", seconds=0.5)["inputs"]["weather"] == "wet"
    dry, wet = (
        ok(model.post("predict", {"inputs": {"jam": 35, "fare": 3, "weather": weather}}))
        for weather in ("dry", "Wet")
    )
    assert (dry["warnings"], wet["warnings"][0]["code"]) == ([], "unrevealed")
    assert wet["confidence"] < 0.8 < dry["confidence"]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"behavior": "exact"}, ["'car' is integer", "varying"]),
        (
            {"criteria": {"rain": {"train": "weather"}}, "prior": {}},
            ["criteria.rain.train", "'weather=dry'"],
        ),
        (
            {"criteria": {"rain": {"train": "weather=wett"}}, "prior": {}},
            ["did you mean 'weather=wet'"],
        ),
        ({"criteria": {"rain": {"bus": 1}}, "prior": {}}, ["criteria.rain", "no variable 'bus'"]),
        ({"prior": {"known": {"car": 1}}}, ["prior.known", "no criterion 'car'"]),
        ({"inputs": {"weather": {"categories": ["dry", "dry"]}}}, ["'dry' is listed 2 times"]),
    ],
)
def test_a_bad_model_is_refused_with_the_cause(client, name, change, words):
    refused(client.post("/models", json=commute(name, **change)), 422, None, *words)


@pytest.mark.parametrize(
    ("inputs", "words"),
    [
        ({"weather": "wett"}, "did you mean 'wet'"),
        ({"weather": 1}, "no category '1'"),
        ({"jam": "long"}, "inputs.jam"),
    ],
)
def test_a_bad_value_is_refused_with_the_cause(commuter, inputs, words):
    body = {"inputs": {"jam": 1, "fare": 3, "weather": "dry"} | inputs}
    refused(commuter.post("predict", body), 422, None, words)


def test_a_suggestion_is_one_trip(client, name):
    study = roads(3)
    model = Remote.create(client, study.spec | {"name": name}, study.experiment())
    for strategy in ("asp", "design", "random"):
        trip = model.get("suggest", strategy=strategy, seconds=0.5)["inputs"]
        assert trip.keys() == {"origin", "destination"}
        assert trip["origin"] != trip["destination"]


def test_rows_with_equal_inputs_are_choices_of_their_own(client, name):
    model = Remote.create(client, commute(name))
    table = "jam,fare,weather,car,train\n15,6,dry,1,0\n15,6,dry,0,1\n"
    posted = client.post(
        f"{model.path}/experiments/batch", content=table, headers={"Content-Type": "text/csv"}
    )
    assert [each["vertex"]["car"] for each in ok(posted, 201)["experiments"]] == [1, 0]


def test_an_lp_file_with_binaries_is_fitted(client, name):
    text = "Max\n a + b + c\nSubject To\n room: 3 a + 4 b + 5 c <= 8\nBinaries\n a b c\nEnd\n"
    ok(
        client.post(
            "/models/upload",
            params={"name": name, "input": "room", "sign": "positive"},
            content=text,
        ),
        201,
    )
    model = Remote(client, name)
    estimate = model.tell({"inputs": {"room": 5}, "observations": [[0.1, 1, 0]]})["estimate"]
    assert [each["code"] for each in estimate["warnings"]] == ["moved"]
    assert max(estimate["cost"], key=estimate["cost"].get) == "b"
