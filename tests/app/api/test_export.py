"""A model as one document, there and back."""

import pytest

from benchmarks.traffic import settled, shopper
from tests.support import (
    Remote,
    assert_same_result,
    coffee,
    market,
    ok,
    refused,
    some_visits,
    tea,
)


def imported(client, document, name):
    ok(client.post("/models/import", json=document, params={"name": name}), 201)
    return Remote(client, name)


def test_an_imported_model_has_everything_and_goes_on_like_the_original(client, name):
    *visits, later = some_visits(9, noise=0.4)
    visits[0] |= {"label": "=first", "observed_at": "2024-03-01T10:00:00Z"}
    visits[1] |= {"A": [[1, 1, 0, 0]], "b": [1.5], "observations": [[0.5, None, 1, 0]]}
    model = Remote.create(client, shopper(name, description="A shop"), *visits)
    ok(client.delete(f"{model.path}/experiments/8"))
    document = model.get("export")
    copy = imported(client, document, f"{name}-copy")
    assert_same_result(copy, model)

    again = copy.get("export")
    again["model"]["name"] = name
    ours, theirs = again["history"].pop(), document["history"].pop()
    assert again == document
    assert (ours["version"], ours["cause"]) == (theirs["version"], theirs["cause"])
    assert copy.tell(later)["experiment"]["id"] == model.tell(later)["experiment"]["id"] == 9
    assert_same_result(copy, model)


def test_an_empty_model_can_be_imported_but_not_over_another(client, name):
    document = Remote.create(client, market(name)).get("export")
    refused(client.post("/models/import", json=document), 409, "name_taken")
    assert imported(client, document, f"{name}-copy").get() == Remote(client, name).get()


def test_experiments_that_were_pending_at_the_export_are_applied_after_the_import(client, name):
    document = Remote.create(client, market(name), tea(2)).get("export")
    waiting = {"id": 2, "status": "pending", "created_at": document["created_at"]}
    document["experiments"].append(coffee(3) | waiting)
    document["changes"] = [{"kind": "experiments", "status": "pending", "experiments": [2]}]
    copy = imported(client, document, f"{name}-copy")
    assert settled(client, copy.name)["experiments"] == 2


def test_what_a_file_claims_is_proved_again(client, name):
    model = Remote.create(client, market(name), tea(2))
    document = model.get("export")
    document["experiments"][0]["vertex"] = {"tea": 0, "coffee": 6}
    document["history"][-1]["loss"] = -1
    assert_same_result(imported(client, document, f"{name}-copy"), model)


@pytest.mark.parametrize(
    ("damage", "word"),
    [
        (lambda d: d.update(format_version=3, novelty=1), "newer release"),
        (lambda d: d.update(format_version=0), "format_version"),
        (lambda d: d["experiments"][1].update(id=1), "ids"),
        (lambda d: d["experiments"][1].update(observations=[[1]]), "experiments[1]"),
        (lambda d: d["experiments"][1].update(status="pending"), "changes"),
    ],
)
def test_a_damaged_or_newer_export_is_refused_whole(client, name, damage, word):
    document = Remote.create(client, market(name), tea(2), coffee(3)).get("export")
    damage(document)
    refused(client.post(f"/models/import?name={name}-copy", json=document), 422, None, word)
    refused(client.get(f"/models/{name}-copy"), 404)
