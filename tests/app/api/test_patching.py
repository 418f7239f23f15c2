"""What an edit must keep, and HTTP's rules for PATCH."""

import json
from pathlib import Path

import pytest

import invlp
from invlp.core.editing import Edit, merged
from invlp.schemas import PriorSpec
from tests.support import Remote, coffee, market, ok, refused, tea, together

REORDERED = Path(__file__).parents[2] / "faults" / "reordered"
MERGE = {"Content-Type": "application/merge-patch+json; charset=utf-8"}


def keyed(key):
    return {"Idempotency-Key": key}


@pytest.mark.parametrize("remote", [False, True])
@pytest.mark.parametrize("behavior", ["exact", "varying"])
def test_a_reordering_changes_nothing_by_name(server, name, remote, behavior):
    with server.library() as library:
        create = library.create if remote else invlp.fit
        fit = create(REORDERED / "model.yaml", name=name, behavior=behavior)
        fit.tell(REORDERED / "data.csv")
        at, spec = {"jam": 25, "fare": 11}, fit.spec.model_dump()
        cost, inputs = fit.cost, [each.inputs for each in fit.experiments]
        assert fit.predict(at).decision == {"car": 1, "train": 0}
        ordered = json.loads(json.dumps(spec, sort_keys=True))
        fit.edit(**ordered | {"description": "sorted"})
        assert (fit.cost, fit.spec.description) == (cost, "sorted")
        for _ in range(2):
            assert fit.predict(at).decision == {"car": 1, "train": 0}
            assert [each.inputs for each in fit.experiments] == inputs
            assert fit.cost == pytest.approx(cost, rel=1e-3)
            fit.edit(**ordered | {"time_limit": 20})


@pytest.mark.parametrize("renames", [{"tea": None}, {"price": None}])
def test_data_cannot_be_dropped_from_what_stays(client, name, renames):
    model = Remote.create(client, market(name), tea(2))
    before = model.get("export")
    patch = {"renames": renames, "fill": {"price": 1}}
    refused(client.patch(model.path, json=patch), 422, "still_in_model", *renames)
    assert model.get("export") == before


def test_a_dropped_name_can_be_given_to_another():
    inputs = {name: {"low": 1, "high": 4} for name in ("price", "net")}
    fit = invlp.fit(market("m", inputs=inputs))
    fit.tell({"price": 2, "net": 3}, [2, 0])
    renames = {"price": None, "net": "price"}
    with pytest.raises(invlp.BadInput, match="stays in the model"):
        fit.edit(renames=renames)
    fit.edit(renames=renames, inputs={"price": inputs["net"]})
    assert fit.experiments[0].inputs == {"price": 3}


def test_a_prior_that_waits_follows_the_renames():
    edit = Edit(invlp.Model(market("m")), {"renames": {"tea": "coffee", "coffee": "tea"}})
    prior = edit.prior(PriorSpec(known={"tea": 2}, reference=[2, 1]))
    assert (prior.known, prior.reference) == ({"coffee": 2}, {"coffee": 2, "tea": 1})


@pytest.mark.parametrize(
    ("target", "patch", "result"),
    [
        ({"a": {"b": 1, "c": 2}}, {"a": {"b": None, "d": 3}}, {"a": {"c": 2, "d": 3}}),
        ({"a": [{"b": 1}]}, {"a": [{"c": None}]}, {"a": [{"c": None}]}),
        ({"a": "word", "e": None}, {"a": {"b": {"c": None}}}, {"a": {"b": {}}, "e": None}),
    ],
)
def test_merging(target, patch, result):
    assert merged(target, patch) == result


def test_a_merge_patch_merges_and_plain_json_replaces(client, name):
    inputs = {"price": {"low": 1, "high": 4}, "day": {"low": 0, "high": 6}}
    model = Remote.create(client, market(name, inputs=inputs))
    model.tell({"inputs": {"price": 2, "day": 1}, "observations": [[3, 0]]})
    patch = {
        "prior": {"known": {"coffee": 1}},
        "inputs": {"cost": {"high": 9}, "day": None},
        "renames": {"price": "cost", "day": None},
    }
    edited = ok(client.patch(model.path, content=json.dumps(patch), headers=MERGE))
    assert (edited["prior"]["sign"], edited["prior"]["known"]) == ("positive", {"coffee": 1})
    assert [(k, v["low"], v["high"]) for k, v in edited["inputs"].items()] == [("cost", 1, 9)]
    assert model.experiments()[0]["inputs"] == {"cost": 2}
    edited = ok(client.patch(model.path, json={"prior": {"known": {"coffee": 2}}}))
    assert edited["prior"]["sign"] is None


def test_if_match(client, name):
    model = Remote.create(client, market(name), tea(2))

    def patch(tag):
        return client.patch(model.path, json={"description": tag}, headers={"If-Match": tag})

    first = client.get(model.path).headers["etag"]
    for tag in ('"other"', f"W/{first}", first.strip('"')):
        refused(patch(tag), 412, "precondition_failed")
    second = patch(f'"other", {first}').headers["etag"]
    assert second == client.get(model.path).headers["etag"] != first
    refused(patch(first), 412)
    refused(client.delete(model.path, headers={"If-Match": first}), 412)
    assert sorted(each.status_code for each in together(patch, [second] * 4)) == [200] + [412] * 3
    assert ok(patch("*"))["version"] == 4


def test_a_repeated_edit_is_made_once_and_answered_alike(client, name):
    model = Remote.create(client, market(name), tea(2))
    headers = keyed("swap") | {"If-Match": client.get(model.path).headers["etag"]}
    patch = {"name": f"{name}-new", "renames": {"tea": "coffee", "coffee": "tea"}}
    answers = together(lambda _: client.patch(model.path, json=patch, headers=headers), range(3))
    other, renamed = Remote.create(client, market(name)), Remote(client, f"{name}-new")
    renamed.tell({"inputs": {"price": 3}, "observations": [{"tea": 6, "coffee": 0}]})
    answers += [client.patch(each.path, json=patch, headers=headers) for each in (model, renamed)]
    assert [ok(each) for each in answers] == [answers[0].json()] * 5
    assert {each.headers["location"] for each in answers} == {renamed.path}
    assert (renamed.get()["version"], other.get()["version"]) == (3, 0)
    refused(client.patch(renamed.path, json={}, headers=keyed("swap")), 409, "key_reused")
    assert ok(client.patch(other.path, json={}, headers=keyed("swap")))["version"] == 1


def test_a_repeated_post_reaches_its_own_model_and_no_other(client, name):
    model, renamed = Remote.create(client, market(name)), Remote(client, f"{name}-3")
    model.tell(tea(2), headers=keyed("before"))
    ok(client.patch(model.path, json={"name": f"{name}-2"}))
    ok(client.patch(f"{model.path}-2", json={"name": renamed.name}))
    renamed.tell(coffee(3), headers=keyed("after"))
    for taken in (False, True):
        if taken:
            Remote.create(client, market(name))
        repeat = model.post("experiments", tea(2), keyed("before"))
        assert ok(repeat, 201)["estimate"]["experiments"] == 2
        assert repeat.headers["location"] == f"{renamed.path}/experiments/1"
    assert model.get()["experiments"] == 0
    model.tell(coffee(3), headers=keyed("after"))
    model.tell(tea(1.5), headers=keyed("before"))
    assert (model.get()["experiments"], renamed.get()["experiments"]) == (2, 2)


def test_posts_that_race_a_rename_can_be_found_and_repeated(client, name):
    model = Remote.create(client, market(name), tea(2))

    def act(k):
        if k == 4:
            return client.patch(model.path, json={"name": f"{name}-new", "loss": "l2"})
        return model.post("experiments", tea(1 + k / 10), keyed(f"k{k}"), suggest=False)

    answers = dict(enumerate(together(act, range(12))))
    version = ok(answers.pop(4))["version"]
    for k, answer in answers.items():
        if answer.status_code != 404:
            first = ok(answer, 201)
            if first["change"]["version"] > version:
                assert answer.headers["location"].startswith(f"/models/{name}-new/")
            assert ok(act(k), 201)["experiment"]["id"] == first["experiment"]["id"]
