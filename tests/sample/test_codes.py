"""Which readings of a curve are codes, and which only look like them."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from functional_depth._sample import Channel
from functional_depth._sample.codes import is_customary
from tests.kinds import T, noise, sensor, set_point


@pytest.mark.parametrize("kind", ["standby", "switch", "recipe"])
def test_an_exact_setting_is_no_code(kind, rng):
    spells = (T + rng.integers(20, size=(60, 1))) % 20 < 6
    X = {
        "standby": np.where(spells, 30, sensor(rng, 60)),
        "switch": np.where(spells, 1, noise(rng, 60, 0.02)),
        "recipe": np.where(T < 20, -2, sensor(rng, 60) - 48),
    }[kind]
    assert not Channel.of(X).find_codes(X).any()


def test_a_customary_code_need_only_lie_outside_the_range():
    rng = np.random.default_rng(0)
    X = 10 * T + noise(rng, 40, 1)
    X[0, 30] = 999
    assert_array_equal(Channel.of(X).find_codes(X), X == 999)


def test_a_curve_may_pass_through_a_customary_value():
    rng = np.random.default_rng(0)
    finder = Channel.of(T + noise(rng, 40, 1))
    assert not finder.find_codes(3.0 * T[None]).any()  # the 34th reading is 99


def test_a_counter_may_start_from_zero():
    rng = np.random.default_rng(0)
    X = np.where(T < 20, 0, 100 + rng.random((40, len(T))).cumsum(axis=1) / 10)
    assert not Channel.of(X).find_codes(X).any()


def test_a_tall_smooth_peak_is_no_code():
    X = sensor(np.random.default_rng(0), 40)
    peak = 200 * np.exp(-(((T - 30) / 4) ** 2))
    assert not Channel.of(X).find_codes(X + peak).any()


def test_a_far_shift_of_half_a_curve_is_no_code():
    X = sensor(np.random.default_rng(0), 40)
    assert not Channel.of(X).find_codes(X + 1000 * (T >= 36)).any()


@pytest.mark.parametrize("top", [10.0**digits for digits in range(2, 11)])
def test_a_power_of_ten_is_no_code(top):
    X = np.tile(top * (T > 20), (30, 1))
    assert not Channel.of(X).find_codes(X).any()


@pytest.mark.parametrize(
    "code", [99.9, np.float32(99.9), np.float32(-999.99), 99999999, 999.9999999]
)
def test_nines_are_codes_in_either_precision(code):
    assert is_customary(np.array([code], float))


@pytest.mark.parametrize(("code", "is_noisy"), [(-999, False), (-50_000, True)])
def test_a_code_in_half_of_the_runs_of_a_recipe_is_found(code, is_noisy):
    rng = np.random.default_rng(0)
    X = set_point(rng, 40) + is_noisy * (T >= 50) * noise(rng, 40, 1)
    X[::2, 30] = code
    assert_array_equal(Channel.of(X).find_codes(X), code == X)


@pytest.mark.parametrize(("idle", "n_idle"), [(0, 6), (30, 12)], ids=["off", "standby"])
def test_a_machine_may_idle_far_below_its_working_level(idle, n_idle):
    rng = np.random.default_rng(0)
    is_idle = (T + rng.integers(20, size=(40, 1))) % 20 < n_idle
    X = np.where(is_idle, idle, 1000 + sensor(rng, 40))
    assert not Channel.of(X).find_codes(X).any()


def test_two_close_settings_do_not_make_codes_of_the_others():
    X = np.tile(np.repeat([20.0, 60, 180, 182, 300, 400], 12), (40, 1))
    assert not Channel.of(X).find_codes(X).any()


def test_a_single_frost_is_no_code():
    rng = np.random.default_rng(0)
    X = (8 + 6 * np.cos(T / 12) + noise(rng, 40, 0.2)).round(1)
    X[0, 36:41] = 1.1, 0.2, -2, 0.4, 1.3
    assert not Channel.of(X).find_codes(X).any()


def test_two_new_codes_do_not_hide_each_other(rng):
    X = sensor(rng, 40)
    channel = Channel.of(X)
    X[0, [5, 9, 30]] = -999, -999.9, -888
    assert_array_equal(channel.find_codes(X), X < 0)


def test_a_code_is_learnt_though_most_curves_hold_nothing_else(rng):
    X = sensor(rng, 60)
    X[10:], X[:3, 30:] = -1, -1
    assert_array_equal(Channel.of(X).find_codes(X), X == -1)


@pytest.mark.parametrize("level", [-49, 0, 500])
def test_a_negative_code_may_last_for_hours(level, rng):
    X = (level + sensor(rng, 60) + noise(rng, 60, 1 + level / 10 * (level > 0))).round(
        1
    )
    X[::4, 20:60] = -200
    assert_array_equal(Channel.of(X).find_codes(X), X == -200)


def test_readings_between_codes_are_no_codes(rng):
    X = np.where(T % 6, 99, rng.uniform(5, 18, (60, len(T))).round(1))
    assert_array_equal(Channel.of(X).find_codes(X), X == 99)


def test_a_pump_may_stop_for_a_reading_or_three(rng):
    is_off = (T + rng.integers(12, size=(60, 1))) % 12 < rng.integers(1, 4, (60, 1))
    X = np.where(is_off, 0, sensor(rng, 60))
    assert not Channel.of(X).find_codes(X).any()
