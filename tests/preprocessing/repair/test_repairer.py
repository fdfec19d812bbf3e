"""The stages of a repair, where they depend on each other."""

import numpy as np
from numpy.testing import assert_allclose

from functional_depth.preprocessing import CurveCleaner
from tests.kinds import T, noise


def pupils(rng, n):
    return rng.normal(4, 0.3, (n, 1)) + rng.normal(0, 0.005, (n, 300)).cumsum(axis=1)


def test_two_blinks_go_with_their_flanks_and_the_readings_between_stay():
    rng = np.random.default_rng(0)
    cleaner, true = CurveCleaner().fit(pupils(rng, 40)), pupils(rng, 10)
    blink = [0.97, 0.8, 0.5, 0.2, *[0] * 12, 0.2, 0.5, 0.8, 0.97]
    X = true.copy()
    X[:, 100:120] *= blink
    X[:, 160:180] *= blink
    assert_allclose(cleaner.transform(X), true, atol=0.1)
    assert not cleaner.locate(X)[:, 125:155].any()


def test_a_long_rest_at_a_usual_value_is_not_stuck():
    rng = np.random.default_rng(0)
    daylight = np.cos(T / 11.5) + noise(rng, 41, 0.02)
    X = (daylight + np.r_[0.3, [0.98] * 40][:, None]).clip(0)
    assert not CurveCleaner().fit(X).locate(X).any()
