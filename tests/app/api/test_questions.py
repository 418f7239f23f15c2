"""Suggestions, predictions and the cone."""

import pytest

from benchmarks.traffic import shopper
from tests.support import Remote, coffee, market, metric, ok, refused, some_visits, tea, together

STRATEGIES = ["asp", "design", "random"]


@pytest.fixture
def model(client, name):
    """Tea is worth between 2 and 3 coffees."""
    return Remote.create(client, market(name), tea(2), coffee(3))


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_both_forms_of_suggest_work_before_the_first_experiment(client, name, strategy):
    found = Remote.create(client, market(name, strategy=strategy)).get("suggest")
    assert found == ok(client.get("/suggest", params={"model": name}))
    assert (found["strategy"], found["version"]) == (strategy, 0)
    assert 1 <= found["inputs"]["price"] <= 4


@pytest.mark.parametrize("strategy", ["asp", "design"])
def test_a_suggestion_asks_about_what_is_still_open(model, strategy):
    found = model.get("suggest", strategy=strategy, candidates=40, seconds=20)
    assert 2 < found["inputs"]["price"] < 3
    assert min(found["eta"], found["information"]) > 0
    assert not found["exhausted"]


def test_polling_computes_a_suggestion_once_for_each_state_and_options(model):
    def computed():
        return metric(model.client, "invlp_questions_total", question="suggest")

    before = computed()
    answers = [*together(lambda _: model.get("suggest", seed=1), range(6))]
    answers.append(model.get("suggest", seed=1))
    assert answers == answers[:1] * 7
    assert computed() == before + 1
    assert model.get("suggest", seed=2)["inputs"] != answers[0]["inputs"]
    model.tell(tea(2.2))
    assert model.get("suggest", seed=1)["version"] == 3


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_suggestions_differ_and_keep_to_the_inputs_as_the_user_has_them(client, name, strategy):
    spec = shopper(name, input_constraints=[{"coefficients": {"p0": 1, "p2": 1}, "upper": 4}])
    spec["inputs"] |= {"p0": {"low": 1, "high": 3, "integer": True}, "p1": {"values": [1.5, 2.5]}}
    model = Remote.create(client, spec, *some_visits(1))
    first = model.get("suggest", strategy=strategy, count=3, fix="p3=2", candidates=20, seconds=0.5)
    inputs = [each["inputs"] for each in (first, *first["alternatives"])]
    assert len({tuple(each.values()) for each in inputs}) == 3
    for each in inputs:
        assert (each["p0"] in (1, 2, 3), each["p1"] in (1.5, 2.5), each["p3"]) == (True, True, 2)
        assert each["p0"] + each["p2"] <= 4 + 1e-9


def test_inputs_that_leave_no_feasible_decision_are_never_suggested(client, name):
    spec = market(name, variables=[{"name": "tea", "lower": 4}, "coffee"])
    found = Remote.create(client, spec).get("suggest", strategy="random", count=5)
    assert all(each["inputs"]["price"] <= 1.5 for each in (found, *found["alternatives"]))


def test_it_is_said_when_nothing_more_can_be_learned(client, name):
    found = Remote.create(client, market(name), tea(5)).get("suggest")
    assert found["exhausted"]
    assert found["message"]


def test_the_callers_own_candidates_are_all_scored(client, name):
    spec = market(name, variables=["tea", {"name": "coffee", "lower": "least"}])
    spec["inputs"]["least"] = {"low": 0, "high": 9}
    known = [each | {"inputs": each["inputs"] | {"least": 0}} for each in (tea(2), coffee(3))]
    model = Remote.create(client, spec, *known)
    candidates = [{"inputs": {"price": p, "least": k}} for p, k in ((1, 0), (2.5, 9), (2.5, 0))]
    fast, exact = (
        ok(model.post("suggest", {"candidates": candidates}, exact=each)) for each in (False, True)
    )
    assert (fast["index"], fast["inputs"]) == (2, candidates[2]["inputs"])
    assert [score["feasible"] for score in fast["scores"]] == [True, False, True]
    assert exact["index"] == 2
    assert exact["eta"] >= fast["eta"] - 1e-6


@pytest.mark.parametrize(
    ("query", "word"),
    [
        ({"strategy": "best"}, "strategy"),
        ({"count": 0}, "count"),
        ({"seconds": "nan"}, "seconds"),
        ({"fix": "price"}, "fix"),
        ({"fix": "tax=1"}, "tax"),
        ({"fix": "price=9"}, "price"),
        ({"sead": 1}, "sead"),
    ],
)
def test_a_bad_option_is_named(model, query, word):
    refused(model.ask("suggest", **query), 422, None, word)


def test_a_prediction_is_certain_only_where_the_data_have_decided(model):
    cheap, open_, dear = (ok(model.post("predict", {"inputs": {"price": p}})) for p in (1, 2.5, 4))
    assert (cheap["decision"], cheap["confidence"]) == ({"tea": 6, "coffee": 0}, 1)
    assert (dear["decision"], dear["confidence"]) == ({"tea": 0, "coffee": 6}, 1)
    assert 0.2 < open_["confidence"] < 0.8
    refused(model.post("predict", {"inputs": {"price": 1}, "using": "closest"}), 422, None, "refer")
    refused(model.post("predict", {"inputs": {}}), 422, "missing_input", "price")
    assert model.get()["version"] == 2


def test_the_cone_has_the_inequalities_and_the_range_of_each_coefficient(model):
    cone = model.get("cone")
    sides = cone["ranges"]["tea"]
    assert (sides["lower"], sides["upper"]) == pytest.approx((2 / 3, 3 / 4), abs=1e-6)

    def admitted(tea_worth):
        cost = {"tea": tea_worth, "coffee": 1}
        rows = (row["coefficients"] for row in cone["inequalities"])
        return all(sum(cost[k] * value for k, value in row.items()) >= 0 for row in rows)

    assert [admitted(worth) for worth in (1.9, 2.1, 2.9, 3.1)] == [False, True, True, False]
    assert model.get("cone", inequalities=False) == cone | {"inequalities": None}


def test_a_direction_that_no_experiment_can_reveal_is_reported(client, name):
    rows = [{"coefficients": {"x": 1, "y": 1}, "equals": 1}]
    spec = {"name": name, "variables": ["x", "y"], "constraints": rows}
    (hidden,) = Remote.create(client, spec, {"observations": [[1, 0]]}).get("cone")["hidden"]
    assert hidden["x"] == pytest.approx(hidden["y"])


def test_the_global_strategy_bounds_eta_and_no_other_does(model):
    found, plain = (model.get("suggest", strategy=s, seconds=60) for s in ("asp_global", "asp"))
    assert 2 < found["inputs"]["price"] < 3
    assert plain["eta"] <= found["eta"] <= found["eta_bound"] <= 1.011 * found["eta"]
    assert plain["eta_bound"] is None


def test_a_model_that_the_global_strategy_cannot_take_still_learns(client, name):
    model = Remote.create(client, market(name, strategy="asp_global", behavior="varying"))
    refused(model.ask("suggest"), 422, "unsupported", "use the strategy design")
    answer = ok(model.post("experiments", tea(2)), 201)
    assert (answer["estimate"]["experiments"], answer["suggestion"]) == (1, None)
    assert "use the strategy design" in answer["warnings"][-1]["message"]
