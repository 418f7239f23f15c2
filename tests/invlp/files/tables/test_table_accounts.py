"""Each row of numbers is read as it was written, or is named in a warning or an error."""

import io
import itertools
import random
import re
import statistics

import pandas as pd
import pytest

from invlp.errors import BadInput
from invlp.files.tables import Columns, read_rows
from tests.invlp.files.tables.sheets import read, refused, warnings, workbook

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
        label = chance.choice(["All", "Total", "Mean", "north total"])
        add(label, [round(function(column), digits) for column in zip(*group, strict=True)])
        others.add(len(rows))

    if chance.random() < 0.3:
        add("early", drawn())
        others.add(1)
    add("shop", HEADER.split(","))
    rows[-1][len(rows[-1]) - noted :] = ["note"] * noted
    groups = [[drawn() for _ in range(chance.randint(2, 9))] for _ in range(chance.randint(1, 3))]
    subtotals = labelled and chance.random() < 0.5
    for group in groups:
        for values in group:
            add(f"w{len(truth)}", values)
            truth[len(rows)] = values
        if subtotals:
            summarise(group)
    if labelled and chance.random() < 0.6:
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


NAMED = [f"{name},{row}" for name, row in zip(["Ann", "Bo", "Cy"], THREE, strict=True)]
SUMMARIES = ["7,15,5.5,3.5", "2.33,5,1.83,1.17", "2.33,5,5.5,3.5"]  # The last has some of each.


@pytest.mark.parametrize("values", [*SUMMARIES, ",,5.5,3.5"])
@pytest.mark.parametrize("label", ["Total", "mean", "All", ""])
def test_a_summary_is_known_by_its_label_and_its_numbers(label, values):
    count, told = outcome([*NAMED, f"{label},{values}"], f"label,{HEADER}")
    assert (count, rows_in([told["skipped_rows"]])) == (3, {5})


def test_a_total_may_stand_on_top():
    count, told = outcome([f"Total,{SUMMARIES[0]}", *NAMED], f"label,{HEADER}")
    assert (count, rows_in([told["skipped_rows"]])) == (3, {2})


@pytest.mark.parametrize(
    "last", ["Total,3,9,1,1", "average,3,9,1,1", *(f"Kaikki,{each}" for each in SUMMARIES)]
)
def test_a_word_alone_or_numbers_alone_drop_no_row(last):
    count, told = outcome([*NAMED, last], f"label,{HEADER}")
    assert (count, list(told), rows_in(told.values())) == (4, ["possible_summary"], {5})


@pytest.mark.parametrize("last", [",,5.5,3.5", "Kaikki,,5.5,3.5", "Total,,9,9"])
def test_a_doubtful_row_that_cannot_be_read_is_refused(last):
    detail = refused("\n".join([HEADER, *THREE, last]), SHOP).detail
    assert detail.startswith("row 5, column 'price'")
    assert "if this row is a total, remove it" in detail


def test_the_rows_of_describe_are_skipped():
    described = pd.read_csv(io.StringIO("\n".join([HEADER, *THREE]))).describe()
    lines = [f"{k},{row}" for k, row in enumerate(THREE)] + described.to_csv().split()[1:]
    count, told = outcome(lines, f",{HEADER}")
    assert (count, rows_in([told["skipped_rows"]])) == (3, set(range(5, 13)))


def test_rows_in_memory_are_never_trimmed():
    rows = [line.split(",") for line in [*NAMED, f"Total,{SUMMARIES[0]}"]]
    table = read_rows(["label", *SHOP.names], rows, SHOP)
    assert (len(table.experiments), list(warnings(table))) == (4, ["possible_summary"])
    with pytest.raises(BadInput, match="row 3, column 'price'"):
        read_rows(SHOP.names, [[1, 4, 3, 0.5], ["see the notes", None, None, None]], SHOP)


def design(chance):
    """Inputs as people plan them, in which means, sums and repeats of other rows abound."""
    levels = chance.sample([10, 20, 30, 40, 60], chance.randint(2, 3))
    corners = list(itertools.product(levels, repeat=2))
    centre = (statistics.fmean(levels),) * 2
    return chance.choice(
        [
            corners,
            [*corners, *[centre] * chance.randint(1, 3)],
            [centre, *corners],
            [(k, 2 * k) for k in range(1, chance.randint(3, 8))],
            [(k, k) for k in (1, 1, 2, 4, 8, 16)[: chance.randint(3, 6)]],
            [chance.choice(corners) for _ in range(chance.randint(2, 12))],
        ]
    )


def test_a_clean_table_of_any_design_is_read_whole():
    for chance in map(random.Random, range(200)):
        rows = [[a, b, 0.4 * b, a + b] for a, b in design(chance)]
        header, truth = list(SHOP.names), [list(map(float, row)) for row in rows]
        if chance.random() < 0.7:
            title, label = chance.choice([("week", "{}"), ("experiment", "run {}"), ("", "{}")])
            header, rows = [title, *header], [[label.format(k), *r] for k, r in enumerate(rows)]
            words = ["average", "total", "max", "all", "good", ""] if title else ["good", "poor"]
            header, rows = [*header, "weather"], [[*row, chance.choice(words)] for row in rows]
        text = "\n".join(",".join(map(str, row)) for row in [header, *rows])
        for table in (read(text, SHOP), read_rows(header, rows, SHOP)):
            found = [[*e.inputs.values(), *x] for e in table.experiments for x in e.observations]
            assert found == truth, text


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


def swept(rows, before="label,", after=""):
    """`Ann:10` is a row whose four numbers are multiples of 10, as planned inputs often are."""
    lines = []
    for row in rows.split(";"):
        label, size, *remark = row.split(":")
        numbers = [str(float(size) * k) for k in (1, 2, 3, 4)]
        lines.append(",".join([label] * bool(before) + numbers + remark))
    return outcome(lines, before + HEADER + after)


@pytest.mark.parametrize(
    ("rows", "before", "after"),
    [
        ("Shell:10;Total:10;BP:20;Esso:40", "label,", ""),
        ("Shell:10;Total:10", "label,", ""),
        ("Shell:10;BP:20;Total:30;Esso:45", "label,", ""),
        ("Ann:10;Bob:20;Max:20;Eve:40", "label,", ""),
        ("Ann:10;Eve:15;Bob:20;Max:20", "label,", ""),
        ("Aldi:10;Lidl:20;Total Wine:30;Spar:40", "label,", ""),
        ("Aldi:10;Lidl:20;Total Wine:30", "label,", ""),
        ("0%:10;10%:20;50%:15;100%:40", "label,", ""),
        ("lowest:1;low:2;average:3;high:4;highest:5", "label,", ""),
        ("Mon:10;Tue:20;:30;Thu:45", "label,", ""),
        ("Shell:1;BP:5;Total:9;Shell:10;BP:20;Total:30", "label,", ""),
        (":10:ok;:20:ok;:30:;:40:ok", "", ",comment"),
        (":10:ok;:20:ok;:30:ok;:60:", "", ",checked"),
        ("ok:10;ok:20;ok:30;:60", "comment,", ""),
        (":10:poor;:30:good;:20:average", "", ",weather"),
        ("1,Shell:10;2,BP:20;3,Total:30", "experiment,label,", ""),
        ("2024-01-01,Shell:10;2024-01-02,BP:20;2024-01-03,Total:30", "date,label,", ""),
        ("Shell,2024-01-01:10;BP,2024-01-02:20;Total,2024-01-03:30", "label,date,", ""),
        ("Leeds,Shell:10;York,BP:20;Hull,Total:30", "town,brand,", ""),
    ],
)
def test_thin_evidence_drops_no_row(rows, before, after):
    count, told = swept(rows, before, after)
    assert (count, "skipped_rows" in told) == (rows.count(";") + 1, False)


@pytest.mark.parametrize(
    ("rows", "before", "skipped"),
    [
        ("A:10;B:20;Total:30", "label,", {4}),
        ("A:10;B:20;C:25;Total:55;D:7", "label,", {5}),
        ("A:10;B:20;C:25;Min:10;Max:25", "label,", {5, 6}),
        ("A:10;B:20;North total:30;C:25;South total:25;Grand Total:55", "label,", {4, 6, 7}),
        ("N,A:10;N,B:20;N,Total:30;S,A:4;S,B:5;S,Total:9", "region,shop,", {4, 7}),
    ],
)
def test_length_or_company_shows_a_summary(rows, before, skipped):
    count, told = swept(rows, before)
    assert rows_in([told["skipped_rows"]]) == skipped
    assert count == rows.count(";") + 1 - len(skipped)


def test_a_total_after_its_own_number_is_read_and_named():
    _, told = swept("1,A:10;2,B:20;3,Total:30;4,C:45", "experiment,label,")
    assert rows_in([told["possible_summary"]]) == {4}
