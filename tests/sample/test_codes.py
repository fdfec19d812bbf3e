"""Which readings of a curve are codes, and which only look like them."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from functional_depth._sample import CodeFinder
from functional_depth._sample.levels import is_customary
from tests.kinds import KINDS, T, noise, sensor


def test_a_code_is_learnt_though_most_curves_hold_nothing_else(rng):
    X = sensor(rng, 60)
    X[10:], X[:3, 30:] = -1, -1
    assert_array_equal(CodeFinder(X).find(X), X == -1)


@pytest.mark.parametrize("kind", ["standby", "switch", "recipe"])
def test_an_exact_setting_is_no_code(kind, rng):
    spells = (T + rng.integers(20, size=(60, 1))) % 20 < 6
    X = {
        "standby": np.where(spells, 30, sensor(rng, 60)),
        "switch": np.where(spells, 1, noise(rng, 60, 0.02)),
        "recipe": np.where(T < 20, -2, sensor(rng, 60) - 48),
    }[kind]
    assert not CodeFinder(X).find(X).any()


def test_a_customary_code_need_only_lie_outside_the_range():
    rng = np.random.default_rng(0)
    X = 10 * T + noise(rng, 40, 1)
    X[0, 30] = 999
    assert_array_equal(CodeFinder(X).find(X), X == 999)


def test_a_curve_may_pass_through_a_customary_value():
    rng = np.random.default_rng(0)
    finder = CodeFinder(T + noise(rng, 40, 1))
    assert not finder.find(3.0 * T[None]).any()  # the 34th reading is 99


def test_a_counter_that_mostly_reads_zero_keeps_its_other_readings():
    rng = np.random.default_rng(0)
    X = KINDS["odometer"](rng, 15)
    dropped_out = np.where(T < 20, X[-1:], 0)
    assert_array_equal(CodeFinder(X).find(dropped_out), dropped_out == 0)


def test_a_counter_may_start_from_zero():
    rng = np.random.default_rng(0)
    X = np.where(T < 20, 0, 100 + rng.random((40, len(T))).cumsum(axis=1) / 10)
    assert not CodeFinder(X).find(X).any()


def test_a_tall_smooth_peak_is_no_code():
    X = sensor(np.random.default_rng(0), 40)
    peak = 200 * np.exp(-(((T - 30) / 4) ** 2))
    assert not CodeFinder(X).find(X + peak).any()


def test_a_far_shift_of_half_a_curve_is_no_code():
    X = sensor(np.random.default_rng(0), 40)
    assert not CodeFinder(X).find(X + 1000 * (T >= 36)).any()


@pytest.mark.parametrize("top", [10.0**digits for digits in range(2, 11)])
def test_a_power_of_ten_is_no_code(top):
    X = np.tile(top * (T > 20), (30, 1))
    assert not CodeFinder(X).find(X).any()


@pytest.mark.parametrize(
    "code", [99.9, np.float32(99.9), np.float32(-999.99), 99999999, 999.9999999]
)
def test_nines_are_codes_in_either_precision(code):
    assert is_customary(np.array([code], float))
