"""A model whose decider varies can do all that the others can."""

import pytest

from benchmarks.server import serve
from examples.studies.customer import fickle_customer
from tests.app.cli.command import invlp
from tests.support import Remote, market, metric, ok, refused


def regular(client, name, count=40):
    study = fickle_customer(6, 0.15)
    model = Remote.create(
        client, study.spec | {"name": name, "behavior": "varying", "time_limit": 0.3}
    )
    model.batch([study.experiment() for _ in range(count)])
    return model, study


def assert_close(ours, theirs):
    assert ours["cost"] == pytest.approx(theirs["cost"], abs=0.005)
    assert (ours["status"], ours["experiments"]) == ("fitted", theirs["experiments"])


def test_the_answers_have_their_fields(client, name):
    model, study = regular(client, name)
    answer = model.tell(study.experiment(), suggest=True)
    estimate, cone = answer["estimate"], model.get("cone")
    assert (estimate["status"], estimate["closest"], answer["experiment"]["outlier"]) == (
        "fitted",
        None,
        False,
    )
    assert (estimate["cost"], cone["level"]) == (estimate["center"], 0.9)
    assert 0.05 < estimate["variation"] < 0.3
    assert all(r["lower"] < estimate["cost"][k] < r["upper"] for k, r in cone["ranges"].items())
    prediction = ok(model.post("predict", {"inputs": answer["suggestion"]["inputs"]}))
    assert prediction["expected"].keys() == prediction["decision"].keys()
    assert prediction["confidence"] < prediction["agreement"]
    history = model.get("history")
    error = history["prediction_error"]
    assert error["reducible"] + error["irreducible"] == pytest.approx(error["estimate"])
    assert [len(entry["predicted"]) for entry in history["history"]] == [0, 1]
    assert len(model.get("solutions")["solutions"][0]["vertices"]) == 41


def test_an_exact_model_has_the_same_fields_empty(client, name):
    model = Remote.create(client, market(name))
    assert (
        ok(client.get(model.path))["behavior"],
        model.get()["variation"],
        model.get("cone")["level"],
    ) == ("exact", None, None)
    refused(model.ask("validation"), 422, "too_few_experiments", "at least 5")
    refused(
        client.post("/models", json=market("x", behavior="varying", method="kkt")), 422, None, "kkt"
    )


def test_corrections_and_an_export_lead_to_the_same_estimate(client, name):
    model, _ = regular(client, name)
    ok(client.delete(f"{model.path}/experiments/3"))
    seen = model.get("experiments/4")["observations"]
    ok(model.post("experiments/4/observations", {"observations": seen}), 201)
    ok(client.put(f"{model.path}/prior", json={"sign": "positive", "reference": [0.2] * 6}))
    ok(client.post(f"/models/import?name={name}-copy", json=model.get("export")), 201)
    assert model.get()["experiments"] == 39
    assert_close(Remote(client, f"{name}-copy").get(), model.get())


@pytest.mark.sqlite
def test_a_restart_solves_nothing_and_goes_on(tmp_path):
    env = {"INVLP_DATABASE": f"sqlite:///{tmp_path}/invlp.db"}
    with serve(**env) as server, server.client(strict=False) as client:
        (model, study), (twin, _) = regular(client, "stopped"), regular(client, "steady")
        before, ranges, visit = model.get(), twin.get("cone")["ranges"], study.experiment()
        after = twin.tell(visit)["estimate"]
    with serve(**env) as server, server.client(strict=False) as client:
        model = Remote(client, "stopped")
        assert (model.get(), metric(client, "invlp_updates_total")) == (before, 0)
        for key, span in model.get("cone")["ranges"].items():
            assert span == pytest.approx(ranges[key])
        assert model.tell(visit)["estimate"]["cost"] == pytest.approx(after["cost"])


def test_the_command_shows_the_variation_and_the_validation(client, server, name):
    regular(client, name)
    shown = invlp("estimate", name, "--url", server.url).out
    assert "vary by about" in shown
    assert "chance of 90%" in shown
    validation = invlp("validate", name, "--url", server.url)
    assert all(validation.cells(row)[0].endswith("%") for row in ("exact", "varying", "baseline"))
