"""The channel that is blamed."""

import numpy as np
from numpy.testing import assert_array_equal

from functional_depth import DepthOutlierDetector
from tests.corruptions import between, traces


def test_a_switch_that_is_sometimes_on_does_not_take_the_blame_for_a_spike():
    X = traces(np.random.default_rng(0), 240).reshape(80, 3, 100)
    X[:, 1] += np.random.default_rng(1).normal(size=(80, 1))
    X[:, 2] = 0
    X[::8, 2, 20:] = 1
    odd = X[::8].copy()
    odd[:, 2] = between(50, 80)
    odd[:, 0, 40] += 3
    assert_array_equal(DepthOutlierDetector().fit(X).explain(odd).channel, 0)


def test_a_code_in_one_of_two_noisy_twins_is_not_blamed_on_the_other(rng):
    # The code spoils the twin's prediction as much as it does its own channel's.
    signal = rng.normal(size=(120, 1)) + rng.normal(size=(120, 100))
    twin = signal + rng.normal(0, 0.05, signal.shape)
    X = np.stack([signal, twin, traces(rng, 120)], axis=1)
    detector = DepthOutlierDetector().fit(X[:100])
    for channel in 0, 1:
        odd = X[100:].copy()
        odd[:, channel, 30] = -999
        assert_array_equal(detector.explain(odd).channel, channel)
