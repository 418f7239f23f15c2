"""Files through a real service."""

import csv
import io

import pytest
from openpyxl import load_workbook

from invlp.files.models import ModelOptions, read_model
from invlp.files.reports import XLSX
from tests.invlp.files.tables.sheets import workbook

LP = b"max\n 3 tea + 2 milk\nst\n budget: 2 tea + milk <= 3\nbounds\n tea <= 1\n milk <= 2\nend"
MARKS = ["budget", "price=coef:budget:tea"]
TABLE = "label,date,budget,price,tea,milk\nfirst,2024-03-01,2.5,1,0.98,1.52\n"
TABLE += "second,2024-03-08,2.5,2.5,0.21,2.02\n"
CELLS = [line.split(",") for line in TABLE.split()]


@pytest.fixture
def path(client, name):
    query = {"name": name, "input": MARKS, "reference": True, "sign": "positive"}
    created = client.post("/models/upload", params=query, content=LP)
    assert created.status_code == 201, created.text
    return created.headers["location"]


def post(client, path, content, media_type="text/csv", **query):
    headers = {"Content-Type": media_type}
    return client.post(f"{path}/experiments/batch", content=content, headers=headers, params=query)


def rows(response):
    return list(csv.DictReader(io.StringIO(response.content.decode("utf-8-sig"))))


@pytest.mark.parametrize(
    ("content", "media_type"),
    [
        (TABLE, "text/csv"),
        (TABLE.replace(",", "\t").encode("utf-16"), "text/tab-separated-values"),
        (TABLE.replace(",", ";").replace(".", ","), "application/vnd.ms-excel"),
        (workbook(data=CELLS), XLSX),
    ],
    ids=["csv", "tsv", "csv as windows labels it", "xlsx"],
)
def test_a_table_is_learned_from(client, path, content, media_type):
    answer = post(client, path, content, media_type)
    assert answer.status_code == 201, answer.text
    first, second = answer.json()["experiments"]
    assert (first["label"], first["observed_at"][:10]) == ("first", "2024-03-01")
    assert first["vertex"] == pytest.approx({"tea": 1, "milk": 1.5})
    assert second["vertex"] == pytest.approx({"tea": 0.2, "milk": 2})
    assert answer.json()["estimate"]["cost"] == pytest.approx({"tea": 3, "milk": 2})


def test_the_readers_warnings_come_with_the_answer(client, path):
    answer = post(client, path, TABLE.replace("date", "shop").replace("0.98", "")).json()
    assert [warning["code"] for warning in answer["warnings"]] == ["unknown_columns", "empty_cells"]


@pytest.mark.parametrize(
    ("bad", "column"), [("third,,2,1,lots,1", "tea"), ("infeasible,,-2,1,1,1", None)]
)
def test_one_bad_row_is_named_and_nothing_is_stored(client, path, bad, column):
    answer = post(client, path, TABLE + bad)
    assert answer.status_code == 422
    assert [(fault["row"], fault.get("column")) for fault in answer.json()["errors"]] == [
        (4, column)
    ]
    assert client.get(f"{path}/experiments").json()["experiments"] == []


def test_an_option_in_the_query_settles_an_ambiguous_table(client, path):
    table = "budget;price;tea;milk\n2,500;1;1;1,500\n"
    assert "option 'decimal'" in post(client, path, table).json()["detail"]
    answer = post(client, path, table, decimal="comma").json()
    assert answer["experiments"][0]["inputs"]["budget"] == 2.5


def test_a_file_with_semi_continuous_variables_is_refused_and_no_model_is_made(client, name):
    body = LP.replace(b"end", b"semi-continuous\n milk\nend")
    answer = client.post("/models/upload", params={"name": name}, content=body)
    assert (answer.status_code, answer.json()["code"]) == (422, "not_linear")
    assert client.get(f"/models/{name}").status_code == 404


def test_a_blank_table_has_the_models_columns(client, path):
    header = ["experiment", "label", "observed_at", "budget", "price", "tea", "milk"]
    assert client.get(f"{path}/table").content.decode("utf-8-sig").strip().split(",") == header
    book = load_workbook(io.BytesIO(client.get(f"{path}/table?format=xlsx").content))
    assert [cell.value for cell in book.active[1]] == header


@pytest.mark.parametrize("form", ["lp", "mps"])
def test_the_fitted_program_has_the_estimate_and_the_given_inputs(client, path, form):
    cost = post(client, path, "budget,price,tea,milk\n2.5,1,0.5,2").json()["estimate"]["cost"]
    assert cost == pytest.approx({"tea": 2.5, "milk": 2.5})
    written = client.get(f"{path}/program", params={"format": form, "at": ["budget=4", "price=3"]})
    spec, _ = read_model(written.content, ModelOptions(name="m", format=form, reference=True))
    assert (spec.sense, spec.prior.reference) == ("max", pytest.approx(cost))
    assert (spec.constraints[0].coefficients["tea"], spec.constraints[0].upper) == (3, 4)


def test_the_fitted_program_needs_every_input(client, path):
    answer = client.get(f"{path}/program", params={"at": "budget=4"})
    assert (answer.status_code, answer.json()["code"]) == (422, "missing_input")


def test_exported_experiments_hold_no_formula_and_load_again_unchanged(client, path, name):
    label = '=1+1;@SUM(A1), "quoted"\n-two'
    seen = [[1, 1.5], [None, 1.25]]
    sent = {"inputs": {"budget": 2.5, "price": 1}, "observations": seen, "label": label}
    client.post(f"{path}/experiments?suggest=false", json=sent)
    exported = client.get(f"{path}/experiments.csv")
    assert {row["label"] for row in rows(exported)} == {"'=1+1;'@SUM(A1), \"quoted\"\n'-two"}
    assert float(rows(exported)[0]["vertex:milk"]) == pytest.approx(1.5)
    assert post(client, path, exported.content).status_code == 201
    first, again = (client.get(f"{path}/experiments/{id_}").json() for id_ in (1, 2))
    for field in ("label", "inputs", "observations"):
        assert again[field] == first[field]


def test_exported_experiments_go_past_one_page(client, path):
    table = "experiment,budget,price,tea,milk\n" + "".join(f"{k},2,1,1,1\n" for k in range(105))
    post(client, path, table)
    ids = [int(row["experiment"]) for row in rows(client.get(f"{path}/experiments.csv"))]
    assert ids == list(range(1, 106))


def test_the_history_has_a_row_for_each_update(client, path):
    post(client, path, TABLE)
    client.delete(f"{path}/experiments/1")
    history = rows(client.get(f"{path}/history.csv"))
    steps = [(row["cause"], row["experiments"]) for row in history]
    assert steps == [("experiments", "2"), ("retraction", "1")]
    assert float(history[-1]["cost:tea"]) == client.get(f"{path}/estimate").json()["cost"]["tea"]
