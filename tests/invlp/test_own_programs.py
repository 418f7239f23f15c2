"""Known prices, and experiments with programs of their own, in this process and on a service."""

import csv
import io

import numpy as np
import pytest

import invlp

WEIGHTS = {"late": 3.0, "far": 0.5}
MAKE_OR_BUY = "min\n 5 buy + 9 make\nst\n need: buy + make = 10\nend\n"


@pytest.fixture(params=["here", "there"])
def create(request, name):
    if request.param == "here":
        yield lambda model, **options: invlp.fit(model, name=name, **options)
        return
    with request.getfixturevalue("server").library() as service:
        yield lambda model, **options: service.create(model, name=name, **options)


def offers(random, *, priced=True, integer=False):
    """An experiment in which the two cheapest of some offers are taken."""
    names = [f"offer{k}" for k in random.permutation(12)[: random.integers(4, 9)]]
    late, far, price = random.uniform([[0], [0], [10]], [[2], [12], [16]], (3, len(names)))
    cost = WEIGHTS["late"] * late + WEIGHTS["far"] * far + priced * price

    def named(values):
        return dict(zip(names, values.tolist(), strict=True))

    program = {
        "variables": [{"name": name, "upper": 1, "integer": integer} for name in names],
        "constraints": [{"name": "two", "coefficients": dict.fromkeys(names, 1), "equals": 2}],
        "criteria": {"late": named(late), "far": named(far)},
        "offset": named(price) if priced else {},
    }
    return {"program": program, "observations": [named(1.0 * (cost <= np.sort(cost)[1]))]}


def assert_in_money(fit):
    for name, (lower, upper) in fit.ranges.items():
        assert WEIGHTS[name] / 2 < lower < WEIGHTS[name] < upper < WEIGHTS[name] * 2


def some(count, seed=0, **options):
    random = np.random.default_rng(seed)
    return [offers(random, **options) for _ in range(count)]


@pytest.mark.parametrize("behavior", ["exact", "varying"])
def test_the_weights_are_learned_from_programs_that_differ(create, behavior, tmp_path):
    fit = create({"criteria": list(WEIGHTS)}, sign="positive", behavior=behavior)
    data, new = some(40, integer=behavior == "varying"), some(6, 1)
    fit.tell(data[:-1])
    fit.tell(program=data[-1]["program"], decision=data[-1]["observations"])
    assert_in_money(fit)
    assert fit.predict(program=new[0]["program"]).decision == new[0]["observations"][0]
    shown, seen = fit.experiments[3], data[3]["observations"][0]
    assert (shown.vertex, shown.observations, shown.active) == (seen, [seen], ["two"])
    assert shown.program["criteria"] == data[3]["program"]["criteria"]
    assert fit.replay().experiments[3].observed == seen
    assert fit.solutions().solutions[0].vertices[3] == seen
    assert fit.prediction_error().estimate < 0.5
    row = list(csv.DictReader(io.StringIO(fit.experiments_csv().decode())))[3]
    assert {k: float(v) for k, v in row.items() if k.startswith("offer") and v} == seen
    if isinstance(fit, invlp.RemoteFit):
        assert fit.download("experiments.csv") == fit.experiments_csv()

    ranking = fit.suggest([each["program"] for each in new], strategy="design")
    assert ranking.scores[ranking.index].information == max(s.information for s in ranking.scores)
    fit.write(tmp_path / "day.lp", program=new[0]["program"])
    assert invlp.Model(tmp_path / "day.lp").spec.variable_names == list(new[0]["observations"][0])

    twin = invlp.LocalFit.from_export(fit.export())
    assert twin.cost == pytest.approx(fit.cost, rel=1e-4)
    assert [w.code for w in fit.tell(data[:3]).warnings] == ["duplicate_experiments"]


def test_the_first_offset_sets_the_scale_and_the_last_takes_it_away(create):
    fit = create({"criteria": list(WEIGHTS)}, sign="positive")
    priced = some(40, 1)
    assert fit.predict(program=priced[0]["program"]).confidence < 1
    fit.tell(some(30, priced=False))
    free = fit.cost
    assert free["late"] / free["far"] == pytest.approx(6, rel=0.2)
    with pytest.raises(invlp.BadInput, match="no experiment has one"):
        fit.predict(program=priced[0]["program"])
    told = fit.tell(priced)
    assert_in_money(fit)
    assert fit.predict(program=priced[0]["program"]).decision == priced[0]["observations"][0]
    fit.retract(told)
    assert fit.cost == pytest.approx(free, rel=1e-4)


def test_criteria_are_renamed_in_every_program(create):
    fit = create({"criteria": list(WEIGHTS)}, known={"far": 0.5})
    fit.tell(some(20))
    before = fit.cost
    fit.edit(renames={"far": "km"})
    assert fit.cost == pytest.approx({"late": before["late"], "km": 0.5})
    assert set(fit.experiments[0].program["criteria"]) == {"late", "km"}
    with pytest.raises(invlp.BadInput, match="experiment 1: it has the criterion 'late'"):
        fit.edit(criteria=["km"])
    with pytest.raises(invlp.BadInput, match="create a new model"):
        fit.edit(variables=["x"], criteria={"km": {"x": 1}})
    assert "Taken as 0" in fit.edit(criteria=["late", "km", "noise"]).warnings[0].message
    fit.edit(renames={"late": None})
    assert list(fit.cost) == ["km", "noise"]


def test_what_does_not_suit_such_a_model_is_refused(create):
    fit, (one,) = create({"criteria": list(WEIGHTS)}), some(1)
    program, seen = one["program"], one["observations"]
    for words, call in {
        "program: each decision of this model needs one": lambda: fit.tell({}, [1, 0]),
        "no criterion 'lat'; did you mean 'late'": lambda: fit.tell(
            decision=seen, program=program | {"criteria": {"lat": {}}}
        ),
        "the program has no variable 'x'": lambda: fit.tell(decision={"x": 1}, program=program),
        "use the behavior varying": lambda: fit.tell(some(1, integer=True)),
        "a table cannot hold": lambda: fit.tell([{"offer1": 1}]),
        "give the situations": fit.suggest,
        "method kkt needs": lambda: fit.edit(method="kkt"),
    }.items():
        with pytest.raises(invlp.InvlpError, match=words):
            call()
    with pytest.raises(invlp.BadInput, match="has variables of its own"):
        invlp.fit({"variables": ["x"]}).predict(program=program)


def test_further_samples_and_an_import_keep_an_own_program(client, name):
    data = some(5)
    client.post("/models", json={"name": name, "criteria": list(WEIGHTS)})
    client.post(f"/models/{name}/experiments/batch", json={"experiments": data})
    more = {"observations": data[2]["observations"]}
    assert client.post(f"/models/{name}/experiments/3/observations", json=more).is_success
    export = client.get(f"/models/{name}/export").json()
    assert client.post("/models/import", params={"name": f"{name}2"}, json=export).is_success
    shown = client.get(f"/models/{name}2/experiments/3").json()
    assert shown["observations"] == 2 * data[2]["observations"]
    assert shown["program"]["offset"] == data[2]["program"]["offset"]


@pytest.mark.parametrize("behavior", ["exact", "varying"])
def test_a_marked_price_puts_the_other_cost_in_money(create, behavior, tmp_path):
    (path := tmp_path / "plant.lp").write_text(MAKE_OR_BUY)
    marks = ["price=offset:buy:4..10"]
    fit = create(path, inputs=marks, sign="positive", behavior=behavior)
    prices = np.linspace(4.1, 9.9, 30).tolist()
    fit.tell([{"price": p, "buy": 10 * (p < 7), "make": 10 * (p > 7)} for p in prices])
    assert fit.cost == pytest.approx({"buy": 0, "make": 7}, abs=0.15)
    fit.edit(path, inputs=marks)
    fit.edit(renames={"price": "spot", "buy": "bought"})
    assert (fit.spec.offset, fit.spec.prior.sign) == ({"bought": "spot"}, "positive")
    assert fit.predict({"spot": 8}).decision == {"bought": 0, "make": 10}
    fit.write(path, {"spot": 8})
    written = invlp.Model(path, reference=True).spec.prior.reference
    assert written == pytest.approx({"bought": 8, "make": 7}, abs=0.15)


def test_a_price_that_is_earned_is_marked_with_a_minus(tmp_path):
    (path := tmp_path / "plant.lp").write_text(MAKE_OR_BUY.replace("5 buy", "-4 buy"))
    spec = invlp.Model(path, inputs=["price=-offset:buy"], reference=True).spec
    assert (spec.offset["buy"].inputs, spec.inputs["price"].range) == ({"price": -1}, (2, 6))
    assert spec.prior.reference == {"buy": 0, "make": 9}
