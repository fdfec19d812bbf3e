"""The values that replace faulty readings."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from functional_depth._faults.expected import ExpectedCurves, join_across_holes
from functional_depth.preprocessing import CurveCleaner
from tests.kinds import KINDS, T, noise, sensor, showers


@pytest.mark.filterwarnings("ignore:CurveCleaner takes 0 for a code")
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


@given(st.integers(0, 999), st.floats(0, 0.99))
def test_a_hole_gets_the_conditional_mean(seed, memory):
    rng = np.random.default_rng(seed)
    x, seen = rng.normal(size=12).round(), rng.permutation(12) < rng.integers(1, 12)
    covariance, level = memory ** np.abs(T[:12, None] - T[:12]), np.median(x[seen])
    weights = np.linalg.solve(covariance[seen][:, seen], x[seen] - level)
    found = join_across_holes(np.where(seen, x, np.nan)[None], memory)[0]
    assert_allclose(found, level + covariance[:, seen] @ weights, atol=1e-9)


@given(st.integers(0, 999))
def test_neighbours_differ_least_from_a_curve_whatever_their_level(seed):
    rng = np.random.default_rng(seed)
    reference = rng.normal(size=(12, 9)).round()
    curves = np.where(rng.random((4, 9)) < 0.3, np.nan, reference[:4] + 7)
    curves[:, 0] = 7
    own = np.array([0, 1, -1, -1])
    literal = np.nanvar(curves[:, None] - reference, axis=2)
    literal[[0, 1], [0, 1]] = np.inf
    rows = ExpectedCurves(reference).nearest(curves, own)
    found = np.sort(np.take_along_axis(literal, rows, axis=1))
    assert_allclose(found, np.sort(literal)[:, :5], atol=1e-6)
