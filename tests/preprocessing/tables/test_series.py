"""A logger's series becomes the table that its owner would draw up by hand."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
import xarray as xr
from numpy import nan
from numpy.testing import assert_array_equal

import functional_depth as fd
from functional_depth import stats
from functional_depth.preprocessing import curves_from_series
from tests.preprocessing.tables.loggers import HOURS, LOAD, YEAR, jittered, later


def test_days_across_both_clock_changes():
    days = curves_from_series(LOAD)
    assert days.shape == (213, 24)
    assert_array_equal(days.loc["2025-03-30"][:4], [24, 25, nan, 26])
    assert days.loc["2025-10-26"].iloc[2] == LOAD["2025-10-26"].iloc[2:4].mean()
    assert days.isna().to_numpy().sum() == 1
    table = LOAD.rename_axis("at").reset_index()
    forms = table[::-1], table.astype({"at": str}), table.set_index("at")
    for form in *forms, pl.from_pandas(table):
        assert_array_equal(curves_from_series(form, time="at"), days)


def test_shifts_with_channels():
    frame = LOAD[:48].to_frame().assign(heat=1.0).drop(YEAR[6:14])
    shifts = curves_from_series(frame, period="8h", offset="6h")
    assert shifts.index[:2].strftime("%d %H").tolist() == ["28 22", "29 14"]
    assert_array_equal(shifts["load"].iloc[0], [nan, nan, *range(6)])
    why = fd.DepthOutlierDetector().fit(shifts).explain(shifts)
    assert why.channel_names.tolist() == ["load", "heat"]
    assert stats.trimmed_mean_band(shifts, n_resamples=9).location.shape == (2, 8)


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (LOAD, {"period": "1ME"}, "fixed length"),
        (LOAD, {"period": 24}, "fixed length"),
        (LOAD, {"period": "0h"}, "longer than zero"),
        (LOAD.reset_index(drop=True), {}, "to_datetime"),
        (LOAD.to_numpy(), {}, "DatetimeIndex"),
        (LOAD.to_frame(), {"time": "at"}, "no column 'at'"),
        (LOAD * nan, {}, "no readings"),
        (LOAD.to_frame(), {"time": ["date", "time"]}, "Join a date"),
        (LOAD.astype(str), {}, r"to float\. Every column"),
        (xr.Dataset({"a": (("time", "depth"), [[1]])}), {}, "'depth'.*Select"),
        (LOAD.to_frame().assign(meter="A"), {}, "'A'.*one meter at a time"),
        (LOAD.set_axis([*YEAR[1:].astype(str), "Total"]), {}, "'Total'.*Drop such"),
        (LOAD[:2].set_axis(["01/02/2025", "02/02/2025"]), {}, "format="),
    ],
)
def test_bad_series(data, options, message):
    with pytest.raises(ValueError, match=message):
        curves_from_series(data, **options)


def test_exports_that_are_seconds_apart_or_cover_other_hours():
    series = HOURS % 24 + np.random.default_rng(0).normal(size=len(HOURS))
    detector = fd.DepthOutlierDetector().fit(curves_from_series(series))
    scores = detector.score_samples(curves_from_series(later(series, 2)))
    assert_array_equal(scores, detector.depths_)
    with pytest.warns(UserWarning, match="curves_from_series the same step"):
        detector.predict(curves_from_series(later(series, 1200)))
    with pytest.raises(ValueError, match="curves_from_series the same step"):
        detector.predict(curves_from_series(series[:20]))
    assert detector.predict(curves_from_series(series[:20], step="1h")).shape == (1,)


def test_the_series_is_left_as_it_was():
    frame = jittered(HOURS)[::-1].to_frame()
    before = frame.copy()
    table = curves_from_series(frame)
    table.iloc[:] = 0
    pd.testing.assert_frame_equal(frame, before)
