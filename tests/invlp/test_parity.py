"""A fit in this process gives the answers and the export that a service gives."""

import csv
import inspect
import io
import json
import time
import types
from pathlib import Path

import pytest

import invlp
from invlp import schemas
from invlp.files.tables import TableOptions
from invlp.sources.models import OPTIONS, ModelArguments
from tests.support import market, tea

SALES = [{"price": 2, "tea": 3, "coffee": 0}, {"price": 3, "tea": 0, "coffee": 6}]
WHOLE = Path(__file__).parents[1] / "faults" / "whole-inputs"


@pytest.fixture
def service(server):
    with server.library() as connected:
        yield connected


def taught(fit):
    fit.tell(SALES)
    fit.tell({"price": 1.5}, {"tea": 4}, label="a", observed_at="2024-03-01", A=[[1, 0]], b=[9])
    fit.retract(fit.tell({"price": 4}, {"tea": 0, "coffee": 6}))
    fit.edit(renames={"tea": "chai"})
    return fit


def timeless(value):
    if isinstance(value, dict):
        return {k: timeless(each) for k, each in value.items() if k != "created_at"}
    return list(map(timeless, value)) if isinstance(value, list) else value


def assert_close(ours, theirs):
    rounded = [
        json.loads(json.dumps(each), parse_float=lambda text: round(float(text), 6))
        for each in (ours, theirs)
    ]
    assert rounded[0] == rounded[1]


def table(content):
    return timeless(list(csv.DictReader(io.StringIO(content.decode("utf-8-sig")))))


def test_the_same_steps_give_the_same_answers_and_export(service, name):
    here, there = taught(invlp.fit(market(name))), taught(service.create(market(name)))
    causes = [*["experiments"] * 3, "retraction", "edit"]
    assert [e.cause for e in here.history] == [e.cause for e in there.history] == causes
    assert_close(timeless(here.export()), timeless(there.export()))
    assert_close(here.solutions().model_dump(), there.solutions().model_dump())
    assert_close(here.prediction_error().model_dump(), there.prediction_error().model_dump())
    assert here.blank_table() == there.download("table")
    assert here.experiments_csv() == there.experiments_csv() == there.download("experiments.csv")
    assert there.history_csv() == there.download("history.csv")
    assert table(here.history_csv()) == table(there.history_csv())


@pytest.mark.parametrize("behavior", ["exact", "varying"])
def test_an_export_goes_to_a_service_and_back(service, name, behavior, tmp_path):
    first = taught(invlp.fit(market(name), behavior=behavior))
    first.export()
    first.tell({"price": 5}, {"chai": 0, "coffee": 6})
    assert (first.export()["fit"] is not None) == (behavior == "varying")
    path = tmp_path / "fit.json"
    path.write_text(json.dumps(service.import_(first.export()).export()))
    again = invlp.LocalFit.from_export(path)
    assert_close(again.export(), first.export())
    for fit in (first, again):
        assert fit.tell({"price": 1}, {"chai": 6, "coffee": 0}).experiments[0].id == 6
    assert again.cost == pytest.approx(first.cost)


def test_an_export_with_unsettled_changes_is_refused_here():
    export = invlp.fit(market("m"), SALES).export()
    export["changes"] = [{"kind": "retraction", "status": "pending", "experiments": [1]}]
    with pytest.raises(invlp.BadInput, match="pending or set aside"):
        invlp.LocalFit.from_export(export)


def test_ranges_without_a_feasible_input_are_named_at_creation_and_by_edits(service, name):
    options = {"inputs": ["need:-5..-1"], "sign": "positive", "name": name}
    for make in (invlp.fit, service.create):
        fit = make(WHOLE / "model.lp", **options)
        for patch, count in (({}, 1), ({"inputs": {"need": {"low": 1, "high": 6}}}, 0)):
            assert [each.code for each in fit.notes].count("no_feasible_input") == 1
            assert [each.code for each in fit.edit(**patch).warnings] == [
                "no_feasible_input"
            ] * count
        assert "no_feasible_input" not in [each.code for each in fit.notes]


def test_a_post_is_answered_although_its_model_is_renamed_meanwhile(service, name, monkeypatch):
    fit = service.create(market(name))

    def sleep(seconds):
        if fit.name == name:
            fit.edit(name=f"{name}-2")
        time.sleep(seconds)

    clock = types.SimpleNamespace(sleep=sleep, monotonic=time.monotonic)
    monkeypatch.setattr("invlp.client.connection.time", clock)
    answer = service.connection.change("POST", name, "experiments", {"wait": 0}, tea(2))
    assert (fit.name, answer["experiment"]["status"]) == (f"{name}-2", "accepted")
    assert len(fit.experiments) == 1


@pytest.mark.parametrize(
    ("function", "options"),
    [
        (invlp.fit, TableOptions.model_fields),
        (invlp.Model, ()),
        (invlp.Client, ()),
        (invlp.Fit.tell, {*TableOptions.model_fields, *schemas.ExperimentBody.model_fields}),
        (invlp.Fit.predict, schemas.PredictBody.model_fields),
        (invlp.Fit.write, schemas.PredictBody.model_fields),
        (invlp.Fit.suggest, schemas.SuggestOptions.model_fields),
    ],
)
def test_every_option_is_a_documented_parameter(function, options):
    names = inspect.signature(function).parameters.keys() - {"self", "unknown"}
    assert set(options) - {"observations"} <= names
    assert [name for name in names if f"{name}: " not in function.__doc__] == []


def test_the_typed_options_are_those_of_a_model():
    assert set(ModelArguments.__annotations__) == set(OPTIONS) - {"input", "filename"}


@pytest.mark.parametrize(("typo", "meant"), [("time_limt", "time_limit"), ("shet", "sheet")])
def test_a_mistyped_option_of_any_kind_gets_its_suggestion(typo, meant):
    with pytest.raises(invlp.BadInput, match=f"{typo}: .*did you mean '{meant}'"):
        invlp.fit(market("m"), **{typo: 1})
