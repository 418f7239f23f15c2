"""Each row of numbers is read as it was written, or is named in a warning or an error."""

import random
import re
import statistics

import pytest

from invlp.errors import BadInput
from invlp.files.tables import Columns
from tests.invlp.files.tables.sheets import read, warnings, workbook

SHOP = Columns(["price", "budget"], ["tea", "coffee"])
HEADER = "price,budget,tea,coffee"
THREE = ["1,4,3,0.5", "2,5,2.5,0", "4,6,0,3"]


def rows_in(messages):
    lists = re.findall(r"[Rr]ows? (\d+(?:, \d+)*)", " ".join(messages))
    return {int(number) for each in lists for number in each.split(", ")}


def messy_table(chance):
    """Rows of cells, the true values by row number, and the rows that are no sound experiments."""
    labelled, noted = chance.random() < 0.5, chance.random() < 0.5
    order = chance.sample(range(4), 4)
    rows, truth, others = [], {}, set()

    def add(label, values):
        rows.append([label] * labelled + [values[k] for k in order] + [""] * noted)

    def drawn():
        return [round(chance.uniform(1, 90), 2) for _ in range(4)]

    def summarise(group):
        function = chance.choice([sum, statistics.fmean])
        digits = chance.choice([1, 2, 12])
        label = chance.choice(["", "All", "Yhteensä", "north", "Ø 2024"])
        add(label, [round(function(column), digits) for column in zip(*group, strict=True)])
        others.add(len(rows))

    if chance.random() < 0.3:
        add("early", drawn())
        others.add(1)
    add("shop", HEADER.split(","))
    rows[-1][len(rows[-1]) - noted :] = ["note"] * noted
    groups = [[drawn() for _ in range(chance.randint(2, 9))] for _ in range(chance.randint(1, 3))]
    subtotals = chance.random() < 0.5
    for group in groups:
        for values in group:
            add(f"w{len(truth)}", values)
            truth[len(rows)] = values
        if subtotals:
            summarise(group)
    if chance.random() < 0.6:
        summarise(list(truth.values()))
    return rows, truth, others


@pytest.mark.parametrize("seed", range(300))
def test_every_row_is_read_rightly_or_named(seed):
    chance = random.Random(seed)
    rows, truth, others = messy_table(chance)
    damaged = None
    if seed % 10 == 0:
        content = workbook(data=rows)
    else:
        if seed % 4 == 0:
            damaged = chance.choice(list(truth))
            cells, at = rows[damaged - 1], chance.randrange(1, 4)
            cells[at : at + 1] = chance.choice([[], [cells[at], 5]])
        content = "\n".join(map(chance.choice(",;\t").join, ([*map(str, row)] for row in rows)))
    try:
        table = read(content, SHOP)
    except BadInput as error:
        faulty = {fault["row"] for fault in error.errors}
    else:
        faulty = set()
    if faulty:
        assert faulty == {damaged}
        return
    found = {each.row: [*each.inputs.values(), *each.observations[0]] for each in table.experiments}
    named = rows_in(each.message for each in table.warnings)
    assert all(found[row] == values for row, values in truth.items() if row != damaged)
    assert damaged in named if damaged else named == others


def outcome(lines, header=HEADER):
    table = read("\n".join([header, *lines]), SHOP)
    return sum(len(each.observations) for each in table.experiments), warnings(table)


@pytest.mark.parametrize(
    "last",
    [
        "7,15,5.5,3.5",
        "2.33,5,1.83,1.17",
        "2.33,5,5.5,3.5",  # means of the inputs, sums of the variables
        ",,5.5,3.5",
        "Kaikki,,5.5,3.5",
    ],
)
def test_a_summary_is_known_by_its_numbers(last):
    count, told = outcome([*THREE, last])
    assert (count, rows_in([told["skipped_rows"]])) == (3, {5})


def test_the_rows_of_describe_are_skipped():
    words = ["count", "mean", "std", "min", "25%", "50%", "75%", "max"]
    lines = [f"{k},{row}" for k, row in enumerate(THREE)] + [f"{w},1,2,3,4" for w in words]
    count, told = outcome(lines, f",{HEADER}")
    assert (count, rows_in([told["skipped_rows"]])) == (3, set(range(5, 13)))


@pytest.mark.parametrize(
    ("lines", "header"),
    [
        (["1,2,1,0.5", "2,4,2,1", "3,6,3,1.5"], HEADER),
        ([f"{k},{row}" for k, row in enumerate([*THREE, "7,15,5.5,3.5"])], f"experiment,{HEADER}"),
        ([*THREE, "1.9,15,5.5,3.5"], HEADER),
    ],
    ids=["a sweep", "numbered like the others", "one column differs"],
)
def test_a_row_that_may_be_a_total_by_chance_is_kept_and_named(lines, header):
    count, told = outcome(lines, header)
    assert (count, rows_in([told["possible_summary"]])) == (len(lines), {len(lines) + 1})


@pytest.mark.parametrize(
    ("lines", "header"),
    [
        (["1,4,0.9,2", "1,4,1.1,4", "1,4,1,3"], HEADER),
        (["1,4,3,1"] * 5, HEADER),
        (
            [f"{n},{row}" for n, row in zip(["Ann", "Bo", "Max"], THREE, strict=True)],
            f"label,{HEADER}",
        ),
    ],
    ids=["samples", "equal rows", "a person"],
)
def test_ordinary_rows_raise_no_alarm(lines, header):
    assert outcome(lines, header) == (len(lines), {})


def test_a_note_may_be_left_off_with_a_warning():
    count, told = outcome([f"{THREE[0]},sale", *THREE[1:]], f"{HEADER},note")
    assert (count, rows_in([told["uneven_rows"]])) == (3, {3, 4})
