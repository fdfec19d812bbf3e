"""Which columns a series gets."""

import tracemalloc
import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from functional_depth.preprocessing import curves_from_series
from tests.preprocessing.tables.loggers import (
    AGREEING,
    HOURS,
    assert_same,
    at_random,
    jittered,
    later,
    literal_table,
    logger,
)


@given(
    st.lists(st.tuples(st.integers(-200, 200), st.integers(0, 3)), min_size=1),
    st.sampled_from(["1D", "8h", "7h", "2D"]),
)
def test_every_stamp_is_kept_as_the_literal_version_does(rows, period):
    quarters, values = np.array(rows).T
    series = later(
        pd.Series(values, [pd.Timestamp("2025-01-06")] * len(rows)), 900 * quarters
    )
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*repeat with different values")
        table = curves_from_series(
            series, period=period, origin="2025-01-06", step=None
        )
    assert_same(table, literal_table(series, period))


@pytest.mark.parametrize(
    ("seconds", "n_columns"), [(61.3, 1440), (58, 1440), (420, 206)]
)
def test_a_rate_that_does_not_fit_a_day(seconds, n_columns):
    series = logger(f"{seconds}s", 10)
    table = curves_from_series(series)
    assert table.shape[1] == n_columns
    assert table.count().sum() >= 0.96 * len(series)


@pytest.mark.parametrize("series", AGREEING.values(), ids=AGREEING)
def test_stamps_that_agree_are_kept(series):
    assert_same(curves_from_series(series), literal_table(series))


def test_an_extra_report_makes_no_column():
    reports = later(HOURS, 51 * 60)
    extra = pd.Series(7.0, [pd.Timestamp("2025-01-06 05:03")])
    expected = literal_table(reports)
    expected.iloc[0, 4] = (4 + 7) / 2
    assert_same(curves_from_series(pd.concat([reports, extra])), expected)


def peak_memory(function):
    tracemalloc.start()
    try:
        return function(), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(("n", "days"), [(500, 10), (30, 200)])
def test_a_small_series_with_no_step_is_kept_with_a_warning(n, days):
    series = at_random(n, days)
    with pytest.warns(UserWarning, match="no regular step.*step=None"):
        assert_same(curves_from_series(series), literal_table(series))


def test_a_series_with_no_step_makes_no_huge_table():
    series = at_random(100_000, 1000)
    with pytest.warns(UserWarning, match="averaged as with step='15min'"):
        table, peak = peak_memory(lambda: curves_from_series(series))
    assert_same(table, curves_from_series(series, step="15min"))
    assert peak < 200 * len(series)


@pytest.mark.parametrize("days", [30, 300])
@pytest.mark.parametrize("jitter", [0, 3])
def test_memory_is_in_proportion_to_the_readings(days, jitter):
    series = jittered(logger("1min", days), jitter)
    table, peak = peak_memory(lambda: curves_from_series(series))
    assert table.shape == (days, 1440)
    assert peak < 200 * len(series)


def test_a_fast_logger_in_a_small_part_of_the_day():
    exact = logger("10ms", 0.001)
    series = later(exact, np.random.default_rng(0).uniform(0, 1e-3, len(exact)))
    assert_same(curves_from_series(series), literal_table(exact))
