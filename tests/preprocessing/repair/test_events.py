"""Faults that must not pass for a channel's own events or rests."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from functional_depth.preprocessing import CurveCleaner
from tests.kinds import T, noise, sensor, showers

pytestmark = pytest.mark.filterwarnings("ignore:CurveCleaner cannot tell")


def test_spikes_that_are_a_small_part_of_a_noisy_channel_are_faults():
    rng = np.random.default_rng(0)
    X = noise(rng, 60, 1)
    spikes = np.arange(20), rng.integers(len(T), size=20)
    X[spikes] += rng.uniform(12, 16, 20)
    assert CurveCleaner().fit(X).locate(X)[spikes].all()


def test_one_negative_value_in_rain_is_no_event():
    X = showers(np.random.default_rng(0), 60)
    X[[0, 1, 2], [10, 30, 50]] = -4.5
    assert_array_equal(CurveCleaner().fit(X).locate(X), X < 0)


def test_the_value_at_which_one_curve_sticks_is_no_resting_value():
    X = sensor(np.random.default_rng(0), 12)
    X[0, 18:39] = X[0, 18]
    assert CurveCleaner().fit(X).locate(X)[0, 19:39].all()
