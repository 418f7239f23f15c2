"""Inputs that take words, and choices with one row for each alternative."""

import io

import pytest
from openpyxl import load_workbook

from invlp.files.reports import blank_table
from invlp.files.tables import Columns
from invlp.schemas.models import Input, ModelSpec
from tests.invlp.files.tables.sheets import numbers, read, refused, warnings, workbook

WORDS = ["North Gate", "NA", "None", "Total", "7", "TRUE", "a,b", "=x"]
TRIP = Columns(["origin", "fare"], ["car", "bus"], {"origin": WORDS})


def origins(table):
    return [each.inputs["origin"] for each in table.experiments]


def test_a_models_columns_carry_its_categories_and_constant_bounds():
    spec = ModelSpec(name="m", variables=["car", {"name": "bus", "lower": "fare", "upper": 2}])
    spec.inputs = {"origin": Input.model_construct(categories=WORDS), "fare": Input(low=0, high=1)}
    bounds = {"car": (0, float("inf")), "bus": (float("-inf"), 2)}
    assert Columns.of(spec) == Columns(TRIP.inputs, TRIP.variables, TRIP.categories, bounds)


def test_a_cell_gives_the_models_spelling_of_its_word():
    cells = [" north  gate", "NA", "none", "7.0", "true", "Total"]
    table = read("origin,fare,car,bus\n" + "\n".join(f"{c},2,1,0" for c in cells), TRIP)
    assert origins(table) == ["North Gate", "NA", "None", "7", "TRUE", "Total"]
    assert not table.warnings


def test_a_workbooks_numbers_are_words_too():
    body = workbook(data=[TRIP.names, [7.0, 2, 1, 0], [True, 3, 0, 1]])
    assert origins(read(body, TRIP)) == ["7", "TRUE"]


@pytest.mark.parametrize(
    ("cell", "cause"), [("nort gate", "did you mean 'North Gate'?"), ("", "needs a value")]
)
def test_an_unknown_word_is_refused_with_its_place(cell, cause):
    detail = refused(f"origin,fare,car,bus\n{cell},2,1,0\n", TRIP).detail
    assert detail.startswith("row 2, column 'origin'")
    assert cause in detail


def test_one_experiment_has_one_word():
    text = "experiment,origin,fare,car\n1,NA,2,1\n1,None,2,1\n"
    assert "'None' differs from 'NA' in row 2" in refused(text, TRIP).detail


def test_a_blank_workbook_offers_the_words_and_can_be_filled_in():
    blank = blank_table(TRIP.inputs, TRIP.variables, xlsx=True, categories=TRIP.categories)
    book, stream = load_workbook(io.BytesIO(blank)), io.BytesIO()
    (rule,) = book.active.data_validations.dataValidation
    sheet, cells = rule.formula1.split("!")
    assert "D2" in rule.sqref
    assert [(cell.value, cell.data_type) for (cell,) in book[sheet][cells]] == [
        (word, "s") for word in WORDS
    ]
    book.active.append([None, None, None, "a,b", 2, 1, 0])
    book.save(stream)
    table = read(stream.getvalue(), TRIP)
    assert (origins(table), table.warnings) == (["a,b"], [])


MODES = ["car", "bus", "bike"]
LONG = """id,alt,choice,price,income,weather
1,car,1,5,40,dry
1,bus,0,2,40,dry
1,bike,0,0.5,40,dry
2,car,0,6,25,wet
2,bus,1,3,25,wet
2,bike,0,1,25,wet
3,car,0,7,30,dry
3,bus,0,4,30,dry
3,bike,1,0,30,dry
"""
CELLS = [line.split(",") for line in LONG.split()]


def commute(pattern="price_{}", variables=MODES):
    inputs = [*map(pattern.format, MODES), "income", "weather"]
    return Columns(inputs, variables, {"weather": ["dry", "wet"]})


def choices(table):
    return [([*each.inputs.values()], each.observations) for each in table.experiments]


def rewritten(edit, header="id,alt,choice,price,income,weather", order=list):
    return "\n".join([header, *(",".join(edit(*row)) for row in order(CELLS[1:]))])


def marked(yes, no):
    return rewritten(lambda i, alt, chosen, *rest: (i, alt, yes if chosen == "1" else no, *rest))


CHOICES = [
    ([5, 2, 0.5, 40, "dry"], [[1, 0, 0]]),
    ([6, 3, 1, 25, "wet"], [[0, 1, 0]]),
    ([7, 4, 0, 30, "dry"], [[0, 0, 1]]),
]
FORMS = {
    "ones": LONG,
    "truth": marked("TRUE", "FALSE"),
    "exponents": marked("1E+00", "0.00"),
    "words": marked("yes", "no"),
    "crosses": marked("x", ""),
    "the chosen name": rewritten(lambda i, alt, _, *rest: (i, alt, MODES[int(i) - 1], *rest)),
    "the chosen name first, other titles": rewritten(
        lambda i, alt, _, *rest: (MODES[int(i) - 1], i, alt, *rest), "a,b,c,price,income,weather"
    ),
    "other titles": LONG.replace("id,alt,choice", "fall,mittel,wahl"),
    "sorted by alternative": rewritten(
        lambda *row: row, order=lambda r: sorted(r, key=lambda c: c[1])
    ),
    "no identifier": rewritten(lambda _, *rest: rest, "alt,choice,price,income,weather"),
    "person and task": rewritten(
        lambda i, *rest: ("ab"[i == "3"], "12"[i == "2"], *rest),
        "person,task,alt,choice,price,income,weather",
    ),
    "a constant and availability": rewritten(
        lambda i, alt, *rest: (i, alt, "01"[alt == "car"], "1", *rest),
        "n,mode,asc,av,took,price,income,weather",
    ),
    "row names": rewritten(lambda i, alt, *rest: (f'"{i}.{alt}"', i, alt, *rest)),
    "a row of units": LONG.replace("weather\n", "weather\n,,,EUR,kEUR,\n"),
    "semicolons": LONG.replace(",", ";").replace(".", ","),
    "spaces": LONG.replace(",", " "),
    "workbook": workbook(notes=[["car", "is dear"]], data=CELLS),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_choice_table_is_read_in_long_form(form):
    assert choices(read(FORMS[form], commute())) == CHOICES


@pytest.mark.parametrize("pattern", ["price_{}", "{}_price", "price.{}", "price[{}]"])
def test_a_column_fills_the_inputs_of_each_alternative(pattern):
    table = read(LONG, commute(pattern))
    assert (choices(table), table.warnings) == (CHOICES, [])
    assert [each.row for each in table.experiments] == [2, 5, 8]


def test_a_variable_with_an_attributes_name_stays_unobserved():
    table = read(LONG, commute(variables=[*MODES, "price"]))
    assert table.experiments[0].observations == [[1, 0, 0, None]]
    assert list(warnings(table)) == ["absent_variables"]


def test_a_model_without_inputs_gets_one_experiment_for_each_choice():
    table = read(FORMS["the chosen name"], Columns([], MODES))
    assert numbers(table) == [({}, observations) for _, observations in CHOICES]


def test_quantities_may_stand_in_place_of_a_choice():
    table = read(marked("2.5", "0.5").replace("choice", "bought"), commute())
    assert table.experiments[1].observations == [[0.5, 2.5, 0.5]]
    assert "'bought'" in warnings(table)["guessed_column"]


def test_a_code_for_the_chosen_alternative_is_no_quantity():
    text = rewritten(lambda i, alt, _, *rest: (i, alt, str(int(i) + 1), *rest))
    assert "do not say what was chosen" in refused(text, commute()).detail


@pytest.mark.parametrize(
    ("old", "new", "row", "column", "cause"),
    [
        ("2,bike,0,1,25,wet\n", "", 5, "alt", "choice '2' in rows 5, 6 has no row for 'bike'"),
        ("2,bus,1", "2,bus,0", 5, "choice", "no chosen alternative"),
        ("2,car,0", "2,car,1", 5, "choice", "several chosen alternatives: 'car', 'bus'"),
        ("2,car,0", "2,car,maybe", 5, "choice", "'maybe' does not say"),
        ("2,bike", "2,bus", 7, "alt", "listed twice"),
        ("2,bike", "2,bikes", 7, "alt", "did you mean 'bike'?"),
        ("3,25", "3,26", 6, "income", "'26' differs from '25' in row 5"),
        ("1,3,25", "1,dear,25", 6, "price", "not a finite number"),
        ("25,wet", "25,wett", 5, "weather", "did you mean 'wet'?"),
    ],
)
def test_a_faulty_choice_is_named(old, new, row, column, cause):
    error = refused(LONG.replace(old, new), commute())
    assert [(fault["row"], fault["column"]) for fault in error.errors] == [(row, column)]
    assert cause in error.detail


def test_alternatives_that_are_spelt_otherwise_are_named():
    detail = refused(LONG.replace("car", "auto").replace("bike", "velo"), commute()).detail
    assert detail.startswith("row 2, column 'alt': the model has no variable 'auto'")


def test_a_missing_attribute_is_named_with_the_nearest_column():
    detail = refused(LONG.replace("price", "prize"), commute()).detail
    assert "if the column 'prize' is 'price_car'" in detail


CAR_OR_BUS = Columns(["price_car", "price_bus"], ["car", "bus"])


@pytest.mark.parametrize(
    ("title", "marks", "cause"),
    [("choice", "2112", "mark the choice with 1 and 0"), ("rank", "2112", "always marks the same")],
)
def test_an_alternatives_constant_is_never_taken_for_the_choice(title, marks, cause):
    rows = zip("1122", ["car", "bus"] * 2, marks, "5364", "1010", strict=True)
    table = "\n".join([f"id,alt,{title},price,asc_car", *map(",".join, rows)])
    assert cause in refused(table, CAR_OR_BUS).detail
