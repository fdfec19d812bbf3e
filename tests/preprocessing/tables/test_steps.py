"""A logger's step and phase are found, also where its stamps could mislead."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from functional_depth.preprocessing import curves_from_series

MINUTE = 60
HOUR = 3600
DAY = 86400


def stamped(seconds):
    """Return the readings 0, 1, 2, ..., at so many seconds after a midnight."""
    stamps = pd.Timestamp("2025-01-06") + pd.to_timedelta(seconds, "s")
    return pd.Series(np.arange(len(stamps), dtype=float), stamps)


def jitter(count, seconds=2):
    return np.random.default_rng(0).integers(-seconds, seconds + 1, count)


def columns_in_seconds(table):
    return table.columns.total_seconds().to_numpy()


def test_a_stray_stamp_does_not_hide_the_step_of_a_short_export():
    series = stamped(MINUTE * np.arange(60) - 2)
    series[pd.Timestamp("1970-01-01")] = 0
    with pytest.warns(UserWarning, match="over a year"):
        table = curves_from_series(series, step="10min")
    assert_array_equal(table.loc["2025-01-06"].dropna(), 4.5 + 10 * np.arange(6))


def test_a_step_that_is_not_customary_divides_the_period_if_it_can():
    table = curves_from_series(stamped(432 * np.arange(600) + jitter(600)))
    assert_array_equal(table, np.arange(600).reshape(3, 200))


def test_a_step_that_does_not_divide_the_period_is_rounded():
    series = stamped(421 * np.arange(600) + jitter(600))
    assert_array_equal(columns_in_seconds(curves_from_series(series))[:2], [0, 420])


def test_a_step_is_no_longer_than_the_period():
    series = stamped(7 * DAY * np.arange(20) + 6 * HOUR + jitter(20, 600))
    with pytest.warns(UserWarning, match="no regular step"):
        assert curves_from_series(series).count().sum() == len(series)


@pytest.mark.parametrize("late", [17, 20 * MINUTE + 17])
def test_a_phase_that_is_no_whole_minute_is_dropped(late):
    seconds = HOUR * np.arange(96) + late
    seconds[30] += 1
    table = curves_from_series(stamped(seconds))
    assert_array_equal(columns_in_seconds(table), HOUR * np.arange(24))


def test_a_minute_that_a_restart_changes_is_dropped():
    minutes = 60 * np.arange(96) + np.repeat([10, 20], 48)
    table = curves_from_series(stamped(MINUTE * minutes))
    assert_array_equal(columns_in_seconds(table), HOUR * np.arange(24))


def test_a_minute_that_two_stamps_keep_by_chance_is_dropped():
    late = 2 * MINUTE + np.tile([-7, 3, 11], 32)
    late[40:42] = 2 * MINUTE
    table = curves_from_series(stamped(HOUR * np.arange(96) + late))
    assert_array_equal(columns_in_seconds(table), HOUR * np.arange(24))


@pytest.mark.parametrize(("step", "late"), [(7 * MINUTE, MINUTE), (5 * HOUR, 2 * HOUR)])
def test_a_step_that_does_not_divide_the_period_has_no_phase(step, late):
    seconds = step * np.arange(400) + late
    seconds[30] += 1
    table = curves_from_series(stamped(seconds))
    assert_array_equal(columns_in_seconds(table), np.arange(0, DAY, step))


def test_only_a_step_of_whole_hours_has_a_whole_hour_as_its_phase():
    seconds = 90 * MINUTE * np.arange(64) + 35 * MINUTE + jitter(64, 100)
    table = curves_from_series(stamped(seconds))
    assert_array_equal(columns_in_seconds(table), 90 * MINUTE * np.arange(16))


def test_a_slow_logger_stays_in_its_own_column_of_a_given_step():
    series = stamped(6 * HOUR * np.arange(16) + 4 * HOUR + jitter(16))
    table = curves_from_series(series, step="6h")
    assert_array_equal(table, np.arange(16).reshape(4, 4))


def test_irregular_bursts_around_each_hour_are_not_moved():
    late = np.random.default_rng(0).uniform(-900, 900, (48, 20))
    series = stamped((HOUR * np.arange(1, 49)[:, None] + late).ravel())
    table = curves_from_series(series, step="1h")
    expected = series.resample("1h").mean().dropna()
    assert table.stack().dropna().tolist() == pytest.approx(expected.tolist())


def test_a_stray_stamp_before_the_first_column_keeps_its_date():
    series = stamped(HOUR * np.arange(8, 20))
    series[pd.Timestamp("1970-01-01")] = 0
    with pytest.warns(UserWarning, match="over a year"):
        assert curves_from_series(series).index[0] == pd.Timestamp("1970-01-01")


def test_an_earlier_campaign_is_no_stray():
    hours = np.r_[0:24, 24 * 800 : 24 * 803]
    assert curves_from_series(stamped(HOUR * hours)).shape == (4, 24)
