"""Creating, listing and deleting models, and refusing those that cannot be learned."""

import json

import pytest

from tests.support import Remote, market, ok, refused, tea


def test_a_new_model_is_spelt_out_and_has_an_empty_estimate(client, name):
    response = client.post("/models", json=market(name))
    created = ok(response, 201)
    assert created == ok(client.get(response.headers["location"]))
    assert created["variables"][0] == {"name": "tea", "lower": 0, "upper": None, "integer": False}
    defaults = {"loss": "l1", "ties": "forbid", "method": "search", "strategy": "asp"}
    assert (defaults | {"time_limit": 10}).items() <= created.items()
    estimate = Remote(client, name).get()
    assert (estimate["status"], estimate["version"], estimate["closest"]) == ("empty", 0, None)
    assert estimate["cost"] == pytest.approx({"tea": 0.5, "coffee": 0.5})


def test_a_second_model_of_one_name_is_refused_and_the_first_is_kept(client, name):
    model = Remote.create(client, market(name), tea(2))
    refused(client.post("/models", json=market(name)), 409, "name_taken", name)
    assert model.get()["experiments"] == 1


def test_models_are_listed_by_name_a_page_at_a_time(client, name):
    for letter in "cab":
        Remote.create(client, market(name + letter))
    first = ok(client.get("/models", params={"cursor": name, "limit": 2}))
    second = ok(client.get("/models", params={"cursor": first["next"], "limit": 1}))
    assert [m["name"] for m in first["models"] + second["models"]] == [name + x for x in "abc"]


def test_a_deleted_model_is_gone_from_every_route(client, name):
    model = Remote.create(client, market(name), tea(2))
    model.get()
    model.delete()
    for route in ("estimate", "experiments", "suggest", "history", "export", "events", "cone"):
        refused(model.ask(route), 404, "not_found", name)
    refused(model.post("experiments", tea(2)), 404, "not_found")
    refused(client.delete(model.path), 404, "not_found")


def row(**sides):
    return {"coefficients": {"tea": 1, "coffee": 1}, **sides}


FREE = [{"name": "tea", "lower": None}, {"name": "coffee", "lower": None}]
BAD_MODELS = {
    "misspelt field": ({"sence": "max"}, "unknown_field", "sence"),
    "unknown loss": ({"loss": "huber"}, "bad_value", "huber"),
    "twin variables": ({"variables": ["tea", "tea"]}, "duplicate_name", "tea"),
    "unknown variable": ({"variables": ["tea", "cofee"]}, "unknown_name", "cofee"),
    "unknown input": ({"constraints": [row(upper="incom")]}, "unknown_name", "incom"),
    "row without sides": ({"constraints": [row()]}, "bad_value", "constraints[0]"),
    "reversed range": ({"inputs": {"price": {"low": 3, "high": 1}}}, "bad_value", "above high"),
    "NaN": ({"constraints": [row(upper=float("nan"))]}, "bad_value", "NaN"),
    "absurd size": ({"constraints": [row(upper=1e300)]}, "bad_value", "1e+300"),
    "short reference": ({"prior": {"reference": [1]}}, "wrong_length", "prior.reference"),
    "empty": ({"inputs": {}, "constraints": [row(upper=-1)]}, "empty_polyhedron", ""),
    "empty for all inputs": (
        {"constraints": [row(upper=6), {"coefficients": {"tea": 1}, "upper": -1}]},
        "no_feasible_input",
        "empty",
    ),
    "no vertex": ({"variables": FREE}, "no_feasible_input", "no vertex"),
    "empty prior": ({"prior": {"sign": "positive", "known": {"tea": -1}}}, "empty_prior", "prior"),
    "unbounded": ({"constraints": [row(lower="price")]}, "unbounded", "unbounded"),
    "no time": ({"time_limit": 0}, "bad_value", "time_limit"),
}


@pytest.mark.parametrize(("fields", "code", "word"), BAD_MODELS.values(), ids=BAD_MODELS)
def test_a_bad_model_is_refused_by_cause_and_not_stored(client, name, fields, code, word):
    refused(client.post("/models", content=json.dumps(market(name) | fields)), 422, code, word)
    refused(client.get(f"/models/{name}"), 404)


@pytest.mark.parametrize("unsafe", ["a/b", "a b", "..", "", "x\n", "é", "x" * 129])
def test_a_name_must_be_safe_in_a_url(client, unsafe):
    refused(client.post("/models", json=market(unsafe)), 422, "bad_value", "name")


@pytest.mark.parametrize("body", [b"", b"{", b"\xff\xfe", b'{"name": "\\ud800"}'])
def test_a_body_that_is_not_json_is_malformed(client, body):
    refused(client.post("/models", content=body), 400, "malformed")


def test_unknown_routes_and_methods_are_problems_too(client):
    refused(client.get("/nowhere"), 404, "not_found")
    refused(client.put("/models"), 405, "method_not_allowed")


@pytest.mark.parametrize("word", ["import", "upload"])
def test_a_model_may_be_named_like_a_route(client, word):
    model = Remote.create(client, market(word), tea(2))
    assert ok(client.get(model.path))["experiments"] == 1
    model.delete()
