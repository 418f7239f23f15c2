"""LP and MPS files that solvers misread: each is read as it is meant, or the doubt is told."""

import dataclasses
import gzip
from pathlib import Path

import pytest

from invlp.errors import BadInput, TooLarge
from invlp.files.models import ModelOptions, read_model
from invlp.files.programs import reading
from invlp.limits import Limits
from tests.invlp.files.optima import optimum, read

FAULTS = Path(__file__).parents[2] / "faults" / "programs"
WORDS = "end End bounds free st min max bin gen general binary integer semi sos inf nan subject e1"
SECTIONS = "name NAME rows RHS RANGES BOUNDS ENDATA OBJSENSE OBJNAME SOS QSECTION MARKER UP 7"


def lp(rows="c: x + y >= 1", rest="", objective="x + y"):
    return f"Minimize\n obj: {objective}\nSubject To\n {rows}\n{rest}\nEnd\n"


def mps(bounds="", columns=" x cost 1 c 1", rows=" G c", sides=" rhs c 1"):
    return (
        f"NAME\nROWS\n N cost\n{rows}\nCOLUMNS\n{columns}\nRHS\n{sides}\nBOUNDS\n{bounds}\nENDATA"
    )


def codes(warnings):
    return [warning.code for warning in warnings]


MARKED = " m 'MARKER' 'INTORG'\n x cost 1 c 1\n m 'MARKER' 'INTEND'"


@pytest.mark.parametrize(
    ("name", "variables", "best", "told"),
    [
        ("hyphen-in-brackets.lp", 2, 22, ""),
        ("dates-in-brackets.lp", 2, 4, ""),
        ("free-after-upper.lp", 2, -18, "line 9: 'sell' is called free, but keeps"),
        ("column-called-name.mps", 3, 11, ""),
        ("objname.mps", 2, 2, "the objective is 'other'"),
        ("negative-upper.mps", 2, -10, "line 14: 'x' is at most -1"),
        ("packed.mps.gz", 8, 154.75, ""),
        ("lazy.lp", 2, 6.5, ""),
        ("comment.mps", 2, 4.5, ""),
        ("tiny.lp", 2, 5, "line 5: -6.12323e-17 for 'y' in the constraint 'c2'"),
        ("big.lp", 2, 4, "line 5: 1e+15 for the constraint 'c2'"),
    ],
)
def test_a_file_that_was_misread_has_its_optimum(name, variables, best, told):
    spec, warnings = read((FAULTS / name).read_bytes(), filename=name)
    assert (len(spec.variables), optimum(spec)) == (variables, pytest.approx(best))
    assert [told in warning.message for warning in warnings] == [True] * bool(told)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ((FAULTS / "decimal-comma.lp").read_text(), "line 4: `1,5` has a comma"),
        ((FAULTS / "lpsolve.lp").read_text(), "lp_solve's dialect, and invlp reads"),
        ("var x >= 0;\nminimize cost: x;", "MathProg"),
        ("MAX = 3 * x;\nx <= 4;", "LINGO"),
        (lp(objective="1,5 x + y"), "line 2: `1,5` has a comma"),
        (lp(objective="x +"), "line 3: expected a term, found `Subject`"),
        (lp(objective="x y"), "line 2: expected +, - or a heading, found `y`"),
        (lp(objective="x + y;"), "line 2: 'y;' would be a name"),
        (lp("c: x <= 1,500"), "line 4: `1,500` has a comma"),
        (lp("c: x >= 2 y\n + x <= 3"), "line 4: expected the end of the constraint, found `y`"),
        (lp("c: x >= 2 y >= 0"), "line 4: expected the end of the constraint, found `y`"),
        (lp("c: x + y] >= 1"), "line 4: 'y]' would be a name"),
        (lp("c: x >= y"), "variables belong on the left"),
        (lp("c: x + y\n d: x <= 3"), "line 5: expected +, - or a comparison, found `d:`"),
        (lp("c: 2(x + y) <= 3"), "would be a name"),
        (lp("c: x-1 >= 3"), "line 4: a constant"),
        (lp("c: 1 <= x >= 3"), "line 4: the constraint 'c' has two lower limits"),
        (lp("c: 4 <= x <= 3"), "line 4: the lower limit of the constraint 'c' is above"),
        (lp("c: x >= 1e15"), "line 4: the lower limit 1e+15 of the constraint 'c' is out of range"),
        (lp("c: 1e15 x >= 1"), "line 4: the coefficient 1e+15 is out of range, for 'x'"),
        (lp(rest="Bounds\n x <= 1,5"), "line 6: `x <= 1,5` is no bound"),
        (lp(rest="Bounds\n x-y <= 1"), "line 6: `x-y <= 1` is no bound"),
        (lp(rest="Bounds\n x <= 2 y\n y <= 3"), "line 6: `x <= 2 y` is no bound"),
        (lp(rest="Bounds\n 3 <= x <= 1"), "line 6: the lower bound 3 of 'x' is above"),
        (mps(sides=" rhs d 1"), "line 8: `rhs d 1` in RHS names 'd', which is not in ROWS"),
        (mps(sides=" rhs c 1\n rhs c 2"), "line 9: `rhs c 2` in RHS is a duplicate"),
        (mps(" UP b x"), "line 10: `UP b x` in BOUNDS lacks a number"),
        (mps(" XX b x 1"), "line 10: `XX b x 1` in BOUNDS is no bound"),
        (mps(rows=" G c\n L c"), "line 5: several constraints are named 'c'"),
        (mps().replace("ROWS", "OBJNAME profit\nROWS"), "OBJNAME names 'profit'"),
    ],
)
def test_a_refusal_names_the_place_and_the_cause(text, cause):
    with pytest.raises(BadInput) as caught:
        read(text)
    assert caught.value.code == "bad_model"
    assert cause in caught.value.detail


@pytest.mark.parametrize(
    "name", [*WORDS.split(), "x[a b]", "x[a+b,-1]", "x[08:00]", "x[a[1]]", "x(a-b)", "x_08:00"]
)
@pytest.mark.parametrize("indent", ["", " "])
def test_a_name_in_lp_may_be_a_word_of_the_format_or_hold_operators(name, indent):
    text = (
        f"Maximize\n obj: {name} + y\nSubject To\n{indent}{name}: {name} + 2 y <= 9\nBounds\n"
        f"{indent}{name} <= 4.5\nGenerals\n{indent}{name}\n{indent}y\nEND"
    )
    spec, _ = read(text)
    assert (spec.variable_names, spec.constraints[0].name) == ([name, "y"], name)
    assert [(each.upper, each.integer) for each in spec.columns] == [(4.5, True), (None, True)]


@pytest.mark.parametrize("name", SECTIONS.split())
@pytest.mark.parametrize("indent", ["", " "])
def test_a_name_in_mps_may_be_a_word_of_the_format(name, indent):
    columns = f"{indent}{name} cost 1 {name} 1\n y cost 3 {name} 1"
    text = mps(f" UP BOUND {name} 1", columns, f" G {name}", f"{indent}RHS {name} 4")
    spec, warnings = read(text)
    assert (spec.variable_names, optimum(spec), warnings) == ([name, "y"], 10, [])


@pytest.mark.parametrize(
    ("total", "rest", "names", "told"),
    [
        ("4 t-shirt + 5 plant-2", "", ["t-shirt", "plant-2"], True),
        ("4 t-shirt", "Bounds\n t-shirt <= 4", ["t-shirt"], False),
        ("x-y", "Bounds\n x <= 4\n y <= 4", ["x", "y"], False),
        ("x-y", "Bounds\n x <= 4", ["x", "y"], True),
        ("x-y+z", "", ["x", "y", "z"], False),
        ("x[1]-x[2]", "", ["x[1]", "x[2]"], False),
        ("2x-3y", "", ["x", "y"], False),
        ("2x + 1e-1y + 3 * z", "", ["x", "y", "z"], False),
        ("3 2nd + x", "", ["2nd", "x"], False),
    ],
)
def test_a_word_with_a_hyphen_or_a_digit_is_read_by_the_rest_of_the_file(total, rest, names, told):
    spec, warnings = read(lp(f"max-hours: {total} >= 1", rest, total))
    assert (spec.variable_names, spec.constraints[0].name) == (names, "max-hours")
    assert codes(warnings) == ["ambiguous_text"] * told


@pytest.mark.parametrize(
    ("text", "bounds", "code"),
    [
        (lp(rest="General\n x"), (0, None, True), None),
        (lp(rest="Binary\n x"), (0, 1, True), None),
        (lp(rest="Bounds\n x = 1\nbin x\ngen\nsemi\nsos"), (1, 1, True), None),
        (lp(rest="Bounds\n 4 >= x >= -Inf"), (None, 4, False), None),
        (lp(rest="Bounds\n -1e30 <= x <= 1e30"), (None, None, False), None),
        (lp(rest="Bounds\n x <= 1e15"), (0, None, False), "huge_limits"),
        (lp(rest="Bounds\n x <= -1"), (None, -1, False), "assumed_bounds"),
        (lp(rest="Bounds\n x <= 1\n x <= 2"), (0, 2, False), "conflicting_bounds"),
        (lp(rest="Bounds\n x free\n x <= 2"), (None, 2, False), None),
        (lp() + "Bounds\n x <= 2", (0, None, False), "ignored_text"),
        (mps(columns=MARKED), (0, 1, True), "assumed_bounds"),
        (mps(" LO b x 0", MARKED), (0, None, True), None),
        (mps(" PL b x", MARKED), (0, None, True), None),
        (mps(" UP b x 7", MARKED), (0, 7, True), None),
        (mps(" BV b x"), (0, 1, True), None),
        (mps(" LI b x -2"), (-2, None, True), None),
        (mps(" UI x 5"), (0, 5, True), None),
        (mps(" MI x\n UP x 1D1 $ ten"), (None, 10, False), None),
        (mps(" UP b x -1\n LO b x -2"), (-2, -1, False), None),
        (mps(" UP b x 4\n FR b x"), (None, 4, False), "conflicting_bounds"),
        (mps(" UP b x 4\n UP other x 5"), (0, 4, False), "ignored_text"),
    ],
)
def test_every_kind_of_bound_is_read_and_a_doubtful_one_is_told(text, bounds, code):
    spec, warnings = read(text)
    x = spec.columns[0]
    assert ((x.lower, x.upper, x.integer), codes(warnings)) == (bounds, [code] if code else [])


@pytest.mark.parametrize(
    ("kind", "span", "sides"),
    [("G", -2, (1, 3)), ("L", 2, (-1, 1)), ("E", 2, (1, 3)), ("E", -2, (-1, 1))],
)
def test_a_range_in_mps_lies_on_the_side_that_its_row_and_sign_give(kind, span, sides):
    (row,) = read(mps(rows=f" {kind} c", sides=f" c 1\nRANGES\n c {span}"))[0].constraints
    assert (row.lower, row.upper) == sides


def test_fixed_mps_may_have_spaces_in_names():
    columns = "    my x      cost      2              my row    1"
    spec, _ = read(mps("", columns, " G  my row", "              my row    3"))
    assert (spec.variable_names, spec.constraints[0].name, optimum(spec)) == (["my x"], "my row", 6)


@pytest.mark.parametrize(
    "text",
    [
        "min 2 x + 7 st x >= 1 end",
        "min\n 7 + 2\n x\nst\n 1 <= x\nend",
        "min\n x + x + 7\nst\n a: x >= 1 b: x <= 3\nBounds x <= 9\nend",
        "min\n 2 st\nst\n st: 3 st - st => 2\nend",
        "Minimize\n st\nSubject To\n c: st\n >=\n 2\nEnd",
        "min\n inf\nst\n c: inf >= 2\nend",
        "min\n 2 x\nst\n .1 x + .2 x - .3 x <= 1\n x >= 1\nend",
        "\\* by hand *\\\nmin\n 2x\nst\n 3x >= 3\nend",
        "min\n 2 \u00e9\nst\n e\u0301 >= 1\nend",
        mps(columns=" *a remark\n \u00e9 cost 2\n e\u0301 c 1"),
        "min\n 2 x\nBounds\n x >= 1\nend",
    ],
)
def test_one_small_program_is_the_same_however_it_is_typed(text):
    spec, warnings = read(text)
    assert (len(spec.variables), optimum(spec), warnings) == (1, 2, [])


def test_a_variable_that_highs_loses_is_named(monkeypatch):
    def lossy(path, read_program=reading.read_program):
        return dataclasses.replace(read_program(path), variables=("x0",))

    monkeypatch.setattr(reading, "read_program", lossy)
    with pytest.raises(BadInput, match="HiGHS lost 'y'"):
        read(lp())


def test_the_encoding_that_cplex_states_is_used_unless_the_file_is_utf8():
    text = "\\ENCODING=ISO-8859-1\n" + lp(objective="x + größe")
    for encoding in ("latin-1", "utf-8"):
        spec, warnings = read(text.encode(encoding))
        assert (spec.variable_names[1], warnings) == ("größe", [])


def test_a_packed_file_has_the_name_and_format_of_its_content_and_a_limit():
    body, options = gzip.compress(mps().encode()), ModelOptions(filename="plan.MPS.gz")
    assert read_model(body, options)[0].name == "plan"
    with pytest.raises(TooLarge, match="more than 20 bytes"):
        read_model(body, options, Limits(max_unpacked_bytes=20))
    with pytest.raises(BadInput, match="cut short"):
        read_model(body[:-9], options)
