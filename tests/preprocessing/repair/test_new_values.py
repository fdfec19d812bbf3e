"""The values that replace faulty readings."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from functional_depth.preprocessing import CurveCleaner
from tests.kinds import KINDS, T, noise, sensor, showers


@pytest.mark.parametrize("code", [0, -999, 2.0**32 - 1])
def test_a_counter_goes_on_from_its_own_level(code, rng):
    true = 1e4 + KINDS["odometer"](rng, 40)
    codes = rng.random(true.shape) < 0.1
    repaired = CurveCleaner().fit_transform(np.where(codes, code, true))
    assert np.abs(repaired - true).max() < 30  # three steps, where a day has 72


def test_repairs_neither_go_below_zero_nor_run_backwards(rng):
    use = showers(rng, 60, 1) + showers(rng, 60, 1)
    codes = (rng.random(use.shape) < 0.1) & (T > 0) & (T < 71)
    hourly, counted = (
        CurveCleaner().fit_transform(np.where(codes, -999, X))
        for X in (use, use.cumsum(axis=1))
    )
    assert hourly.min() >= 0
    assert np.diff(counted).min() > -1e-9


def test_a_usual_peak_is_restored():
    rng = np.random.default_rng(0)
    true = 10 * np.exp(-(((T - 30) / 2) ** 2)) + noise(rng, 40, 0.05)
    X = true.copy()
    X[0, 28:33] = -999
    assert_allclose(CurveCleaner().fit_transform(X), true, atol=0.3)


def test_a_counter_goes_on_rising_after_its_last_sound_reading():
    true = np.random.default_rng(0).uniform(9, 11, (40, len(T))).cumsum(axis=1)
    X = true.copy()
    X[0, -6:] = -9999
    assert_allclose(CurveCleaner().fit_transform(X), true, atol=10)


def test_no_repair_leaves_the_range_of_the_readings():
    rng = np.random.default_rng(0)
    true = (sensor(rng, 40) - 49.5).clip(0)
    X = np.where(rng.random(true.shape) < 0.1, -999, true)
    assert CurveCleaner().fit_transform(X).min() >= 0


def test_a_channel_of_codes_is_rebuilt_from_the_others():
    rng = np.random.default_rng(0)
    true = sensor(rng, 40)[:, None] + rng.normal(0, 0.01, (40, 3, len(T)))
    true[0] -= 1.8 * np.cos(T / 9)  # the other way up
    X = true.copy()
    X[0, 1] = -999
    assert_allclose(CurveCleaner().fit_transform(X), true, atol=0.5)
