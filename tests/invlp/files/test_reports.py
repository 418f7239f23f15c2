"""The tables that invlp writes."""

import csv
import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import load_workbook

from invlp.files import reports
from invlp.files.tables import Columns
from tests.invlp.files.tables.sheets import numbers, read

FORMULAS = ["=1+1", "+1+1", "-1+1", "@SUM(A1)", " =1", "\t=1", "a;=1", "a\n=1", "＝1", '"=1']


@pytest.mark.parametrize("text", FORMULAS)
@pytest.mark.parametrize("delimiter", ",;\t")
def test_text_never_starts_a_formula_wherever_a_spreadsheet_splits_the_line(text, delimiter):
    written = reports.csv_rows([["first", text, "last"]]).decode()
    cells = [c for row in csv.reader(io.StringIO(written), delimiter=delimiter) for c in row]
    assert not [cell for cell in cells if cell.lstrip(' "').startswith((*"=+-@＝",))]


def test_negative_numbers_stay_numbers():
    assert reports.csv_rows([[-1.5, None, "-1.5"]]) == b"-1.5,,'-1.5\r\n"


@settings(derandomize=True, database=None, deadline=None)
@given(st.text("'=+-@; \t\n\"a", max_size=8))
def test_guarding_can_be_undone_exactly(text):
    assert reports.unguard(reports.guard(text)) == text


NAMES = Columns(["=price", "label"], ["-tea", "Größe"])
FILLED = [({"=price": 1, "label": 2}, [[3, 4]])]


def test_a_blank_csv_can_be_filled_in_and_read():
    table = read(reports.blank_table(NAMES.inputs, NAMES.variables) + b"a,b,,1,2,3,4", NAMES)
    assert (numbers(table), table.experiments[0].label, table.warnings) == (FILLED, "b", [])


def test_a_blank_workbook_has_no_formula_and_can_be_filled_in_and_read():
    book = load_workbook(io.BytesIO(reports.blank_table(NAMES.inputs, NAMES.variables, xlsx=True)))
    assert {cell.data_type for cell in book.active[1]} == {"s"}
    book.active.append(["a", None, None, 1, 2, 3, 4])
    book.save(stream := io.BytesIO())
    assert numbers(read(stream.getvalue(), NAMES)) == FILLED


def test_a_blank_table_can_be_filled_in_without_its_optional_columns():
    blank = reports.blank_table(NAMES.inputs, NAMES.variables)
    table = read(blank + b",,,1,2,3,4\n,,,1,2,5,6\n", NAMES)
    assert numbers(table) == [({"=price": 1, "label": 2}, [[3, 4], [5, 6]])]
