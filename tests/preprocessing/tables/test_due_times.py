"""Stamps that stray from a regular grid go to its nearest time."""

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
    st.sampled_from(["1min", "96s", "5min", "15min", "90min", "1h"]),
    st.sampled_from([0.02, 0.1, 0.2]),
    st.sampled_from([0, 0.1, 0.5]),
    st.integers(0, 99),
    st.booleans(),
)
def test_jitter_changes_nothing(step, jitter, lost, seed, is_given):
    exact = logger(step, days=20 if pd.Timedelta(step).seconds > 900 else 3)
    seconds = round(jitter * pd.Timedelta(step).seconds)
    kept = np.random.default_rng(seed).random(len(exact)) >= lost
    series = jittered(exact, seconds, seed)[kept]
    table = curves_from_series(series, step=step if is_given else "auto")
    assert_same(table, literal_table(exact.where(kept)))


@pytest.mark.parametrize("days", [1, 30])
@pytest.mark.parametrize("phase", [0, 2, 100, 149, 150])
def test_any_phase_up_to_half_a_step_keeps_every_reading(days, phase):
    exact = logger("5min", days)
    assert_same(curves_from_series(later(jittered(exact), phase)), literal_table(exact))


@pytest.mark.parametrize("jitter", [0, 2])
@pytest.mark.parametrize("drift", [0, 0.02, -0.02])
def test_a_sensor_that_restarts(jitter, drift):
    exact = logger("5min", 60)
    phases = np.repeat([20, 150, 240, 151, 60, 299], 2880)
    series = later(jittered(exact, jitter), (phases + drift * exact.to_numpy()).round())
    series = series[np.arange(len(series)) % 2880 > 24]  # it warms up
    series[:] = (series.index - exact.index[0]).total_seconds()
    table = curves_from_series(series)
    assert table.columns.tolist() == literal_table(logger("5min", 1)).columns.tolist()
    assert table.count().sum() >= 0.998 * len(series)
    meant = np.add.outer(table.index - exact.index[0], table.columns) / np.timedelta64(
        1, "s"
    )
    assert np.nanmax(np.abs(table - meant)) <= 160


@pytest.mark.parametrize(("step", "hour"), [("1D", 18), ("6h", 4)])
def test_a_slow_logger_keeps_its_hours(step, hour):
    exact = later(logger(step, 70), 3600 * hour)
    table = curves_from_series(jittered(exact, 600), period="7D", origin="Monday")
    assert_same(table, literal_table(exact, "7D"))


@pytest.mark.parametrize(
    "series",
    [
        logger("1min", 3),
        logger("7min", 3),
        later(logger(), 420),
        at_random(900, 3),
        at_random(30, 9),
    ],
)
def test_a_given_step_averages_as_pandas_does(series):
    expected = literal_table(series.resample("1h").mean())
    table = curves_from_series(series, step="1h")
    assert_same(table, expected.dropna(how="all"))


@pytest.mark.parametrize("step", ["1h", "10min", "5min"])
def test_a_given_step_takes_out_the_jitter_first(step):
    table = curves_from_series(jittered(logger()), step=step)
    assert table.shape == (20, pd.Timedelta("1D") // pd.Timedelta(step))
    assert_same(
        table.dropna(axis=1), literal_table(logger().resample(step).mean().dropna())
    )


@pytest.mark.parametrize("minutes", [0, 20, 42, 57])
@pytest.mark.parametrize("seconds", [3, 400])
def test_with_a_step_a_reading_has_one_column_in_any_export(minutes, seconds):
    exact = later(HOURS.between_time("08:00", "16:00"), 60 * minutes)
    expected = curves_from_series(exact, step="1h")
    assert expected.iloc[0].first_valid_index() == pd.Timedelta(
        hours=8 + (minutes > 30)
    )
    series = jittered(exact, seconds)
    for size in len(series), 9, 3, 1:
        exports = (series[k : k + size] for k in range(0, 45, size))
        tables = pd.concat([curves_from_series(each, step="1h") for each in exports])
        assert_same(tables.groupby(level=0).mean()[:5], expected[:5])


def test_a_jittered_schedule_with_a_step():
    exact = AGREEING["a schedule"]
    table = curves_from_series(jittered(exact), step="1h")
    assert_same(table.dropna(axis=1), literal_table(exact))
