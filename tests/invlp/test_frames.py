"""Whole tables: predictions, scores and summaries, with real pandas and polars frames."""

import math
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pytest

import invlp
from tests.support import market

SHOPPER = Path(__file__).parents[2] / "examples" / "shopper"
SALES = {"price": [2.0, 3.0], "tea": [3, 0], "coffee": [0, 6]}
FRAMES = pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame, pl.LazyFrame])


@pytest.fixture
def kiosk(fit):
    return fit(market("kiosk"), SALES, known={"coffee": 1})


def teas(predictions):
    return pytest.approx([each.decision["tea"] for each in predictions])


@FRAMES
def test_frames_go_in_wherever_data_do(fit, frame, tmp_path):
    kiosk = fit(market("kiosk"), frame(SALES), known={"coffee": 1})
    assert kiosk.ranges["tea"] == pytest.approx((2, 3))
    assert teas(kiosk.predict(frame({"price": [1, 1, 4]}))) == [6, 6, 0]
    assert kiosk.score(frame(SALES)).wrong == 0
    assert kiosk.suggest(frame({"price": [1.0, 2.5], "day": ["Mo", "Tu"]})).index == 1
    kiosk.write(tmp_path / "next.lp", frame({"price": [1.25]}))
    assert "1.25" in (tmp_path / "next.lp").read_text()
    told = kiosk.tell(frame({"price": [1.5]}), frame({"tea": [4.0, 4.1], "coffee": [0, None]}))
    assert told.experiments[0].vertex == pytest.approx({"tea": 4, "coffee": 0})
    with pytest.raises(invlp.BadInput, match="a frame of 2 rows"):
        kiosk.tell(frame({"price": [1, 2]}), [6, 0])


def test_rows_and_columns_of_frames_go_in(kiosk):
    assert kiosk.predict(pd.DataFrame(SALES).iloc[0]).to_frame()["tea"].tolist() == [3]
    (told,) = kiosk.tell({"price": 1}, pl.Series([6, 0])).experiments
    kiosk.retract(pl.Series([told.id]))
    assert len(kiosk.experiments) == 2


def test_predictions_come_back_in_the_frame_that_was_asked(kiosk):
    asked = pd.DataFrame({"price": [4, 1], "tea": [None, "?"]}, index=["Mo", "Tu"])
    found = kiosk.predict(asked).to_frame()
    assert found.to_dict("index") == {
        "Mo": pytest.approx({"tea": 0, "coffee": 6, "confidence": 1}),
        "Tu": pytest.approx({"tea": 6, "coffee": 0, "confidence": 1}),
    }
    other = kiosk.predict_many(pl.DataFrame({"price": [4, 1]})).to_frame()
    assert other.equals(kiosk.predict(asked).to_frame("polars"))
    with pytest.raises(invlp.BadInput, match="use 'pandas' or 'polars'"):
        kiosk.predict(asked).to_frame("excel")


def test_every_row_of_a_frame_gets_its_prediction(kiosk):
    asked = pd.DataFrame({"day": ["Mo", "Tu", "We", "Th"], "price": [1, 1, 2, 4]}, [5, 6, 7, 8])
    assert kiosk.predict(asked[["price"]]).warnings == []
    asked.loc[8, "day"] = "Total"
    assert list(kiosk.predict(asked).to_frame().index) == [5, 6, 7, 8]


def test_situations_may_come_in_any_shape(kiosk, tmp_path):
    (tmp_path / "a.csv").write_text("experiment;Price\n1;1,5\n1;1,5\n2;4\n")
    (tmp_path / "a.json").write_text('[{"price": 1.5}, {"price": 1.5}, {"price": 4}]')
    rows = [{"price": price} for price in (1.5, 1.5, 4)]
    requests = [{"inputs": row} for row in rows]
    shapes = [*tmp_path.glob("a.*"), rows, requests, {"requests": requests}]
    for data in (*shapes, {"price": np.array([1.5, 1.5, 4])}):
        assert teas(kiosk.predict_many(data)) == [4, 4, 0]
    assert kiosk.predict_many([]) == []


def test_choices_that_are_not_made_yet_may_have_a_row_for_each_option():
    folder = SHOPPER.with_name("commuter")
    days = pd.read_csv(folder / "mornings.csv")
    commuter, asked = invlp.fit(folder / "model.yaml", days[:60]), days[-9:]
    found = commuter.predict(asked.drop(columns="chosen"))
    assert (len(found), found.warnings) == (3, [])
    assert found == commuter.predict(asked)
    inputs = [each.inputs for each in invlp.fit(folder / "model.yaml", asked).experiments]
    assert [p.decision for p in found] == [commuter.predict(each).decision for each in inputs]


def test_each_request_has_its_own_options(kiosk):
    capped = {"inputs": {"price": 1}, "A": [[1, 0]], "b": [2], "using": "center"}
    assert teas(kiosk.predict_many([{"inputs": {"price": 1}}, capped])) == [6, 2]
    assert teas(kiosk.predict(pd.DataFrame({"price": [1]}), A=[[1, 0]], b=[2])) == [2]
    with pytest.raises(invlp.BadInput, match="no closest cost"):
        kiosk.predict_many({"price": [1]}, using="closest")


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (pd.DataFrame({"price": [1, None, 2]}), "row 3.*needs a value"),
        (pl.DataFrame({"price": ["1", "dear", "2"]}), "row 3"),
        (pd.DataFrame({"price": [1] * 40 + [0] + [1] * 9}), "row 42: the program is unbounded"),
        (pl.DataFrame({"cost": [1]}), "price"),
        ([{"inputs": {"price": 1}}, {"inputs": {"prize": 1}}], r"requests\[1\]: .*prize"),
        ([{"inputs": {"price": 1}}, {"price": 2}], r"requests\[1\]"),
        (pl.LazyFrame({"price": [1]}).select("prize"), "could not be collected.*prize"),
        (7, "got int"),
    ],
)
def test_a_bad_row_is_named(kiosk, data, cause):
    with pytest.raises(invlp.BadInput, match=cause):
        kiosk.predict_many(data)


def test_a_score_counts_the_misses_beside_a_guess(kiosk):
    score = kiosk.score({"price": [1, 1.5, 4, 1.2], "tea": [6, 4, 0, 0], "coffee": [0, 0, 6, 6]})
    assert (score.wrong, score.error) == pytest.approx((1 / 4, math.hypot(5, 6) / 4))
    assert (score.log_likelihood, score.held_out, len(kiosk.experiments)) == (None, 4, 2)
    assert score.baseline.error > score.error
    assert score.guess in str(score)
    with pytest.raises(invlp.BadInput, match="row 3"):
        kiosk.score({"price": [1, 1e15], "tea": [6, 0], "coffee": [0, 6]})


def test_a_fit_without_experiments_has_no_score(fit):
    with pytest.raises(invlp.BadInput, match="no experiments"):
        fit(market("kiosk")).score(SALES)


def moody(count, seed):
    """Tea is worth 2.5 coffees, give or take a fifth. Also the true chance of each decision."""
    random = np.random.default_rng(seed)
    price = random.uniform(1, 4, count)
    tea = random.normal(2.5, 0.5, count) > price
    dear = np.array([(1 + math.erf((each - 2.5) / 0.5 / 2**0.5)) / 2 for each in price])
    table = {"price": price, "tea": tea * 6 / price, "coffee": ~tea * 6}
    return pd.DataFrame(table), np.where(tea, 1 - dear, dear)


def test_the_likelihood_is_near_the_true_one_and_the_level_widens_the_ranges(fit):
    kiosk = fit(market("kiosk", behavior="varying"), moody(100, 0)[0], known={"coffee": 1})
    unseen, chances = moody(150, 1)
    assert kiosk.score(unseen).log_likelihood == pytest.approx(np.log(chances).mean(), abs=0.06)
    assert kiosk.score(unseen.drop(columns="coffee")[:5]).log_likelihood is None
    narrow, usual, wide = (kiosk.summary(x).to_frame().loc["tea"] for x in (0.5, None, 0.99))
    assert wide.lower < usual.lower < narrow.lower < narrow.upper < usual.upper < wide.upper
    assert "a chance of 99.5%" in str(kiosk.summary(0.995))
    with pytest.raises(invlp.BadInput, match="level: got 95"):
        kiosk.summary(95)


@pytest.mark.parametrize("backend", ["pandas", "polars"])
def test_what_a_fit_holds_comes_out_as_frames(kiosk, backend):
    costs = kiosk.summary().to_frame(backend)
    assert (list(costs["lower"]), list(costs["upper"])) == (
        pytest.approx([2, 1]),
        pytest.approx([3, 1]),
    )
    assert list(kiosk.history.to_frame(backend)["cost:tea"]) == [kiosk.cost["tea"]]
    again = invlp.fit(kiosk.spec, kiosk.experiments.to_frame(backend))
    assert again.cost == pytest.approx(kiosk.cost)


def test_a_saved_fit_is_loaded_and_goes_on(kiosk, tmp_path):
    kiosk.save(tmp_path / "kiosk.json")
    loaded = invlp.load(tmp_path / "kiosk.json")
    assert loaded.cost == pytest.approx(kiosk.cost)
    loaded.tell({"price": 2.5}, [2.4, 0])
    assert loaded.ranges["tea"] == pytest.approx((2.5, 3))
    with pytest.raises(invlp.BadInput, match="No such file"):
        kiosk.save(tmp_path / "nowhere" / "kiosk.json")
    with pytest.raises(invlp.BadInput, match=r"model\.yaml"):
        invlp.load(SHOPPER / "model.yaml")


def test_warnings_about_the_data_are_python_warnings_once(fit):
    kiosk = fit(market("kiosk"))
    with warnings.catch_warnings(record=True, action="always") as caught:
        for price in (2, 1.5):
            kiosk.tell({"price": [price], "tea": [6 / price], "coffee": [0], "mood": ["good"]})
            assert kiosk.warnings
            kiosk.predict_many({"price": [9, 10]})
    assert [each.message.code for each in caught] == ["unknown_columns", "input_out_of_range"]
    assert {(each.category, each.filename) for each in caught} == {(invlp.DataWarning, __file__)}
