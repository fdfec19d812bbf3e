"""Faults that must not pass for a channel's own events or rests."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.signal import lfilter

from functional_depth.preprocessing import CurveCleaner
from tests.kinds import KINDS, T, beside_sensors, noise, sensor, showers


def test_an_overcast_day_is_no_dead_channel(rng):
    cloud = (90 + lfilter([1], [1, -0.8], noise(rng, 200, 15))).clip(0, 90).round()
    cloud[:4] = 90
    X = beside_sensors(rng, 200, cloud)
    X[4:24, 0] = 0
    marked = CurveCleaner().fit(X).locate(X)
    assert not marked[:4].any()
    assert marked[4:24, 0].all()


def test_a_cloudburst_is_no_code(rng):
    X = showers(rng, 30)
    X[0, 20] = 8 * X.max()
    assert_array_equal(CurveCleaner().fit_transform(X), X)


def test_spikes_on_a_switch_are_no_events(rng):
    true = KINDS["set point"](rng, 100)
    X = true.copy()
    X[range(5), rng.integers(55, 70, 5)] += rng.uniform(40, 60, 5)
    with pytest.warns(UserWarning, match="own events"):
        assert_allclose(CurveCleaner().fit_transform(X), true, atol=1)


def test_calm_spells_of_rounded_readings_are_not_stuck(rng):
    winds = lfilter([0.4], [1, -0.9], noise(rng, 200, 1)) * rng.lognormal(
        0, 1, (200, 1)
    )
    X = (rng.normal(10, 5, (200, 1)) + winds.cumsum(axis=1) / 8).round(1)
    assert CurveCleaner().fit(X).locate(X).mean() < 0.002


pytestmark = pytest.mark.filterwarnings("ignore:CurveCleaner cannot tell")


def test_spikes_that_are_a_small_part_of_a_noisy_channel_are_faults():
    rng = np.random.default_rng(0)
    X = noise(rng, 60, 1)
    spikes = np.arange(20), rng.integers(len(T), size=20)
    X[spikes] += rng.uniform(12, 16, 20)
    assert CurveCleaner().fit(X).locate(X)[spikes].all()


def test_the_value_at_which_one_curve_sticks_is_no_resting_value():
    X = sensor(np.random.default_rng(0), 12)
    X[0, 18:39] = X[0, 18]
    assert CurveCleaner().fit(X).locate(X)[0, 19:39].all()


def test_a_long_rest_at_a_usual_value_is_not_stuck():
    rng = np.random.default_rng(0)
    daylight = np.cos(T / 11.5) + noise(rng, 41, 0.02)
    X = (daylight + np.r_[0.3, [0.98] * 40][:, None]).clip(0)
    assert not CurveCleaner().fit(X).locate(X).any()


def test_a_spike_at_the_start_does_not_make_a_rest_at_the_end_stuck(rng):
    daylight = np.cos(T / 20) + noise(rng, 41, 0.02)
    X = (daylight + np.r_[0, [0.8] * 40][:, None]).clip(0)
    X[0, 0] += 5
    assert np.argwhere(CurveCleaner().fit(X).locate(X)).tolist() == [[0, 0]]


def test_columns_that_nobody_has_make_no_channel_steady(rng):
    X = np.pad(sensor(rng, 30), [(0, 0), (0, 900)], constant_values=np.nan)
    X[:2, 20] += 9
    assert CurveCleaner().fit(X).locate(X)[:2, 20].all()
