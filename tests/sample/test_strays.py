"""Readings outside the usual range that are not stray."""

import numpy as np
from numpy.testing import assert_array_equal

from functional_depth._numerics.rows import IndexedCurves
from functional_depth._sample import without_strays
from tests.kinds import T, noise


def test_an_overshoot_stays_in_a_curve_that_also_has_a_code():
    X = np.tile(100.0 * (T >= 20), (40, 1))
    X[0, 20] = 130
    X[0, 50] = -999
    assert_array_equal(np.isnan(without_strays(IndexedCurves.of(X)).curves), X < 0)


def test_a_peak_of_a_few_times_the_noise_stays():
    X = noise(np.random.default_rng(0), 40, 1)
    X[0, 30] = 18
    assert_array_equal(without_strays(IndexedCurves.of(X)).curves, X)
