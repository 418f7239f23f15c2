"""xlsx workbooks: the values that a spreadsheet shows, or an error."""

import io
import random
import zipfile
from datetime import UTC, date, datetime

import pytest

from invlp.errors import InvlpError, TooLarge
from invlp.files.tables import TableLimits
from tests.invlp.files.tables.sheets import (
    EXPERIMENTS,
    ROWS,
    numbers,
    read,
    refused,
    warnings,
    workbook,
)

NOTES = [["About the tea"], ["price", "is in euros"]]


def changed(cell, value):
    return workbook(lambda book: book["data"].__setitem__(cell, value), data=ROWS)


def repacked(body, edit):
    stream = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(body)) as source,
        zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as target,
    ):
        for name in source.namelist():
            target.writestr(name, edit(name, source.read(name)))
    return stream.getvalue()


@pytest.mark.parametrize(
    "sheets",
    [
        {"data": ROWS},
        {"data": [["Sales"], [], *([None, *row] for row in ROWS)]},
        {"data": [[str(cell) for cell in row] for row in ROWS]},
        {"notes": NOTES, "data": ROWS, "empty": []},
        {"blank": ROWS[:1], "data": ROWS},
    ],
    ids=["plain", "title and margin", "numbers as text", "other sheets", "a blank form"],
)
def test_a_workbook_equals_the_clean_table(sheets):
    table = read(workbook(**sheets))
    assert (numbers(table), table.warnings) == (EXPERIMENTS, [])


def test_two_sheets_of_data_need_the_option_sheet():
    body = workbook(north=ROWS, south=ROWS[:3])
    assert "'north', 'south'" in refused(body).detail
    assert numbers(read(body, sheet="South")) == EXPERIMENTS[:1]
    assert "no sheet 'west'" in refused(body, sheet="west").detail


def test_a_hidden_sheet_is_no_rival():
    body = workbook(lambda book: setattr(book["old"], "sheet_state", "hidden"), new=ROWS, old=ROWS)
    assert numbers(read(body)) == EXPERIMENTS


def test_a_cell_merged_down_counts_for_each_of_its_rows():
    body = workbook(lambda book: book["data"].merge_cells("A2:A3"), data=ROWS)
    assert numbers(read(body)) == EXPERIMENTS


def test_an_empty_cell_is_unobserved():
    table = read(changed("C3", None))
    assert table.experiments[0].observations[1] == [None, 1230.25]
    assert "row 3" in warnings(table)["empty_cells"]


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        ("#DIV/0!", "#DIV/0!"),
        ("=1+1", "a formula with no saved value"),
        (date(2024, 2, 1), "is a date or time"),
    ],
)
def test_a_cell_that_holds_no_number_is_never_taken_as_empty(value, cause):
    error = refused(changed("C3", value))
    assert error.detail.startswith("row 3, column 'tea'")
    assert cause in error.detail


def test_a_formula_gives_its_saved_value():
    def saved(_, xml):
        return xml.replace(b"<v />", b"<v>1.02</v>").replace(b"<v></v>", b"<v>1.02</v>")

    assert numbers(read(repacked(changed("C3", "=0.51*2"), saved))) == EXPERIMENTS


def test_dates_and_numeric_labels_keep_their_meaning():
    rows = [["date", "label", *ROWS[0]], [date(2024, 2, 1), 7, *ROWS[1]]]
    (experiment,) = read(workbook(data=rows)).experiments
    assert (experiment.observed_at, experiment.label) == (datetime(2024, 2, 1, tzinfo=UTC), "7")


def test_one_far_cell_does_not_cost_the_memory_of_its_rectangle():
    with pytest.raises(TooLarge, match="1,048,576 rows by 16,384 columns"):
        read(changed("XFD1048576", 1))


def test_a_workbook_that_unpacks_past_the_limit_is_refused():
    body = repacked(workbook(data=ROWS), lambda _, xml: xml + b" " * 200_000)
    assert len(body) < 20_000
    with pytest.raises(TooLarge, match="unpacks to more than"):
        read(body, limits=TableLimits(unpacked_bytes=1_000_000))


def test_a_truncated_workbook_is_called_damaged():
    assert "damaged" in refused(workbook(data=ROWS)[:-200]).detail


def test_damage_inside_a_workbook_never_escapes_as_another_error():
    body, chance, refusals = workbook(data=ROWS), random.Random(0), 0
    parts = ["xl/worksheets/sheet1.xml", "xl/workbook.xml", "xl/sharedStrings.xml"]
    for part in parts * 60:

        def damage(name, xml, part=part):
            at = chance.randrange(len(xml))
            patch = chance.choice([b"", b"0", b"-1", b"99999999999", b"<", b"Z"])
            return xml[:at] + patch + xml[at + 1 :] if name == part else xml

        try:
            read(repacked(body, damage))
        except InvlpError:
            refusals += 1
    assert refusals > 60
