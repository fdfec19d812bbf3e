"""The clocks on which the interpolator reads and writes curves."""

import datetime

import numpy as np
import pandas as pd
import pytest
from numpy import nan
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.pipeline import make_pipeline

from functional_depth.preprocessing import CurveInterpolator, curves_from_long


def test_a_night_that_starts_at_midnight():
    times = [datetime.time(hour) for hour in (22, 23, 0, 1, 2, 3)]
    nights = [pd.Series(range(6), times), pd.Series(range(2, 6), times[2:])]
    expected = [range(6), [2, 2, 2, 3, 4, 5]]
    assert_allclose(CurveInterpolator().fit_transform(nights), expected)
    assert_allclose(CurveInterpolator().fit(nights[:1]).transform(nights), expected)
    long = pd.concat(nights, keys=["a", "b"], names=["c", "t"]).reset_index(name="v")
    wide = curves_from_long(long, curve="c", time="t", value="v")
    assert_array_equal(wide, [range(6), [nan, nan, 2, 3, 4, 5]])


def test_days_on_their_own_dates():
    hours = pd.date_range("2024-01-01", periods=240, freq="h")
    series = pd.Series(np.arange(240.0), hours)
    days = [day for _, day in series.groupby(hours.date)]
    with pytest.warns(UserWarning, match="hardly overlap.*from_start=True"):
        CurveInterpolator().fit(days)
    model = CurveInterpolator(from_start=True).fit(days[:5])
    assert_allclose(model.transform(days), series.to_numpy().reshape(10, 24))
    assert model.get_feature_names_out()[:2].tolist() == ["00:00", "01:00"]


def test_a_new_clock_is_used_or_reported():
    def frame(labels):
        return pd.DataFrame([[0, 4, 8]], columns=labels)

    seconds = CurveInterpolator().fit(frame(pd.to_timedelta([0, 2, 4], "s")))
    assert_allclose(
        seconds.transform(frame(pd.to_timedelta([0, 1, 2], "s"))), [[0, 8, 8]]
    )
    numbers = CurveInterpolator().fit(frame([0, 2, 4]))
    with pytest.warns(UserWarning, match="cannot be told from column numbers"):
        numbers.transform(frame([0, 1, 2]))
    named = frame([0, 1, 2]).rename_axis(columns="time")
    assert_allclose(numbers.transform(named), [[0, 8, 8]])


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        (["400", "401", "410"], ["400", "405", "410"]),
        (
            pd.to_datetime(["2024-01-01", "2024-01-02", "2024-01-05"]),
            ["2024-01-01", "2024-01-03", "2024-01-05"],
        ),
        (pd.to_timedelta([0, 1, 3], "h"), ["00:00", "01:30", "03:00"]),
    ],
)
def test_the_clock_survives_a_pipeline(labels, expected):
    frame = pd.DataFrame([[0, nan, 10]], columns=labels)
    steps = CurveInterpolator(n_points=3), CurveInterpolator()
    output = make_pipeline(*steps).set_output(transform="pandas").fit_transform(frame)
    assert output.columns.tolist() == expected
    assert_allclose(output, [[0, 5, 10]])
