"""The subcommands that talk to a real service."""

import json
import socket

import pytest

from tests.app.cli.command import PRICES, PURCHASES, SHOPPER, invlp

BASKET = {"apples": 1.5, "pears": 0, "grapes": 1, "cherries": 0}
VISIT = {
    "inputs": {key: float(value) for key, value in (pair.split("=") for pair in PRICES)},
    "observations": [BASKET],
}


@pytest.fixture
def model(server, name, monkeypatch):
    monkeypatch.setenv("INVLP_URL", server.url)
    monkeypatch.delenv("INVLP_API_KEY", raising=False)
    created = invlp("create", SHOPPER, "--name", name)
    assert created.out == f"Created {name}: 4 variables, 1 constraint, 5 inputs.\n", created.err
    return name


@pytest.fixture
def taught(model):
    assert invlp("tell", model, PURCHASES).out.startswith("Added 40 experiments.")
    return model


def test_the_service_estimates_what_fit_does(taught):
    remote, local = invlp("estimate", taught), invlp("fit", SHOPPER, PURCHASES)
    assert remote.cells("grapes")[1:] == local.cells("grapes")[1:]
    loss = invlp("fit", SHOPPER, PURCHASES, "--json").json()["loss"]
    assert invlp("estimate", taught, "--json").json()["loss"] == pytest.approx(loss)


def test_predict_prints_the_decision_and_its_confidence(taught):
    outcome = invlp("predict", taught, *PRICES)
    assert {name: float(*outcome.cells(name)) for name in BASKET} == BASKET
    assert "100% of the costs" in outcome.out


def test_suggest_holds_fixed_inputs(model):
    outcome = invlp("suggest", model, "--count", 2, "--fix", "budget=7", "--strategy", "random")
    assert outcome.cells("budget") == ["7", "7"]


def test_suggest_prints_the_bound_of_the_global_strategy(model):
    outcome = invlp("suggest", model, "--strategy", "asp_global", "--seconds", 0.01)
    assert "no permitted inputs score above" in outcome.out


def test_one_decision_can_be_typed_and_retracted(model):
    typed = [*PRICES, *(f"{name}={amount}" for name, amount in BASKET.items())]
    (told,) = invlp("tell", model, *typed, "--label", "monday", "--json").json()["experiments"]
    assert (told["label"], told["vertex"]) == ("monday", pytest.approx(BASKET))
    assert invlp("retract", model, told["id"], "--json").json()["estimate"]["experiments"] == 0


@pytest.mark.parametrize("document", [VISIT, [VISIT], {"experiments": [VISIT]}])
def test_tell_takes_json_too(model, tmp_path, document):
    (tmp_path / "visit.json").write_text(json.dumps(document), encoding="utf-16")
    assert invlp("tell", model, tmp_path / "visit.json").out.startswith("Added 1 experiment.")


def test_a_table_sent_twice_is_named_and_retracted_whole(taught):
    again = invlp("tell", taught, PURCHASES)
    assert "That is upload 2: experiments 41 to 80." in again.out
    assert "given before, as experiments 1 to 40" in again.err
    assert f"`invlp retract {taught} --upload 2`" in again.err
    assert invlp("retract", taught, "--upload", "last").out.startswith(
        "Retracted experiments 41 to 80."
    )
    assert invlp("retract", taught, "3-5", 9, "--json").json()["estimate"]["experiments"] == 36
    assert "no experiments 3 to 5" in invlp("retract", taught, "1-6").error()


def test_a_model_is_edited_renamed_and_deleted(taught, tmp_path):
    new = f"{taught}.new"
    edited = invlp("edit", taught, "--behavior", "varying", "--name", new, "--set", "time_limit=5")
    assert edited.out.startswith(f"Edited {taught}, which is now {new}.")
    assert invlp("list").cells(new) == ["40", "fitted"]
    (tmp_path / "plums.yaml").write_text(SHOPPER.read_text().replace("pears", "plums"))
    refusal = invlp("edit", new, tmp_path / "plums.yaml").error()
    assert ("experiment 1: " in refusal, "--rename or --drop" in refusal) == (True, True)
    renames = ["--rename", "pears=plums", "--rename", "pears_price=plums_price"]
    assert float(*invlp("edit", new, tmp_path / "plums.yaml", *renames).cells("plums")) < 1
    assert invlp("delete", new, "--yes").out == f"Deleted {new}, with 40 experiments.\n"
    assert "`invlp list` shows them" in invlp("estimate", new).error()


def test_create_imports_an_export(taught, tmp_path):
    invlp("export", taught, "-o", saved := tmp_path / "saved.json")
    assert (
        invlp("create", saved, "--name", f"{taught}2").out
        == f"Imported {taught}2, with 40 experiments.\n"
    )


def test_a_bad_name_is_explained_in_words(model):
    assert "use up to 128 letters" in invlp("create", SHOPPER, "--name", "my model").error()


def test_an_export_is_imported_with_the_same_estimate(taught, tmp_path):
    saved, copy = tmp_path / "saved.json", f"{taught}.copy"
    assert invlp("export", taught, "-o", saved).status == 0
    assert invlp("import", saved, "--name", copy).out == f"Imported {copy}.\n"
    before, after = (invlp("estimate", name, "--json").json() for name in (taught, copy))
    assert after["cost"] == pytest.approx(before["cost"])
    assert invlp("list").cells(copy) == ["40", "optimal"]


@pytest.mark.parametrize(
    ("filename", "options", "start"),
    [
        ("e.csv", [], b"\xef\xbb\xbfexperiment,label"),
        ("h.csv", ["--format", "history"], b"\xef\xbb\xbfversion,"),
        ("t.xlsx", ["--format", "table"], b"PK"),
        ("p.mps", PRICES, b"NAME"),
    ],
)
def test_export_writes_each_kind_of_file(model, tmp_path, filename, options, start):
    assert invlp("export", model, *options, "-o", tmp_path / filename).status == 0
    assert (tmp_path / filename).read_bytes().startswith(start)


def test_a_refusal_is_one_line(model, tmp_path):
    (tmp_path / "bad.csv").write_text(PURCHASES.read_text().replace("\n3.8,", "\ndear,", 1))
    assert "row 3, column 'apples_price'" in invlp("tell", model, tmp_path / "bad.csv").error()
    assert "exists already" in invlp("create", SHOPPER, "--name", model).error()
    assert "no model 'nobody'" in invlp("estimate", "nobody").error()
    assert "no model '..'" in invlp("estimate", "..").error()
    assert "only a blank table" in invlp("export", model, "-o", tmp_path / "all.xlsx").error()


def test_without_a_service_the_error_says_how_to_start_one():
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        outcome = invlp("list", "--url", f"127.0.0.1:{unused.getsockname()[1]}")
    assert "start a service with `invlp serve`" in outcome.error()


def test_the_key_comes_from_the_environment(start, monkeypatch):
    url = start(INVLP_API_KEY="sesame-sesame-sesame").url
    monkeypatch.setenv("INVLP_API_KEY", "wrong")
    assert "INVLP_API_KEY" in invlp("list", "--url", url).error()
    monkeypatch.setenv("INVLP_API_KEY", "sesame-sesame-sesame")
    assert invlp("list", "--url", url, "--json").json() == {"models": []}


def test_a_table_is_predicted_and_scored(taught, server, tmp_path):
    found = invlp("predict", taught, PURCHASES, "--json").json()
    assert len(found["predictions"]) == 40
    assert len(invlp("predict", taught, PURCHASES).cells("40")) == 5
    assert invlp("predict", taught, PURCHASES, "-o", tmp_path / "out.csv").out == ""
    header, *rows = (tmp_path / "out.csv").read_text("utf-8-sig").splitlines()
    assert (header, len(rows)) == ("apples,pears,grapes,cherries,confidence", 40)
    assert (
        "also an input"
        in invlp("predict", taught, *[tmp_path / "out.csv", "-o"], tmp_path / "out.csv").error()
    )
    score = invlp("score", taught, PURCHASES, "--json").json()
    assert score["held_out"] == 40
    assert score["error"] < 0.1
    assert invlp("score", taught, PURCHASES).cells("model")[0] == f"{score['wrong']:.0%}"
    with server.library() as client:
        for route, answer in (("predict/batch", found), ("score", score)):
            path, table = f"/models/{taught}/{route}", PURCHASES.read_bytes()
            assert (
                client.connection.send("POST", path, {}, table, media_type="text/csv").json()
                == answer
            )


def test_the_level_of_the_intervals_can_be_chosen(taught):
    invlp("edit", taught, "--behavior", "varying")
    assert invlp("estimate", taught, "--level", 0.5, "--json").json()["level"] == 0.5
    assert "such as 0.95" in invlp("estimate", taught, "--level", 50).error()
