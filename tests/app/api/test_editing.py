"""Edits and retractions beside other work on the same model."""

import pytest

from benchmarks.traffic import settled
from tests.support import Remote, assert_same_result, coffee, market, ok, refused, tea, together


def test_an_edit_is_as_if_the_model_had_been_so_from_the_start(client, name):
    data = tea(2), coffee(3, A=[[1, 1]], b=[6], label="own row"), coffee(1.5)
    model, change = (
        Remote.create(client, market(name), *data),
        {"loss": "squared", "variables": ["coffee", "tea"]},
    )
    before = client.get(f"{model.path}/estimate")
    edited = ok(client.patch(model.path, json=ok(client.get(model.path)) | change))
    assert (edited["loss"], edited["estimate"]) == ("squared", model.get())
    assert client.get(f"{model.path}/estimate").headers["etag"] != before.headers["etag"]
    assert model.get("history")["history"][-1]["cause"] == "edit"
    mirrored = ({**each, "observations": [each["observations"][0][::-1]]} for each in data)
    twin = Remote.create(client, market(f"{name}-twin", **change), *mirrored)
    for each in (model, twin):
        each.tell({"inputs": {"price": 2.5}, "observations": [{"tea": 2.4, "coffee": 0}]})
    assert_same_result(model, twin)
    assert model.ask("history.csv").status_code == 200
    ok(
        client.post("/models/import", params={"name": f"{name}-copy"}, json=model.get("export")),
        201,
    )


def test_a_rename_keeps_the_fit_and_needs_a_free_name(client, name):
    model, other = (
        Remote.create(client, market(name), tea(2)),
        Remote.create(client, market(f"{name}-b")),
    )
    before = model.get()
    refused(client.patch(model.path, json={"name": other.name, "loss": "l2"}), 409, "name_taken")
    ok(client.patch(model.path, json={"name": f"{name}-c"}))
    refused(client.get(model.path), 404)
    renamed = Remote(client, f"{name}-c")
    assert renamed.get() == before | {"version": before["version"] + 1}
    assert renamed.tell(coffee(3))["estimate"]["experiments"] == 2


def test_posts_that_race_an_edit_are_stored_under_the_right_names(client, name):
    model = Remote.create(client, market(name))

    def act(k):
        if k % 4:
            return model.post(
                "experiments", {"inputs": {"price": 2}, "observations": [{"tea": 3, "coffee": 0}]}
            )
        return client.patch(
            model.path, json={"variables": ["tea", "coffee"][:: 1 if k % 8 else -1]}
        )

    assert {each.status_code for each in together(act, range(16))} <= {200, 201, 429}
    assert settled(client, name)["loss"] == 0
    listed = model.get("experiments", observations=True)["experiments"]
    assert [each["observations"] for each in listed] == [[{"tea": 3, "coffee": 0}]] * 12


def test_a_whole_upload_is_retracted_in_one_update(client, name):
    model = Remote.create(client, market(name), tea(2))
    upload = model.batch([coffee(3), coffee(1.5), coffee(1.2)])
    ok(client.delete(f"{model.path}/experiments/3"))
    route, query = f"{model.path}/experiments", {"change": upload["experiments"][0]["change"]}
    for _ in range(2):
        done = ok(client.delete(route, params=query, headers={"Idempotency-Key": "once"}))
    assert (done["change"]["experiments"], done["estimate"]["version"]) == ([2, 4], 4)
    assert_same_result(model, Remote.create(client, market(f"{name}-twin"), tea(2)))
    refused(client.delete(route, params=query), 404)


@pytest.mark.parametrize(
    "query", [{}, {"ids": "3-1"}, {"ids": "1-999999999"}, {"ids": 1, "change": 1}]
)
def test_a_retraction_must_say_what_it_is_of(client, name, query):
    model = Remote.create(client, market(name), tea(2))
    refused(client.delete(f"{model.path}/experiments", params=query), 422, None, "ids")


def test_a_table_that_overlaps_an_earlier_one_is_named_but_like_choices_are_not(client, name):
    model = Remote.create(client, market(name))
    model.batch([tea(2), tea(2.1), coffee(3), coffee(3), tea(2)])
    (warning,) = model.batch([tea(2.1), tea(2.2), coffee(3)])["warnings"]
    assert (warning["code"], warning["experiments"]) == ("duplicate_experiments", [2, 3])
    assert not model.batch([coffee(3), tea(2), coffee(3), tea(2)])["warnings"]
    assert model.batch([coffee(3), coffee(3), tea(2)])["warnings"][0]["experiments"] == [3, 4, 5]


def test_an_export_is_no_model(client, name):
    export = Remote.create(client, market(name), tea(2)).ask("export").content
    refused(client.post("/models", content=export), 422, "is_export", "import")
    assert ok(client.post("/models/preview", content=export))["export"]
    assert ok(client.post(f"/models/upload?name={name}-2", content=export), 201)["experiments"] == 1
