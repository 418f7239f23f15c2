"""A restart keeps what a model has forgotten, and the change that it has found."""

import pytest

from benchmarks.server import serve
from benchmarks.traffic import shopper
from examples.studies.tastes import ChangingCustomer
from tests.support import Remote, assert_same_result, ok, some_visits


def test_an_import_goes_on_as_its_original_does_also_with_samples_for_a_forgotten_one(client, name):
    visits = some_visits(7, noise=0.4)
    model = Remote.create(client, shopper(name, memory=3), *visits[:5])
    ok(model.post("experiments/1/observations", {"observations": [[1, 0, 1, 0]]}), 201)
    ok(client.post(f"/models/import?name={name}-2", json=model.get("export")), 201)
    fresh = Remote.create(client, shopper(f"{name}-3"), *visits[4:])
    for each in (model, Remote(client, f"{name}-2")):
        each.batch(visits[5:])
        assert [one["forgotten"] for one in each.experiments()] == [True] * 4 + [False] * 3
        ok(client.delete(f"{each.path}/experiments/2"))
        assert ok(client.get(each.path))["experiments"] == 6
        assert "set_aside" not in [warning["code"] for warning in each.get()["warnings"]]
        for id_ in (1, 3, 4):
            ok(client.delete(f"{each.path}/experiments/{id_}"))
        assert_same_result(each, fresh)


@pytest.mark.slow
@pytest.mark.sqlite
def test_a_killed_server_goes_on_with_the_memory_auto(tmp_path):
    env, customer = {"INVLP_DATABASE": f"sqlite:///{tmp_path}/invlp.db"}, ChangingCustomer(12, 0.05)
    with serve(**env) as server, server.client() as client:
        model = Remote.create(client, customer.spec | {"behavior": "varying", "memory": "auto"})
        model.batch(customer.visits(60))
        customer.change()
        model.batch(customer.visits(30))
        before = model.get()
        server.kill()
    assert before["forgotten"] >= 55
    with serve(**env) as server, server.client() as client:
        after = Remote(client, "customer").tell(customer.visit())["estimate"]
    assert (after["forgotten"], after["warnings"][0]) == (
        before["forgotten"],
        before["warnings"][0],
    )
