"""Where the values of a context are found, and what is said if they are not."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_array_equal
from sklearn.pipeline import make_pipeline

from functional_depth.preprocessing import CurveInterpolator
from tests.outliers.context.samples import (
    auto,
    days,
    heating,
    indexed,
    loads,
    parts,
    traffic,
    with_channel_columns,
)

DATED = {
    "zone": lambda X: X.tz_localize("Pacific/Auckland"),
    "periods": lambda X: X.to_period("D"),
    "dates": lambda X: X.set_axis(X.index.date),
    "second level": lambda X: indexed(X.to_numpy(), site="a", day=X.index),
    "dict": lambda X: dict(zip(X.index.date, X.to_numpy(), strict=True)),
    "xarray": lambda X: xr.DataArray(X.to_numpy(), {"day": X.index}, ("day", "hour")),
}


@pytest.mark.parametrize("form", DATED.values(), ids=DATED)
def test_the_calendar_is_read_by_the_local_clock(rng, form):
    X = traffic(rng, days(100))
    detector = auto("weekday").fit(X[:70])
    scores = detector.score_samples(X)
    assert_array_equal(detector.score_samples(form(X)), scores)
    assert_array_equal(auto("weekday").fit(form(X[:70])).score_samples(X), scores)


def test_a_missing_date_is_no_weekday(rng):
    X = traffic(rng, days(400))
    X.index = X.index.where(np.arange(400) % 10 > 0)
    assert (auto(["weekday", "season", "hour"]).fit_predict(X)[::10] == -1).mean() < 0.1


@pytest.mark.parametrize("dtype", ["str", "category", "string", object])
def test_labels_may_change_their_dtype(rng, dtype):
    X = parts(rng, np.arange(60) % 3)
    detector = auto("product").fit(X)
    index = X.index.get_level_values(0).astype(dtype)
    assert_array_equal(detector.score_samples(X.set_axis(index)), detector.depths_)


@pytest.mark.parametrize("dtype", [int, "Int64", "Float64", object, "category"])
def test_numbers_may_change_their_dtype(rng, dtype):
    X = loads(rng, np.arange(60.0) % 20)
    detector = auto("temperature").fit(X)
    index = X.index.get_level_values(0).astype(dtype)
    assert_array_equal(detector.score_samples(X.set_axis(index)), detector.depths_)


@pytest.mark.parametrize("origin", [pd.Timestamp("2024-01-01"), pd.Timedelta(0)])
def test_dates_and_durations_act_as_numbers(rng, origin):
    X = loads(rng, np.arange(60.0))
    times = origin + pd.to_timedelta(np.arange(60), "D")
    timed = auto("time").fit(indexed(X.to_numpy(), time=times))
    assert timed.depths_ == pytest.approx(auto("temperature").fit(X).depths_, abs=0.01)


def test_a_level_goes_before_the_calendar(rng):
    X = parts(rng, np.arange(60) % 3)
    labels = X.index.get_level_values(0)
    renamed = indexed(X.to_numpy(), date=days(60), season=labels)
    assert_array_equal(
        auto("season").fit(renamed).depths_, auto("product").fit(X).depths_
    )


@pytest.mark.parametrize("context", ["outdoors", 0, -2, np.int64(0), (0, "outdoors")])
def test_a_channel_is_found_by_name_or_number(rng, context):
    X = heating(rng, 60)
    frame = with_channel_columns(X, ["outdoors", "power"])
    assert_array_equal(auto(context).fit(frame).depths_, auto(0).fit(X).depths_)


def test_an_empty_list_is_no_context(rng):
    X = heating(rng, 30)
    assert_array_equal(auto([]).fit(X).depths_, auto(None).fit(X).depths_)


def test_an_unknown_name_gets_a_list_of_the_known(rng):
    index = pd.MultiIndex.from_arrays([days(30), ["a"] * 30], names=[None, "line"])
    X = with_channel_columns(heating(rng, 30), ["outdoors", "power"], index)
    known = "'line', 'outdoors', 'power', 'weekday', 'season', 'hour'"
    for name in "month", 2:
        with pytest.raises(
            ValueError, match=f"is not in X. The names there are {known}"
        ):
            auto(name).fit(X)


@pytest.mark.parametrize("context", ["weekday", "date"])
def test_a_dropped_index_is_told(rng, context):
    X = traffic(rng, days(30)).rename_axis("date")
    with pytest.raises(ValueError, match="set_output"):
        make_pipeline(CurveInterpolator(), auto(context)).fit(X)
    with pytest.raises(ValueError, match="set_output"):
        auto(context).fit(X).predict(X.to_numpy())


def test_other_mistakes_name_their_remedy(rng):
    X = traffic(rng, days(30))
    with pytest.raises(ValueError, match=r"needs dates.*to_datetime"):
        auto("weekday").fit(X.set_axis(X.index.astype(str)))
    with (
        pytest.warns(UserWarning, match="taken as a point"),
        pytest.raises(ValueError, match=r"is a column.*set_index"),
    ):
        auto("load").fit(X.rename(columns=str).assign(load=1.0))
    with pytest.raises(ValueError, match="none is left to judge"):
        auto([0, 1]).fit(heating(rng, 30))
    detector = auto("load").fit(indexed(X.to_numpy(), load=np.arange(30)))
    with pytest.raises(ValueError, match=r"held numbers in fit.*'high'.*to_numeric"):
        detector.predict(indexed(X.to_numpy(), load=["high"] * 30))


@pytest.mark.parametrize("context", [1.5, True, np.arange(30), [["a"]], [None]])
def test_values_are_no_names(rng, context):
    with pytest.raises(ValueError, match="context must be a name"):
        auto(context).fit(heating(rng, 30))


def test_only_gaps_that_are_judged_concern_the_depth(rng):
    X = heating(rng, 30)
    X[3, 0, 5] = np.nan
    detector = auto(0, depth="spatial").set_params(contamination=0.1).fit(X)
    X[4, 1, 5] = np.nan
    with pytest.raises(ValueError, match="NaN, first at row 4"):
        detector.predict(X)
    X[4, 1] = np.nan
    with pytest.raises(ValueError, match="row 4 of X is all missing"):
        auto(0).fit(X)
