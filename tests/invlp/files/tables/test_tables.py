"""A text table as people save it gives the result of a clean one, or an error with its place."""

import csv
import io
from datetime import UTC, datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from invlp.errors import InvlpError, TooLarge
from invlp.files.tables import Columns, TableLimits, read_table
from tests.invlp.files.tables.sheets import (
    CLEAN,
    COLUMNS,
    EXPERIMENTS,
    HEADER,
    numbers,
    read,
    refused,
    warnings,
)

BODY = CLEAN.removeprefix(HEADER)
EUROPEAN = "price;größe;tea;café_noir\n1,5;1.200;0,98;1.234,5\n1,5;1.200;1,02;1.230,25\n"
EUROPEAN += "2,25;15.000;-0,01;12\n"
SAVED = {
    "clean": CLEAN,
    "utf-8 with a mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-le"),
    "utf-16 big-endian": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "windows code page": CLEAN.encode("cp1252"),
    "old mac": CLEAN.replace("\n", "\r").encode("mac_roman"),
    "decomposed accents": CLEAN.replace("é", "e\u0301"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "doubled cr": CLEAN.replace("\n", "\r\r\n"),
    "no last line end": CLEAN.rstrip(),
    "tabs": CLEAN.replace(",", "\t"),
    "excel's unicode text": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "excel's hint": "sep=|\n" + CLEAN.replace(",", "|"),
    "semicolons, decimal commas and points between thousands": EUROPEAN,
    "no-break spaces between thousands": EUROPEAN.replace(".", "\u00a0"),
    "commas between thousands": CLEAN.replace("1200", '"1,200"').replace("1234.5", '"1,234.5"'),
    "swiss thousands": CLEAN.replace("15000", "15'000"),
    "currency, exponent, percent": CLEAN.replace("2.25,15000,-0.01", "$2.25,1.5E4,-1%"),
    "typeset minus": CLEAN.replace("-", "\u2212"),
    "accountant's minus": CLEAN.replace("-0.01", "(0.01)"),
    "case and spaces in the header": " PRICE , Größe,Tea ,Café Noir" + BODY,
    "spaces around cells": CLEAN.replace(",", " , "),
    "all quoted": '"' + CLEAN.rstrip().replace(",", '" ,"').replace("\n", '"\n"') + '"\n',
    "title": "Sales of tea, by price\nexported today\n\n" + CLEAN,
    "title with one of the names": "tea,,,\n" + CLEAN,
    "empty rows": "\n" + CLEAN.replace("\n", "\n,,,\n\n"),
    "empty columns": CLEAN.replace("\n", ",,\n"),
    "repeated header": CLEAN.replace("2.25", f"{HEADER}\n2.25"),
    "copied from markdown": f"```csv\n{CLEAN}```\n",
    "other order of columns": "\n".join(",".join(r.split(",")[::-1]) for r in CLEAN.split()),
}


@pytest.mark.parametrize("form", SAVED)
def test_a_table_as_people_save_it_equals_the_clean_one(form):
    table = read(SAVED[form])
    assert numbers(table) == EXPERIMENTS
    assert not table.warnings


@pytest.mark.parametrize(
    ("name", "page"), [("чай", "cp1251"), ("żółć", "cp1250"), ("緑茶", "cp932"), ("绿茶", "gbk")]
)
def test_the_models_names_reveal_the_code_page(name, page):
    table = read(f"{name},label\n2,{name}\n".encode(page), Columns([], [name]))
    assert (table.experiments[0].label, table.warnings) == (name, [])


@pytest.mark.parametrize(
    ("label", "page"),
    [("Zoë's café", "cp1252"), ("Duë Lülö-Toçnöfä", "cp1252"), ("Сидор Иванов", "cp1251")],
)
def test_a_guessed_code_page_is_named_in_a_warning(label, page):
    table = read(f"x,label\n2,{label}\n".encode(page), Columns([], ["x"]))
    assert table.experiments[0].label == label
    assert page in warnings(table)["encoding_guessed"]


def test_a_stated_encoding_settles_the_guess():
    body, columns = "x,label\n2,żal\n".encode("cp1250"), Columns([], ["x"])
    by_option = read(body, columns, encoding="cp1250")
    by_header = read_table(body, "text/csv; charset=windows-1250", columns)
    assert by_option == by_header
    assert (by_option.experiments[0].label, by_option.warnings) == ("żal", [])


def test_a_stray_byte_in_utf8_is_refused_with_its_line():
    body = f"{HEADER},label\n1,2,3,4,ok\n1,2,3,4,".encode() + b"caf\xe9\n"
    assert "line 3 is not valid utf-8" in refused(body).detail


def test_unknown_columns_are_ignored_and_named():
    table = read(CLEAN.replace("\n", ",shop\n"))
    assert numbers(table) == EXPERIMENTS
    assert "'shop'" in warnings(table)["unknown_columns"]


@pytest.mark.parametrize("gap", ["", "NA", "n/a", "NaN"])
def test_an_empty_cell_is_unobserved_with_a_warning(gap):
    table = read(CLEAN.replace("1.02", gap))
    assert table.experiments[0].observations[1] == [None, 1230.25]
    assert "'tea', row 3" in warnings(table)["empty_cells"]


def test_an_absent_variable_is_unobserved_and_a_near_miss_is_pointed_out():
    table = read(CLEAN.replace("tea", "teas"))
    assert table.experiments[1].observations == [[None, 12]]
    assert "if the column 'teas' is 'tea'" in warnings(table)["absent_variables"]


@pytest.mark.parametrize(
    ("text", "row"),
    [
        (CLEAN + "Total,,2,2476.75\n", 5),
        (CLEAN + "Exported by the till\n", 5),
        (HEADER + "\n€,m2,kg,kg" + BODY, 2),
    ],
)
def test_totals_notes_and_units_are_skipped_with_a_warning(text, row):
    table = read(text)
    assert numbers(table) == EXPERIMENTS
    assert f"row {row}" in warnings(table)["skipped_rows"]


@pytest.mark.parametrize(
    ("text", "row", "column", "cause"),
    [
        ("cost,größe,tea\n1,2,3\n", 1, "price", "lacks this input"),
        (CLEAN.replace("2.25", ""), 4, "price", "every input needs a value"),
        ("Title\n\n" + CLEAN.replace("1.02", "about 1"), 5, "tea", "not a finite number"),
        (CLEAN.replace("0.98", "inf"), 2, "tea", "not a finite number"),
        (CLEAN.replace("0.98", "#DIV/0!"), 2, "tea", "#DIV/0!"),
        (CLEAN.replace("0.98", "1e13"), 2, "tea", "too large"),
        (CLEAN.replace("0.98", "-"), 2, "tea", "zero or not observed"),
        (CLEAN.replace("0.98", "0,98"), 2, None, "in quotation marks"),
        (CLEAN.replace("1.02,", ""), 3, None, "the header has 4 cells, this row 3"),
        (CLEAN.replace("1.02", '"1.02'), 3, None, "quotation mark is not closed"),
        (CLEAN.replace("-0.01,12", ","), 4, None, "no variable has a value"),
        (EUROPEAN.replace("1,02", "1.02"), 3, "tea", "does not fit the decimal comma"),
        ("price;größe;tea\n2;1.200;3\n", 2, "größe", "could be 1.2 or 1200"),
        ('price,größe,tea\n2,"1,200",3\n', 2, "größe", "could be 1200 or 1.2"),
        ("price,größe,tea,Tea\n1,2,3,4\n", 1, "Tea", "columns C and D have the same meaning"),
        ("experiment,price,größe,tea\na,1,2,3\na,1,5,3\n", 3, "größe", "must have equal inputs"),
        ("experiment,price,größe,tea\na,1,2,3\n,1,2,3\n", 3, "experiment", "name its experiment"),
        ("date,price,größe,tea\n01/02/2024,1,2,3\n", 2, "date", "day or the month first"),
        ("date,price,größe,tea\n45366,1,2,3\n", 2, "date", "not a date"),
        ("date,price,größe,tea\nMarch 2024,1,2,3\n", 2, "date", "not a date"),
    ],
)
def test_a_fault_names_its_row_column_and_cause(text, row, column, cause):
    error = refused(text)
    assert [(fault["row"], fault["column"]) for fault in error.errors] == [(row, column)]
    assert error.detail.startswith(f"row {row}")
    assert cause in error.detail


def test_many_faults_are_counted_and_the_first_are_listed():
    error = refused(HEADER + "\n1,2,x,4" * 30)
    assert [fault["row"] for fault in error.errors] == list(range(2, 22))
    assert error.detail.endswith("(and 29 more)")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        (HEADER, "no rows"),
        ("1,2,3,4\n", "no header"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not text"),
        (b"\xd0\xcf\x11\xe0 and so on", "old .xls"),
    ],
)
def test_a_file_without_a_table_is_refused(content, cause):
    assert cause in refused(content).detail


@pytest.mark.parametrize(("decimal", "size"), [("point", 1.2), ("comma", 1200)])
def test_the_option_decimal_settles_an_ambiguous_number(decimal, size):
    table = read("price;größe;tea\n2;1.200;3\n", decimal=decimal)
    assert table.experiments[0].inputs["größe"] == size


def test_forgetting_to_mark_the_inputs_is_pointed_out():
    table = read(CLEAN, Columns([], COLUMNS.variables))
    assert "mark it as an input" in warnings(table)["no_inputs"]


def test_names_that_differ_only_in_case_must_be_spelt_exactly():
    columns = Columns([], ["ab", "AB", "x_1_11", "x_11_1"])
    table = read("AB,ab,x 11 1,X_1_11\n1,2,3,4\n", columns)
    assert table.experiments[0].observations == [[2, 1, 4, 3]]
    assert "could mean 'ab', 'AB'" in refused("Ab\n1\n", columns).detail


def test_the_experiment_column_groups_rows_wherever_they_stand():
    table = read("experiment,price,größe,tea\nb,1,2,3\na,1,2,4\nb,1,2,5\n")
    assert [[row[0] for row in each.observations] for each in table.experiments] == [[3, 5], [4]]


def test_without_that_column_only_neighbours_with_equal_inputs_are_grouped():
    table = read("price,größe,tea\n1,2,3\n1,2,4\n7,2,5\n1,2,6\n")
    assert [(each.row, len(each.observations)) for each in table.experiments] == [
        (2, 2),
        (4, 1),
        (5, 1),
    ]


@pytest.mark.parametrize(
    ("written", "options", "hour"),
    [
        ("2024-04-02", {}, 0),
        ("2024/04/02", {}, 0),
        ("2.4.2024", {}, 0),
        ("2 Apr 2024", {}, 0),
        ("02/04/2024", {"dates": "dmy"}, 0),
        ("4/2/24 2:00 PM", {"dates": "mdy"}, 14),
        ("2024-04-02T16:00+02:00", {}, 14),
    ],
)
def test_a_label_and_a_time_are_kept(written, options, hour):
    table = read(f"Label,Observed at,price,größe,tea\nweek 14,{written},1,2,3\n", **options)
    assert table.experiments[0].label == "week 14"
    assert table.experiments[0].observed_at == datetime(2024, 4, 2, hour, tzinfo=UTC)


@pytest.mark.parametrize(("other", "month"), [("15/03/2024", 4), ("03/15/2024", 2)])
def test_one_clear_date_settles_the_order_of_all(other, month):
    table = read(f"date,price,größe,tea\n02/04/2024,1,2,3\n{other},4,5,6\n")
    assert table.experiments[0].observed_at.month == month


def test_a_table_past_the_limit_is_refused():
    with pytest.raises(TooLarge, match="more than 10 cells"):
        read(CLEAN, limits=TableLimits(cells=10))


@settings(max_examples=150, derandomize=True, deadline=None, database=None)
@given(
    st.lists(st.integers(-(10**9), 10**9), min_size=4, max_size=4),
    st.integers(0, 4),
    st.sampled_from([(".", ""), (".", ","), (",", ""), (",", "."), (",", " "), (".", "'")]),
    st.sampled_from(",;\t"),
)
def test_numbers_in_any_locale_are_read_rightly_or_called_ambiguous(whole, places, marks, between):
    values = [value / 10**places for value in whole]
    local = str.maketrans({".": marks[0], ",": marks[1]})
    stream = io.StringIO()
    cells = [f"{value:,.{places}f}".translate(local) for value in values]
    csv.writer(stream, delimiter=between).writerows([HEADER.split(","), cells])
    options = {}
    if between == "," and marks[1] == ".":  # there, 1.234 is taken as a fraction unless told
        options = {"decimal": "comma"}
    try:
        table = read(stream.getvalue(), **options)
    except InvlpError:
        assert "could be" in refused(stream.getvalue()).detail
        table = read(stream.getvalue(), decimal="point" if marks[0] == "." else "comma")
    assert numbers(table) == [(dict(zip(COLUMNS.inputs, values, strict=False)), [values[2:]])]
