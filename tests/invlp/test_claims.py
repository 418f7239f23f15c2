"""Small inputs on which it is easy to claim too much about the costs."""

import csv
import math
from pathlib import Path

import pytest
import yaml

import invlp

FAULTS = Path(__file__).parents[1] / "faults"


def fitted(folder, table="data", **options):
    return invlp.fit(FAULTS / folder / "model.yaml", FAULTS / folder / f"{table}.csv", **options)


def told(fit):
    return {warning.code: warning.message for warning in fit.warnings}


def test_equalities_use_up_the_known_costs_until_the_named_one_is_known():
    truth = {"van_city": 20, "van_rural": 35, "carrier_city": 31, "carrier_rural": 58}
    truth |= {"courier_city": 44, "courier_rural": 75, "overtime": 48}
    fit = fitted("absorbed")
    wanted = fit.cone().most_useful
    assert repr(wanted) in told(fit)["scale_not_fixed"]
    assert "constants fix the scale" not in repr(fit)
    assert all(low <= truth[name] <= high for name, (low, high) in fit.ranges.items())
    assert all(truth[lower] < truth[higher] for lower, higher in fit.order)
    fit.edit(known={wanted: truth[wanted]})
    assert "scale_not_fixed" not in told(fit)
    assert fit.cost == pytest.approx(truth, rel=0.2)


def test_a_known_weight_that_the_data_do_not_bear_out_is_named():
    liked, ignored = (fitted("known-weight", f"price-{how}") for how in ("liked", "ignored"))
    assert "'price'" in told(liked)["sign_rejected"]
    assert "'price'" in told(ignored)["weak_scale"]
    assert liked.ranges["time"] == (-math.inf, math.inf)
    assert ignored.ranges["time"].lower > 0
    assert ignored.ranges["time"].upper == math.inf


def test_a_constant_gets_the_range_of_a_probit():
    lower, upper = fitted("tariff").ranges["season"]
    assert (upper - lower) / 2 == pytest.approx(0.22, rel=0.25)


@pytest.mark.parametrize("table", ["mostly", "half"])
def test_decisions_on_the_budget_line_establish_nothing(table):
    fit = fitted("inside-a-face", table)
    assert ("poor_fit" in told(fit), "varying_decisions" in told(fit)) == (True, False)
    assert (fit.order, fit.ranges["x"]) == ([], (0, 1))
    assert fit.predict({"px": 1, "py": 2}).confidence < 0.1
    assert fit.validate().advised is None


@pytest.mark.parametrize(("table", "side"), [("data", "lower"), ("unobserved", "equals")])
def test_a_big_m_changes_nothing(table, side):
    def answers(big):
        model = yaml.safe_load((FAULTS / "big-m" / "model.yaml").read_text())
        demand, link = model["constraints"]
        demand[side], link["coefficients"]["open"] = demand.pop("equals"), -big
        fit = invlp.fit(model, FAULTS / "big-m" / f"{table}.csv")
        prediction = fit.predict({"demand": 80})
        assert (prediction.decision["make"], prediction.warnings) == (pytest.approx(80), [])
        return fit.cost["open"], *fit.ranges["open"], prediction.confidence

    usual = answers(100)
    assert (usual[0], usual[1] < 117 < 126 < usual[2]) == (pytest.approx(122, rel=0.1), True)
    for big in (2000, 1e12):
        assert answers(big) == pytest.approx(usual, rel=0.06)


@pytest.mark.parametrize("first", [0, 50])
def test_a_model_with_nothing_left_to_learn_is_fitted_and_says_so(first):
    with (FAULTS / "all-known" / "data.csv").open() as file:
        rows = list(csv.DictReader(file))[first:]
    fit = invlp.fit(FAULTS / "all-known" / "model.yaml", rows)
    assert (fit.cost, "nothing_to_learn" in told(fit)) == ({"money": 1}, True)
