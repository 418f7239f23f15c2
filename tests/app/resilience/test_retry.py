"""Changes that were set aside, and their second chance."""

import pytest

from tests.app.cli.command import invlp
from tests.support import Remote, assert_same_result, coffee, market, ok, refused, tea

MORE = {"kind": "observations", "experiments": [1], "observations": [[4, 0]]}
PRIOR = {"kind": "prior", "experiments": [], "prior": {"sign": "positive", "known": {"coffee": 2}}}


def brought(*ids):
    return {"kind": "experiments", "experiments": list(ids)}


def with_set_aside(client, name, *changes):
    """A model of four experiments, and one that differs from it in that these were set aside."""
    calm = Remote.create(client, market(f"{name}-calm"), tea(1.5), tea(2), coffee(3), coffee(4))
    archive = calm.get("export") | {"history": []}
    aside = {"status": "set_aside", "code": "set_aside", "reason": "a worker crashed"}
    archive["changes"] = [change | aside for change in changes]
    for change in changes:
        for id_ in change["experiments"] if change["kind"] == "experiments" else ():
            archive["experiments"][id_ - 1] |= {"status": "set_aside", "vertex": None}
    ok(client.post("/models/import", params={"name": name}, json=archive), 201)
    return Remote(client, name), calm


def test_a_retried_change_is_applied_once_and_its_old_id_leads_to_it(client, name):
    model, calm = with_set_aside(client, name, brought(2, 3))
    answer = ok(model.post("changes/1/retry", None))
    assert (answer["change"]["id"], answer["change"]["status"]) == (2, "applied")
    assert [(e["id"], e["status"]) for e in answer["experiments"]] == [
        (2, "accepted"),
        (3, "accepted"),
    ]
    assert answer["estimate"]["warnings"] == calm.get()["warnings"]
    assert_same_result(model, calm)
    assert ok(model.post("changes/1/retry", None)) == answer
    assert [model.get("changes/1")] == model.get("changes")["changes"] == [answer["change"]]
    refused(model.post("changes/2/retry", None), 409, "not_set_aside")
    refused(model.post("changes/9/retry", None), 404)


def test_what_was_retracted_meanwhile_stays_out(client, name):
    model, _ = with_set_aside(client, name, brought(2, 3), brought(4))
    for id_ in (2, 4):
        ok(client.delete(f"{model.path}/experiments/{id_}"))
    assert ok(model.post("changes/1/retry", None))["change"]["experiments"] == [3]
    refused(model.post("changes/2/retry", None), 409, "retracted")
    assert (model.get()["experiments"], model.get()["warnings"]) == (2, [])


def test_a_retry_that_fails_again_keeps_the_data(client, name):
    model, _ = with_set_aside(client, name, brought(1), MORE)
    refused(model.post("changes/2/retry", None), 422, "not_accepted")
    ok(model.post("changes/1/retry", None))
    assert ok(model.post("changes/2/retry", None))["experiments"][0]["samples"] == 2


def test_the_command_retries_every_kind_of_change_in_order(server, client, name):
    retraction = {"kind": "retraction", "experiments": [4]}
    model, _ = with_set_aside(client, name, brought(1), MORE, PRIOR, retraction)
    assert "0 of 1 were applied" in invlp("retry", name, 9, "--url", server.url).error()
    answer = invlp("retry", name, "--url", server.url, "--json").json()
    assert [each["status"] for each in answer["changes"]] == ["applied"] * 4
    assert answer["estimate"]["cost"]["coffee"] == pytest.approx(2)
    assert [each["samples"] for each in model.experiments()] == [2, 1, 1]
    assert invlp("retry", name, "--url", server.url).out == "Nothing is set aside.\n"


def test_an_export_with_a_retry_behind_a_later_change_can_be_imported(client, name):
    model, _ = with_set_aside(client, name, brought(2), brought(3))
    archive = model.get("export")
    # As it is exported while the retry of the first is pending.
    first, second = archive["changes"]
    archive["changes"] = [second, first | {"status": "pending", "code": None, "reason": None}]
    archive["experiments"][1]["status"] = "pending"
    ok(client.post("/models/import", params={"name": f"{name}-copy"}, json=archive), 201)
