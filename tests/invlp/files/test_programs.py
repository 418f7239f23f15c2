"""LP and MPS files: read as they are meant or refused, marked with inputs, and written again."""

import numpy as np
import pytest

import solvers
from invlp.answers.program import fitted_program
from invlp.errors import BadInput
from invlp.files.models import ModelOptions, read_model
from invlp.model import Model
from invlp.schemas import ModelSpec, PriorSpec, Setting

LP = """\\ A comment
Maximize
 profit: 3 x + 2 y - z
Subject To
 wood: x + 2 y <= 14
 mix: -2 <= x - y <= 4
 need: x + z >= 1
 link: y - 0.5 z = 3
Bounds
 1 <= x <= 6
 z free
End
"""
MPS = """NAME plan
OBJSENSE
 MAX
ROWS
 N profit
 L wood
 L mix
 G need
 E link
COLUMNS
 x profit 3 wood 1
 x mix 1 need 1
 y profit 2 wood 2
 y mix -1 link 1
 z profit -1 need 1
 z link -0.5
RHS
 rhs wood 14 mix 4
 rhs need 1 link 3
RANGES
 rng mix 6
BOUNDS
 LO b x 1
 UP b x 6
 FR b z
ENDATA
"""
PLAN = ModelSpec(
    name="plan",
    sense="max",
    variables=[{"name": "x", "lower": 1, "upper": 6}, {"name": "y"}, {"name": "z", "lower": None}],
    constraints=[
        {"name": "wood", "coefficients": {"x": 1, "y": 2}, "upper": 14},
        {"name": "mix", "coefficients": {"x": 1, "y": -1}, "lower": -2, "upper": 4},
        {"name": "need", "coefficients": {"x": 1, "z": 1}, "lower": 1},
        {"name": "link", "coefficients": {"y": 1, "z": -0.5}, "equals": 3},
    ],
)


def read(text, **options):
    body = text.encode() if isinstance(text, str) else text
    return read_model(body, ModelOptions(name="plan", **options))[0]


def refused(text, **options):
    with pytest.raises(BadInput) as caught:
        read(text, **options)
    return caught.value


def lp(line):
    return LP.replace(" need:", f" {line}\n need:")


SAVED = {
    "lp": LP,
    "lp in utf-16 with crlf": LP.replace("\n", "\r\n").encode("utf-16"),
    "lp with a mark": LP.encode("utf-8-sig"),
    "lp with colons": LP.replace("Maximize", "Maximize:").replace("Subject To", "Subject To:"),
    "lp typeset": LP.replace(" + ", "\u00a0+\u00a0").replace("-", "\u2212").replace("<=", "≤"),
    "lp with a falling range": LP.replace("-2 <= x - y <= 4", "4 >= x - y >= -2"),
    "lp with a long blank line": LP.replace(" wood:", " " * 100_000 + "\n wood:"),
    "mps": MPS,
    "mps in utf-16 with crlf": MPS.replace("\n", "\r\n").encode("utf-16"),
    "mps with the sense on one line": MPS.replace("OBJSENSE\n MAX", "OBJSENSE MAXIMIZE"),
    "mps from pulp": "*SENSE:Maximize\n" + MPS.replace("OBJSENSE\n MAX\n", ""),
    "mps with no-break spaces": MPS.replace(" b ", "\u00a0b\u00a0"),
}


@pytest.mark.parametrize("form", SAVED)
def test_names_ranges_bounds_and_sense_are_kept(form):
    assert read(SAVED[form]).model_dump() == PLAN.model_dump()


@pytest.mark.parametrize("text", [LP, MPS], ids=["lp", "mps"])
def test_the_objective_becomes_the_reference_on_request(text):
    prior = read(text, reference=True, sign="nonnegative", known=["x=3"]).prior
    assert prior.reference == {"x": 3, "y": 2, "z": -1}
    assert (prior.sign, prior.known) == ("nonnegative", {"x": 3})


def test_indexed_names_are_kept_and_unnamed_rows_get_one():
    spec = read("min\n x[1,2]\nst\n cap[a]: x[1,2] + y >= 1\n y <= 3\nend")
    assert spec.variable_names == ["x[1,2]", "y"]
    assert [row.name for row in spec.constraints] == ["cap[a]", "c2"]


def test_a_variable_that_stands_only_in_the_bounds_is_warned_about():
    _, (warning,) = read_model(LP.replace("z free", "zz free").encode(), ModelOptions(name="m"))
    assert "misspelt: 'zz'" in warning.message


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (lp("i: y = 1 -> x <= 3"), "line 7: it has an indicator"),
        (
            LP.replace("End", "General Constraints\n g: x = MAX ( y , z )\nEnd"),
            "general constraints",
        ),
        (LP.replace("Maximize", "Maximize multi-objectives"), "several objectives"),
        (LP.replace("End", "PWLObj\n x: (0, 0) (1, 2)\nEnd"), "piecewise-linear"),
        (LP.replace("End", "Semi-Continuous\n x\nEnd"), "variables: 'x'"),
        (LP.replace("- z", "- z + [ x^2 ] / 2"), "quadratic"),
        (lp("q: x + [ x * y ] <= 4"), "quadratic"),
        (lp("q: x^2 <= 5"), "line 7"),
        (lp("q: x * y <= 5"), "line 7"),
        (LP.replace("End", "SOS\n s: S1:: x:1 y:2\nEnd"), "SOS"),
        (MPS.replace("FR b z", "SC b z 4"), "variables: 'z'"),
        (MPS.replace("FR b z", "SI b z 4"), "variables: 'z'"),
        (MPS.replace("ENDATA", "SOS\n S1 s\n x 1\n y 2\nENDATA"), "SOS"),
        (MPS.replace("ENDATA", "INDICATORS\n IF wood y 1\nENDATA"), "indicator"),
        (MPS.replace("ENDATA", "QCMATRIX wood\n x x 1\nENDATA"), "quadratic"),
        (MPS + "NAME plan\nQMATRIX\n x x 1\nENDATA", "quadratic"),
        (MPS.replace("ENDATA", "QUADOBJ\n x x 1\nENDATA"), "quadratic"),
    ],
    ids=range(17),
)
def test_what_is_not_a_linear_program_is_refused_by_name(text, cause):
    error = refused(text)
    assert error.code == "not_linear"
    assert cause in error.detail


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (lp("c: x >= abc"), "line 7: expected a number, found `abc`"),
        (lp("c: x <= 5,5"), "line 7"),
        (lp("c: x y <= 5"), "line 7"),
        (lp("c: x + 3 <= 5"), "line 7: a constant"),
        (lp("c: 2 (x + y) <= 5"), "'(x', 'y)' would be a name"),
        (lp("c: x/2 <= 5"), "'x/2' would be a name"),
        (lp("c: 1e-13 x + y <= 5"), "1e-13 is out of range"),
        (lp("wood: x <= 5"), "several constraints are named 'wood'"),
        (LP.replace("End", ""), "expected `end`"),
        ("Dear all, here is the plan", "line 1"),
        (" \n", "empty"),
        (MPS.replace("wood 14", "wood 1,4"), "(1,4)"),
        (MPS.replace("z link", "z lnk"), "z lnk"),
        (MPS.replace("FR b z", "FR b w"), "BOUNDS names 'w'"),
        (MPS.replace(" z link -0.5", " z link -0.5\n z link 2"), "duplicate"),
        (MPS.replace("MAX", "MOST"), "OBJSENSE is 'MOST'"),
        (MPS[: MPS.index("RANGES")], "RHS section"),
    ],
    ids=range(17),
)
def test_a_malformed_file_is_refused_with_the_cause(text, cause):
    error = refused(text)
    assert error.code == "bad_model"
    assert cause in error.detail


def test_sides_bounds_and_coefficients_can_be_marked_as_inputs():
    marks = ["wood", "row-lower:mix", "cap=upper:x:2..9", "w=coef:wood:y", "link:-1.5..4"]
    model = Model(read(LP, input=marks))
    assert {name: each.range for name, each in model.spec.inputs.items()} == {
        "wood": (7, 21),
        "mix_row-lower": (-3, -1),
        "cap": (2, 9),
        "w": (1, 3),
        "link": (-1.5, 4),
    }
    shape = model.program.at([20, -1, 8, 2.5, 0.5])
    assert shape.row_upper.tolist() == [20, 4, np.inf, 0.5]
    assert shape.row_lower.tolist() == [-np.inf, -1, 1, 0.5]
    assert (shape.upper[0], shape.A[0, 1]) == (8, 2.5)


def test_one_input_can_stand_in_several_places():
    shape = Model(read(LP, input=["k=wood", "k=upper:x"])).program.at([9])
    assert (shape.row_upper[0], shape.upper[0]) == (9, 9)


def test_dots_in_a_name_are_no_range():
    assert list(read(MPS.replace("wood", "....02"), input=["rhs:....02"]).inputs) == ["....02"]


@pytest.mark.parametrize(
    ("mark", "cause"),
    [
        ("wod", "did you mean 'wood'?"),
        ("mix", "has two sides"),
        ("x", "upper:x or lower:x"),
        ("upper:y", "add one, like :0..100"),
        ("wood:9..2", "lower end first"),
        ("wood:1,5..2", "two numbers"),
        ("coef:wood", "coef:CONSTRAINT:VARIABLE"),
        ("row-upper:link", "is an equation"),
    ],
)
def test_a_bad_mark_says_how_to_mend_it(mark, cause):
    assert cause in refused(LP, input=[mark]).detail


def written(spec, cost, setting, form):
    """The fitted program of a model that knows all of its costs."""
    model = Model(spec).with_prior(PriorSpec(known=cost))
    return fitted_program(model, model.learner(), setting, form)


@pytest.mark.parametrize("form", ["lp", "mps"])
def test_the_fitted_program_has_the_cost_and_the_region_at_the_given_inputs(form):
    spec, cost = read(LP, input=["wood"]), {"x": -1 / 3, "y": 2.0, "z": 0.25}
    text = written(spec, cost, Setting(inputs={"wood": 11}), form)
    back = Model(read(text, format=form, reference=True))
    assert back.spec.sense == "max"
    assert back.spec.prior.reference == pytest.approx(cost, rel=1e-9)
    for direction in np.random.default_rng(0).normal(size=(20, 3)):
        expected = solvers.solve(Model(spec).program.at([11]), direction)
        assert solvers.solve(back.program.base, direction) == pytest.approx(expected)


@pytest.mark.parametrize("form", ["lp", "mps"])
def test_names_that_the_format_forbids_are_replaced_and_listed(form):
    names = ["green tea", "green_tea", "2nd", "end", "a\nb <= 3", "(x", "e1", "RHS", "*"]
    row = {"name": "in all", "coefficients": dict.fromkeys(names, 1), "upper": 1}
    spec = ModelSpec(name="m", variables=names, constraints=[row])
    cost = {name: k + 1.0 for k, name in enumerate(names)}
    text = written(spec, cost, Setting(), form)
    back = read(text, format=form, reference=True)
    assert list(back.prior.reference.values()) == list(cost.values())
    assert list(back.constraints[0].coefficients.values()) == [1] * len(names)
    assert f"{back.variable_names[0]} stands for 'green tea'" in text
    assert back.variable_names[1] == "green_tea"
