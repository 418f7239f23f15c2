"""Data that break the paper's assumptions: nothing that is said about them may be false."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest

import solvers
from app.cli.loading import load_spec
from solvers.problem.lpfile import read_program
from tests.app.cli.command import invlp
from tests.support import Remote, ok

pytestmark = pytest.mark.slow

FAULTS = Path(__file__).parents[2] / "faults"
AT = {"demand": 642, "co2_cap": 375, "hydro_avail": 114, "import_limit": 188}


def loaded(client, name, folder, table="train.csv", **options):
    spec, _ = load_spec(next((FAULTS / folder).glob("model.*")))
    model = Remote.create(client, spec.model_dump() | {"name": name} | options)
    if table:
        content, headers = (FAULTS / folder / table).read_bytes(), {"Content-Type": "text/csv"}
        # However slow the machine: the test's own timeout ends a fit that hangs.
        path = f"{model.path}/experiments/batch?wait=3600"
        model.answer = ok(client.post(path, content=content, headers=headers, timeout=None), 201)
    return model


def warnings(answer):
    return {each["code"]: each["message"] for each in answer["warnings"]}


def test_variables_far_from_zero_get_the_least_loss(client, name):
    model = loaded(client, name, "far-from-zero", None)
    model.batch(json.loads((FAULTS / "far-from-zero/experiments.json").read_text())["experiments"])
    assert (model.get()["status"], model.get()["loss"]) == ("optimal", pytest.approx(30.916706))


@pytest.mark.parametrize("behavior", ["exact", "varying"])
def test_coin_tosses_are_not_predicted_with_confidence(client, name, behavior):
    model, calls = loaded(client, name, "coin-tosses", behavior=behavior), []
    for row in list(csv.DictReader((FAULTS / "coin-tosses/test.csv").read_text().splitlines()))[
        :150
    ]:
        answer = ok(
            model.post("predict", {"inputs": {key: float(row[key]) for key in ("pa", "pb")}})
        )
        calls.append((answer["confidence"], answer["decision"]["a"] == float(row["a"])))
    confidence, right = np.mean(calls, axis=0)
    assert confidence == pytest.approx(right, abs=0.15)
    assert model.get("history")["prediction_error"]["estimate"] == pytest.approx(
        1 - right, abs=0.15
    )


def test_many_contradictions_lead_to_the_other_behavior(client, name):
    model = loaded(client, name, "coin-tosses")
    said = warnings(model.get())
    assert "behavior to varying" in said["varying_decisions"]
    assert "mistake" not in said["overruled"]
    prediction = ok(model.post("predict", {"inputs": {"pa": 1, "pb": 3}}))
    assert "varying_decisions" in warnings(prediction).keys() & warnings(model.get("cone")).keys()


@pytest.mark.parametrize("behavior", ["exact", "varying"])
def test_interior_decisions_fit_poorly_and_validation_says_that_nothing_helps(
    client, name, behavior
):
    model = loaded(client, name, "interior", behavior=behavior)
    assert all(each["poor_fit"] for each in model.experiments())
    assert ok(model.post("predict", {"inputs": {"px": 1.2}}))["confidence"] < 0.1
    assert model.get("history")["prediction_error"]["estimate"] > 0.9
    validation = model.get("validation")
    assert (validation["best"], validation["exact"]["wrong"]) == ("baseline", 1)
    assert "does not help" in validation["message"]


def test_a_typo_is_named_and_rounding_raises_no_alarm(client, name):
    typo = loaded(client, name, "dispatch", "typo.csv")
    assert "row 9, where 'coal' is 3500" in warnings(typo.answer)["out_of_bounds"]
    assert "'coal'" in warnings(typo.get())["out_of_bounds"]
    assert typo.experiments()[7]["poor_fit"]
    plain = loaded(client, f"{name}-plain", "dispatch")
    notes = [
        row["Note"]
        for row in csv.DictReader((FAULTS / "dispatch/train.csv").read_text().splitlines())
    ]
    pairs = zip(notes, plain.experiments(), strict=True)
    assert {note for note, each in pairs if each["poor_fit"] or each["overruled"]} == {"suboptimal"}
    said = invlp("fit", FAULTS / "dispatch/model.yaml", FAULTS / "dispatch/typo.csv").err
    assert "Look at 'coal'. See row 9." in said


def only_optimum(path):
    """Of a written program, which no small change of its costs may move."""
    program, random = read_program(path), np.random.default_rng(0)
    costs = program.cost + 1e-8 * np.abs(program.cost).max() * random.normal(
        size=(20, len(program.cost))
    )
    first, *others = (solvers.solve(program.polyhedron, cost, program.sense) for cost in costs)
    assert all(np.allclose(first, each) for each in others)
    return dict(zip(program.variables, first, strict=True))


@pytest.mark.parametrize("form", ["lp", "mps"])
@pytest.mark.parametrize(("folder", "inputs"), [("dispatch", AT), ("tied", {"s": 3})])
def test_a_written_program_has_the_prediction_as_its_only_optimum(
    client, name, tmp_path, form, folder, inputs
):
    model, path = loaded(client, name, folder), tmp_path / f"fitted.{form}"
    prediction, at = (
        ok(model.post("predict", {"inputs": inputs})),
        [f"{k}={v}" for k, v in inputs.items()],
    )
    assert "tied_optimum" in warnings(prediction)
    path.write_bytes(model.ask("program", at=at, format=form).content)
    assert only_optimum(path) == pytest.approx(prediction["decision"])
    files = next((FAULTS / folder).glob("model.*")), FAULTS / folder / "train.csv"
    answer = invlp(
        "fit", *files, *(f"--at={each}" for each in at), "--write", path, "--json"
    ).json()
    assert only_optimum(path) == pytest.approx(answer["prediction"]["decision"])


def test_a_tie_is_settled_like_the_decisions_that_were_seen(client, name):
    prediction = ok(loaded(client, name, "tied").post("predict", {"inputs": {"s": 3}}))
    assert list(prediction["decision"].values()) in ([0, 3, 3], [3, 0, 3])
    assert prediction["confidence"] < 0.65


def test_separate_experiments_with_equal_inputs_are_proved_like_merged_ones(client, name):
    for table in ("separate", "merged"):
        model = loaded(client, f"{name}-{table}", "equal-inputs", f"{table}.csv", time_limit=200)
        estimate = model.get()
        assert (estimate["status"], estimate["loss"]) == ("optimal", pytest.approx(954.6, abs=0.05))
