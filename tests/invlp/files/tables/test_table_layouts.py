"""Tables as pandas, R and spreadsheets lay them out give the same experiments."""

import gzip
import json
import zipfile
from io import BytesIO
from pathlib import Path

import pytest

from invlp.errors import TooLarge
from invlp.files.tables import Columns, TableLimits
from invlp.schemas import ModelSpec
from tests.invlp.files.tables.sheets import numbers, read, refused, warnings, workbook

FAULTS = Path(__file__).parents[3] / "faults" / "tables"
SHOP = Columns.of(ModelSpec(**json.loads((FAULTS / "model.json").read_text())))
PLAIN = "price,budget,tea,coffee\n1,4,3,0.5\n2,5,2.5,0\n4,6,0,3\n"
ROWS = [line.split(",") for line in PLAIN.split()]
BODY = PLAIN.partition("\n")[2]
THREE = numbers(read(PLAIN, SHOP))


def fault(name):
    return (FAULTS / name).read_bytes()


@pytest.mark.parametrize(
    ("name", "codes"),
    [
        ("packed.csv.gz", []),
        ("spaces.txt", []),
        ("long.csv", []),
        ("named_index.csv", []),
        ("transposed.csv", []),
        ("margins.csv", ["skipped_rows"]),
    ],
)
def test_a_file_that_a_tool_wrote_is_read(name, codes):
    table = read(fault(name), SHOP)
    assert (numbers(table), list(warnings(table))) == (THREE, codes)


def test_a_row_of_means_without_any_label_is_read_and_named():
    table = read(fault("average-row.xlsx"), SHOP)
    assert (len(table.experiments), list(warnings(table))) == (4, ["possible_summary"])


@pytest.mark.parametrize(
    ("name", "told"),
    [
        ("cell-too-few.csv", "row 3: the header has 5 cells, this row 4"),
        ("cell-too-many.csv", "row 3: the header has 5 cells, this row 6"),
        ("second-sheet.xlsx", "'Jan', 'Feb'"),
        ("formulas-saved-as-zero.xlsx", "row 2, column 'tea': a formula that was saved as 0"),
        ("mixed-decimal-marks.tsv", "row 2, column 'tea': '2.667' is 2667"),
        ("prefixed.csv", "'params_budget' to 'budget', 'user_attrs_tea' to 'tea'"),
    ],
)
def test_a_file_that_would_be_misread_is_refused(name, told):
    assert told in refused(fault(name), SHOP).detail


def test_exports_with_different_headers_are_all_read():
    table = read(fault("two-exports.csv"), SHOP)
    assert [each.observations[0] for each in table.experiments] == [
        [3, None],
        [2.5, None],
        [2, None],
        [0, 3],
    ]


def test_grouped_means_are_read():
    table = read(fault("groupby.csv"), SHOP)
    assert (numbers(table)[0], table.warnings) == ((THREE[0][0], [[3.05, 0.55]]), [])


LAYOUTS = {
    "write.table": '"price" "budget" "tea" "coffee"\n"1" 1 4 3 0.5\n"5" 2 5 2.5 0\n"9" 4 6 0 3\n',
    "write.table, unquoted": "price|budget|tea|coffee\na|1|4|3|.5\nb|2|5|2.5|0\nc|4|6|0|3",
    "write.table, last column empty": (
        '"price","budget","tea","coffee","note"\n"1",1,4,3,0.5,\n"2",2,5,2.5,0,\n"3",4,6,0,3,\n'
    ),
    "write.csv2": '"";"price";"budget";"tea";"coffee"\n"1";1;4;3;0,5\n"2";2;5;2,5;0\n"3";4;6;0;3\n',
    "to_string": (
        "            price  budget  tea  coffee     label\nexperiment\n"
        "w1            1.0       4  3.0     0.5    week 1\n"
        "w2            2.0       5  2.5     0.0  the next\n"
        "w3            4.0       6  0.0     3.0         x\n\n[3 rows x 5 columns]"
    ),
    "savetxt": "# " + PLAIN.replace(",", " "),
    "markdown": "|price|budget|tea|coffee|\n|--:|--:|--:|--:|\n|1|4|3|.5|\n|2|5|2.5|0|\n|4|6|0|3|",
    "several statistics": (
        ",,tea,tea,coffee,coffee\n,,std,mean,std,mean\nprice,budget,,,,\n"
        "1,4,9,3,9,0.5\n2,5,9,2.5,9,0\n4,6,9,0,9,3\n"
    ),
    "pivot": ",,value,value\nvariable,,tea,coffee\nprice,budget,,\n" + BODY,
    "an index of another name": (
        ",in,in,out,out\n,price,budget,tea,coffee\nweek,,,,\na,1,4,3,.5\nb,2,5,2.5,0\nc,4,6,0,3"
    ),
    "merged headings": workbook(
        data=[["price", "budget", "kg"], [None, None, "tea", "coffee"], *ROWS[1:]]
    ),
    "another order below": PLAIN.replace("4,6,0,3", "coffee,tea,budget,price\n3,0,6,4"),
    "melt": (
        "price,budget,variable,value\n1,4,tea,3\n2,5,tea,2.5\n4,6,tea,0\n"
        "1,4,coffee,0.5\n2,5,coffee,0\n4,6,coffee,3\n"
    ),
    "stack": ",,0\n"
    + "".join(
        f"{k},{name},{cell}\n"
        for k, row in enumerate(ROWS[1:])
        for name, cell in zip(ROWS[0], row, strict=True)
    ),
    "names and values only": "".join(
        f"{name};{cell}\n" for row in ROWS[1:] for name, cell in zip(ROWS[0], row, strict=True)
    ),
    "transposed, with units and a total": (
        "Sales\n,unit,a,b,c,Total\nprice,EUR,1,2,4,7\nbudget,EUR,4,5,6,15\n"
        "tea,kg,3,2.5,0,5.5\ncoffee,kg,0.5,0,3,3.5\n"
    ),
    "transposed workbook": workbook(data=list(zip(*ROWS, strict=True)), notes=[["tea", "is dear"]]),
    "packed workbook": gzip.compress(workbook(data=ROWS)),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_layout_equals_the_plain_table(layout):
    assert numbers(read(LAYOUTS[layout], SHOP)) == THREE


@pytest.mark.parametrize(
    "heading", ["Price (EUR/kg)", "price [€]", "price in EUR", "price_eur", "price..EUR."]
)
def test_a_unit_in_a_heading_is_dropped_with_a_warning(heading):
    table = read(PLAIN.replace("price", heading), SHOP)
    assert numbers(table) == THREE
    assert f"{heading!r} as 'price'" in warnings(table)["units_ignored"]


def test_a_heading_with_a_unit_yields_to_the_name_itself():
    table = read("tea (%),price,budget,tea\n50,1,4,3\n", SHOP)
    assert table.experiments[0].observations == [[3, None]]
    assert "'tea (%)'" in warnings(table)["unknown_columns"]


@pytest.mark.parametrize(
    "header",
    [
        "x.1.2.,x.12.,X2nd,a.b",
        "x_1_2,x_12,2nd,a_b",
        '"x[1, 2]",x(12),2nd,a-b',
        "x,,2nd,a\n1 2,12,,b",
    ],
)
def test_names_are_found_as_tools_respell_them(header):
    table = read(header + "\n1,2,3,4\n", Columns([], ["a-b", "2nd", "x[12]", "x[1,2]"]))
    assert (table.experiments[0].observations, table.warnings) == ([[4, 3, 2, 1]], [])


def test_a_spelling_that_two_names_share_is_refused():
    assert "could mean" in refused("a.b\n1\n", Columns([], ["a+b", "a/b"])).detail


def test_a_table_is_transposed_for_a_model_without_inputs_too():
    table = read("tea,3,2.5\ncoffee,0.5,0\n", Columns([], ["tea", "coffee"]))
    assert numbers(table) == [({}, [[3, 0.5], [2.5, 0]])]


@pytest.mark.parametrize(
    ("text", "place"),
    [
        ("price,1,2\nbudget,4,5\ntea,3,much\n", "row 3, column 'C': 'much'"),
        ("price,1,2\nbudget,4,5\ntea,3,2,5\n", "row 3: the other rows have 3 cells"),
        (fault("long.csv").replace(b"2.5", b"much"), "row 9, column 'value': 'much'"),
        (
            fault("long.csv").replace(b"2,budget,5.0\n", b""),
            "rows 3, 8, 11 has no row for 'budget'",
        ),
        (PLAIN.replace("price", "Kurs"), "its other headings are 'Kurs'"),
        (PLAIN.replace(".5", ",5").replace("4,6,0,3", "4,6,0,3,5"), "give that column a heading"),
        (PLAIN + "price,tea\n1,2\n", "row 5, column 'budget': the header lacks"),
    ],
)
def test_a_fault_is_named_where_it_stands_in_the_file(text, place):
    assert place in refused(text, SHOP).detail


def test_a_name_that_a_long_table_repeats_is_another_sample_and_an_unknown_one_is_told():
    table = read(fault("long.csv") + b"1,tea,2.9\n1,coffee,0.6\n1,milk,7\n", SHOP)
    assert table.experiments[0].observations == [[3, 0.5], [2.9, 0.6]]
    assert "'milk' in row 16" in warnings(table)["skipped_rows"]


def test_gzip_keeps_to_the_limit():
    with pytest.raises(TooLarge, match="unpacks to more than"):
        read(gzip.compress(PLAIN.encode() * 1000), SHOP, TableLimits(unpacked_bytes=5000))


def test_a_doubtful_thousand_is_told_without_bounds_and_settled_by_the_option():
    text = fault("mixed-decimal-marks.tsv")
    table = read(text, Columns(SHOP.inputs, SHOP.variables))
    assert "'2.667' was read as 2667" in warnings(table)["mixed_decimal_marks"]
    assert not read(text, SHOP, decimal="comma").warnings


@pytest.mark.parametrize("state", ["visible", "hidden"])
def test_a_sheet_of_numbers_that_is_not_read_is_named(state):
    other = [["cost", "money", "tea"], [1, 2, 3]]
    body = workbook(lambda book: setattr(book["Feb"], "sheet_state", state), Jan=ROWS, Feb=other)
    assert "'Feb'" in warnings(read(body, SHOP))["skipped_sheets"]
    assert not read(body, SHOP, sheet="Jan").warnings


@pytest.mark.parametrize(
    ("stale", "saved", "codes"),
    [(False, b"0", ["zero_formulas"]), (True, b"3", ["zero_formulas"]), (False, b"3", [])],
)
def test_a_formula_may_truly_be_zero(stale, saved, codes):
    stream = BytesIO()
    source = zipfile.ZipFile(FAULTS / "formulas-saved-as-zero.xlsx")
    with source, zipfile.ZipFile(stream, "w") as target:
        for name in source.namelist():
            xml = source.read(name).replace(b"0.75</f><v>0", b"0.75</f><v>" + saved)
            target.writestr(name, xml if stale else xml.replace(b' fullCalcOnLoad="1"', b""))
    assert list(warnings(read(stream.getvalue(), SHOP))) == codes


@pytest.mark.parametrize("labels", [("Aldi", '"', '"'), ('"big', "b", 'c 12"')])
def test_quotation_marks_that_swallow_a_row_are_an_error(labels):
    rows = (f"{label},{row}" for label, row in zip(("label", *labels), PLAIN.split(), strict=True))
    assert "swallows the next row" in refused("\n".join(rows), SHOP).detail


def test_a_label_of_several_lines_and_a_row_index_raise_no_alarm():
    rows = (f'{k},"first, 2\nsecond",{row}' for k, row in enumerate(BODY.split()))
    table = read("\n".join([f",label,{PLAIN.split()[0]}", *rows]), SHOP)
    assert (numbers(table), table.warnings) == (THREE, [])
