"""Surveys as they are published: wide or long, with gaps, choices of none and counts."""

import pytest

from invlp.errors import TooLarge
from invlp.files.tables import Columns, TableLimits, read_rows
from invlp.files.tables.values import cells
from invlp.schemas import ModelSpec
from tests.invlp.files.tables.sheets import read, refused, warnings, workbook

MODES = ["car", "bus", "rail"]


def survey(side="equals", flags=True, names=MODES):
    inputs = {f"time_{name}": {"low": 0, "high": 99} for name in names}
    inputs |= {f"av_{name}": {"values": [0, 1]} for name in names if flags}
    variables = [{"name": n, "integer": True, "upper": f"av_{n}" if flags else 1} for n in names]
    spec = ModelSpec(
        name="m",
        variables=variables,
        inputs=inputs,
        constraints=[{"coefficients": dict.fromkeys(names, 1), side: 1}],
        criteria={"time": {name: f"time_{name}" for name in names}},
    )
    return Columns.of(spec)


def choices(table):
    return [
        ([*(e.inputs[k] for k in sorted(e.inputs))], *e.observations) for e in table.experiments
    ]


# The inputs are av and then time, each of bus, car and rail.
RIGHT = [([1, 1, 1, 20, 10, 30], [0, 1, 0]), ([1, 0, 1, 25, 0, 15], [0, 0, 1])]
WIDE = "time_car,time_bus,time_rail,choice\n10,20,30,bus\nNA,25,15,rail\n"
LONG = "id,alt,choice,time\n1,car,0,10\n1,bus,1,20\n1,rail,0,30\n2,bus,0,25\n2,rail,1,15\n"
FLAGGED = "time_car,time_bus,time_rail,av_car,av_bus,av_rail,choice\n10,20,30,1,1,1,bus\n"
FORMS = {
    "wide": WIDE,
    "any title": WIDE.replace("choice", "depvar"),
    "flags": FLAGGED + ",25,15,0,1,1,Rail\n",
    "a workbook": workbook(data=[line.split(",") for line in WIDE.split()]),
    "R's row names": WIDE.replace("\n10", '\n"1",10').replace("\nNA", '\n"2",NA'),
    "a column for each": "time_car,time_bus,time_rail,car,bus,rail\n10,20,30,0,1,0\n,25,15,0,0,1",
    "an absent row": LONG,
    "a row of NA": LONG + "2,car,0,NA\n",
}


@pytest.mark.parametrize("form", FORMS)
def test_each_layout_gives_the_same_choices(form):
    table = read(FORMS[form], survey())
    assert (choices(table), set(warnings(table)) - {"row_names"}) == (RIGHT, set())


@pytest.mark.parametrize("codes", ["23", "12"])
def test_numbers_follow_the_models_order_and_are_told(codes):
    text = WIDE.replace("bus\n", f"{codes[0]}\n").replace("rail\n", f"{codes[1]}\n")
    table = read(text + ("1,2,3,0" if codes == "12" else "1,2,3,1"), survey())
    assert choices(table) == [*RIGHT, ([1, 1, 1, 2, 1, 3], [1, 0, 0])]
    assert f"{codes[0]} is 'bus'" in warnings(table)["numbered_choices"]


@pytest.mark.parametrize(
    ("names", "cell"), [(["3", "2"], "2"), (["3", "2"], "choice2"), (["m3", "m2"], "2.0")]
)
def test_a_number_in_the_names_comes_before_the_order(names, cell):
    text = f"time_{names[0]},time_{names[1]},choice\n10,20,{cell}\n"
    table = read(text, survey(flags=False, names=names))
    assert (table.experiments[0].observations, table.warnings) == ([[0, 1]], [])


@pytest.mark.parametrize("text", [WIDE, LONG])
def test_without_an_input_for_it_a_further_row_bars_what_is_unavailable(text):
    first, second = read(text, survey(flags=False)).experiments
    assert ("A" in first.body(), second.body()["A"], second.body()["b"]) == (
        False,
        [[1, 0, 0]],
        [0],
    )


@pytest.mark.parametrize(
    "text",
    [
        WIDE.replace("bus\n", "None\n"),
        WIDE.replace("bus\n", "0\n").replace("rail\n", "3\n"),
        LONG.replace("bus,1", "bus,0"),
    ],
)
def test_none_is_a_choice_only_where_the_model_allows_it(text):
    assert [x for _, x in choices(read(text, survey("upper")))] == [[0, 0, 0], [0, 0, 1]]
    assert "choice of none" in refused(text, survey()).detail


@pytest.mark.parametrize(
    "text",
    [
        "time_car,time_bus,time_rail,choice,count\n10,20,30,bus,2\n10,20,30,car,0\n10,20,30,rail,1",
        "id,alt,count,time\n1,car,0,10\n1,bus,2,20\n1,rail,1,30\n",
        "id,alt,choice,time,count\n1,car,0,10,2\n1,bus,1,20,2\n1,rail,0,30,2\n"
        "2,car,0,10,0\n2,bus,0,20,0\n2,rail,1,30,1\n",
    ],
    ids=["wide", "by alternative", "by choice"],
)
def test_a_count_stands_for_so_many_decisions(text):
    table = read(text, survey())
    assert choices(table) == [RIGHT[0], RIGHT[0], (RIGHT[0][0], [0, 0, 1])]
    assert "3 in all" in warnings(table)["counted_rows"]


@pytest.mark.parametrize(
    ("text", "told"),
    [
        (WIDE.replace("rail\n", "rial\n"), "row 3, column 'choice': the model has no alternative"),
        (WIDE.replace("rail\n", "4\n"), "no alternative '4'; 1 is 'car', 2 is 'bus'"),
        (WIDE.replace("rail\n", "\n"), "row 3, column 'choice': the cell has no value"),
        (WIDE.replace("rail\n", "car\n"), "'car' is chosen, but has no attributes"),
        (FLAGGED + ",25,15,1,1,1,rail", "row 3, column 'time_car': the cell has no value"),
        (FLAGGED + "9,25,15,,1,1,rail", "row 3, column 'av_car': the cell has no value"),
        (
            "time_car,time_bus,time_rail,pick\n10,20,30,2",
            "no column 'choice' that names or numbers",
        ),
        ("time_car,time_bus,time_rail,a,b\n10,20,30,bus,car", "'a', 'b' could each name"),
        ("time_car,time_bus,time_rail,choice,count\n1,2,3,bus,1.5", "1.5 is no count"),
        (LONG.replace(",0,", ",2,"), "'choice' holds '1', '2', which do not say what was chosen"),
        (LONG.replace(",0,", ",2,").replace("choice", "quantity"), "none of 'quantity' marks"),
        (
            LONG.replace("car", "7").replace("bus", "8").replace("rail", "9"),
            "'7', '8', '9' are not",
        ),
        ("alt,choice,time\nbus,1,2\nrail,0,3\ncar,1,4\nbus,0,5\nrail,0,6", "numbers the choices"),
    ],
)
def test_a_fault_is_refused_for_its_real_cause(text, told):
    assert told in refused(text, survey()).detail


def test_none_may_have_a_row_of_its_own():
    table = read(LONG.replace("bus,1", "bus,0") + "1,none,1,0\n2,none,0,0", survey("upper"))
    assert ([x for _, x in choices(table)], table.warnings) == ([[0, 0, 0], [0, 0, 1]], [])


def test_yes_and_no_do_not_number_three_alternatives():
    text = WIDE.replace("bus\n", "0\n").replace("rail\n", "1\n")
    assert "row 2, column 'choice': 0 could be 'car'" in refused(text, survey()).detail


def test_zero_is_not_guessed_to_be_none_or_the_first():
    text = WIDE.replace("bus\n", "0\n").replace("rail\n", "2\n")
    assert "0 could be 'car' or a choice of none" in refused(text, survey("upper")).detail


def test_a_quantity_beside_the_choice_is_not_the_decision():
    lines = LONG.replace("choice", "selected").split()
    table = read("\n".join([f"{lines[0]},quantity", *(f"{x},2" for x in lines[1:])]), survey())
    assert (choices(table), list(warnings(table))) == (RIGHT, ["unknown_columns"])


@pytest.mark.parametrize(
    ("header", "row", "setting"),
    [
        (["p", "x"], lambda k: [1, k], "INVLP_MAX_SAMPLES"),
        (["experiment", "p", "x"], lambda k: [1, 1, k], "INVLP_MAX_SAMPLES"),
        (["p", "x"], lambda k: [k, 1], "INVLP_MAX_EXPERIMENTS"),
        (["p", "x", "a", "b", "c"], lambda k: [1] * 5, "INVLP_MAX_TABLE_CELLS"),
    ],
)
def test_a_limit_is_named_before_any_cell_is_parsed(header, row, setting, monkeypatch):
    columns, limits = Columns(["p"], ["x"]), TableLimits(cells=45, experiments=9, samples=9)
    assert read_rows(header, map(row, range(9)), columns, limits=limits).experiments
    monkeypatch.delattr(cells.Numbers, "read")
    with pytest.raises(TooLarge, match=setting):
        read_rows(header, map(row, range(10)), columns, limits=limits)


def test_counts_are_held_to_the_limit_before_they_are_spelt_out():
    with pytest.raises(TooLarge, match="1,000,000,000 experiments"):
        read("time_car,time_bus,time_rail,choice,count\n1,2,3,bus,1e9", survey())
