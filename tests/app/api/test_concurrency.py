"""Repeated posts, posts at once, and models that are busy."""

import threading

import pytest

from benchmarks.server import until
from benchmarks.traffic import shopper
from tests.support import (
    Remote,
    assert_same_result,
    long_repair,
    market,
    ok,
    refused,
    solving,
    some_visits,
    tea,
    together,
)

KEY = {"Idempotency-Key": "receipt 17"}


def test_a_repeated_key_answers_with_the_first_experiment_and_stores_nothing(client, name):
    model = Remote.create(client, market(name))
    answers = together(lambda _: model.tell(tea(2), headers=KEY), range(8))
    answers.append(model.tell(tea(2), headers=KEY))
    assert [answer["experiment"] for answer in answers] == model.experiments() * 9
    refused(model.post("experiments", tea(3), KEY), 409, "key_reused")
    assert model.get()["version"] == 1


def test_keys_guard_batches_and_further_samples_too(client, name):
    model = Remote.create(client, market(name))
    for _ in range(2):
        ok(model.post("experiments/batch", {"experiments": [tea(2), tea(3)]}, KEY), 201)
        more = {"observations": [[3, 0]]}
        ok(model.post("experiments/1/observations", more, {"Idempotency-Key": "more"}), 201)
    assert [each["samples"] for each in model.experiments()] == [2, 1]


def test_a_key_belongs_to_one_model_and_is_not_used_up_by_a_refusal(client, name):
    Remote.create(client, market(f"{name}-other")).tell(tea(3), headers=KEY)
    model = Remote.create(client, market(name))
    refused(model.post("experiments", {"observations": []}, KEY), 422)
    assert model.tell(tea(2), headers=KEY)["experiment"]["inputs"] == {"price": 2}


def test_sixteen_clients_posting_to_one_model_lose_nothing(client, name):
    model, bodies = Remote.create(client, shopper(name)), some_visits(48, noise=0.1)
    ids = together(lambda k: [model.tell(b)["experiment"]["id"] for b in bodies[k::16]], range(16))
    by_id = {id_: body for k in range(16) for id_, body in zip(ids[k], bodies[k::16], strict=True)}
    assert sorted(by_id) == list(range(1, 49))
    history = model.get("history", prediction_error=False)["history"]
    assert [entry["subjects"] for entry in history] == [[id_] for id_ in sorted(by_id)]
    calm = Remote.create(client, shopper(f"{name}-calm"))
    calm.batch([by_id[id_] for id_ in sorted(by_id)])
    assert_same_result(model, calm)


def test_an_edit_gets_through_a_steady_stream_of_posts_and_loses_none(client, name):
    model, posted, edited = Remote.create(client, market(name)), [], threading.Event()

    def post():
        while not edited.is_set():
            posted.append(model.tell(tea(2)))

    def edit():
        try:
            until(lambda: len(posted) > 20)
            ok(client.patch(model.path, json={"loss": "l2"}))
        finally:
            edited.set()

    together(lambda job: job(), [post, edit])
    assert (model.get()["experiments"], ok(client.get(model.path))["loss"]) == (len(posted), "l2")


def test_a_long_repair_holds_up_neither_its_readers_nor_other_models(client, name):
    busy = long_repair(client, f"{name}-busy")
    late = busy.tell(some_visits(1, 25)[0], 202, wait=0.2)
    assert late["estimate"]["pending"] == 2
    other = Remote.create(client, market(name))
    assert other.tell(tea(2), suggest=True)["suggestion"]["version"] == 1
    assert busy.get("suggest", strategy="random")["version"] == 0
    assert (busy.get()["version"], busy.get()["pending"]) == (0, 2)
    busy.delete()


@pytest.mark.sqlite
def test_a_model_deleted_during_a_solve_leaves_nothing_to_its_namesake(server, client, name):
    old = long_repair(client, name)
    worker = solving(server)
    old.delete()
    new = Remote.create(client, market(name), tea(2))
    worker.wait(60)
    assert (new.get()["version"], new.vertices().tolist()) == (1, [[3, 0]])
    assert len(new.get("changes")["changes"]) == 1
