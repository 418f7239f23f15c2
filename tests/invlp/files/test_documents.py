"""Models in JSON and YAML."""

import json

import pytest

from invlp.errors import BadInput, TooLarge
from invlp.files.documents import format_yaml, parse_yaml
from invlp.files.models import ModelOptions, read_model

MODEL = {
    "name": "shop",
    "variables": ["no", "café", {"name": "010", "upper": 1000.0}],
    "constraints": [{"coefficients": {"no": 1.0, "010": 2.0}, "upper": 0.5}],
}
JSON = json.dumps(MODEL, ensure_ascii=False, indent=1)
YAML = """name: shop
variables: [no, café, {name: "010", upper: 1e3}]
constraints:
  - coefficients: {no: 1, 010: 2}
    upper: .5
"""
SAVED = {
    "json": JSON.encode(),
    "json in utf-16": JSON.encode("utf-16"),
    "json in a code page": JSON.encode("cp1252"),
    "json from markdown": f"```json\n{JSON}\n```".encode(),
    "yaml": YAML.encode(),
    "yaml from notepad": YAML.replace("\n", "\r\n").encode("utf-8-sig"),
    "yaml from a web page": YAML.replace(": ", ":\u00a0").replace("  ", "\u00a0 ").encode(),
}


@pytest.mark.parametrize("form", SAVED)
def test_each_form_gives_the_same_model(form):
    """YAML 1.1 would read `no` as false, 010 as 8 and 1e3 as text."""
    spec, _ = read_model(SAVED[form], ModelOptions())
    assert spec.model_dump(exclude_unset=True) == MODEL


@pytest.mark.parametrize(
    ("filename", "text", "cause"),
    [
        ("m.json", '{"variables": ["x"],\n}', "no comma before a closing bracket"),
        ("m.json", '{"variables": ["x"], "variables": ["y"]}', "'variables' appears twice"),
        ("m.json", '{"variables": [{"name": "x", "upper": NaN}]}', "variables[0].upper: got NaN"),
        ("m.json", "[1]", "must hold one model"),
        ("m.json", "[" * 100_000, "nested too deeply"),
        ("m.yaml", "variables: [x]\nvariables: [y]", "line 2: the key 'variables' appears twice"),
        ("m.yaml", "variables:\n\t- x", "indent with spaces"),
        ("m.yaml", "variables: [x]\nsence: max", "sence: there is no such field"),
        ("m.yaml", "variables: !!python/name:os.getcwd", "not valid YAML"),
        ("m.yaml", "variables: &a [*a]", "contains itself"),
    ],
    ids=range(10),
)
def test_a_bad_document_is_refused_with_the_cause(filename, text, cause):
    with pytest.raises(BadInput) as caught:
        read_model(text.encode(), ModelOptions(filename=filename))
    assert cause in caught.value.detail


def test_aliases_cannot_stand_for_billions_of_values():
    lines = ["a0: &a0 [1, 1]", *(f"a{k + 1}: &a{k + 1} [*a{k}, *a{k}]" for k in range(40))]
    with pytest.raises(TooLarge):
        parse_yaml("\n".join(lines))


def test_the_name_comes_from_the_option_then_the_document_then_the_file():
    def name(text, **options):
        return read_model(text.encode(), ModelOptions(filename="My plan.yml", **options))[0].name

    found = name(YAML, name="mine"), name(YAML), name("variables: [x]")
    assert found == ("mine", "shop", "My-plan")


def test_marks_are_refused_where_they_would_be_ignored():
    with pytest.raises(BadInput, match="are for LP and MPS files"):
        read_model(YAML.encode(), ModelOptions(input=["wood"]))


def test_written_yaml_reads_back_unchanged():
    data = {"names": ["no", "1e3", "010", "~", "a: b", "é", "1_0"], "numbers": [1e-7, 1e22, -0.5]}
    assert parse_yaml(format_yaml(data)) == data
