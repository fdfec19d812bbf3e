"""Steps that are rare, and yet sound."""

import numpy as np

from functional_depth.preprocessing import CurveCleaner
from tests.kinds import T, noise


def test_a_rare_tick_of_rounded_readings_is_no_spike():
    rng = np.random.default_rng(0)
    ticks = noise(rng, 100, 0.17).round()
    X = ticks + 3 * (T // 24) + rng.integers(20, 29, (100, 1))
    assert not CurveCleaner().fit(X).locate(X).any()
