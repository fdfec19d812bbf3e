"""Which frequent values of a channel are codes, and which are settings."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from functional_depth._sample import CodeFinder
from tests.kinds import T, noise, sensor, set_point


@pytest.mark.parametrize(("code", "is_noisy"), [(-999, False), (-50_000, True)])
def test_a_code_in_half_of_the_runs_of_a_recipe_is_found(code, is_noisy):
    rng = np.random.default_rng(0)
    X = set_point(rng, 40) + is_noisy * (T >= 50) * noise(rng, 40, 1)
    X[::2, 30] = code
    assert_array_equal(CodeFinder(X).find(X), code == X)


@pytest.mark.parametrize(("idle", "n_idle"), [(0, 6), (30, 12)], ids=["off", "standby"])
def test_a_machine_may_idle_far_below_its_working_level(idle, n_idle):
    rng = np.random.default_rng(0)
    is_idle = (T + rng.integers(20, size=(40, 1))) % 20 < n_idle
    X = np.where(is_idle, idle, 1000 + sensor(rng, 40))
    assert not CodeFinder(X).find(X).any()


def test_two_close_settings_do_not_make_codes_of_the_others():
    X = np.tile(np.repeat([20.0, 60, 180, 182, 300, 400], 12), (40, 1))
    assert not CodeFinder(X).find(X).any()


def test_a_single_frost_is_no_code():
    rng = np.random.default_rng(0)
    X = (8 + 6 * np.cos(T / 12) + noise(rng, 40, 0.2)).round(1)
    X[0, 36:41] = 1.1, 0.2, -2, 0.4, 1.3
    assert not CodeFinder(X).find(X).any()
