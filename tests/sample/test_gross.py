"""Readings outside the usual range that are not stray."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from functional_depth._numerics.rows import IndexedCurves
from functional_depth._sample import without_gross
from tests.kinds import KINDS, T, noise


@pytest.mark.parametrize("kind", KINDS)
def test_only_codes_are_stray(kind):
    rng = np.random.default_rng(0)
    X = KINDS[kind](rng, 200)
    assert_array_equal(without_gross(IndexedCurves.of(X)).curves, X)
    codes = np.zeros(X.shape, bool)
    codes[:16, ..., 7::20] = True
    spoilt = np.where(codes, -1e7, X)
    spoilt[16] += 1e7  # far off all along, which is no code
    assert_array_equal(np.isnan(without_gross(IndexedCurves.of(spoilt)).curves), codes)


def test_an_overshoot_stays_in_a_curve_that_also_has_a_code():
    X = np.tile(100.0 * (T >= 20), (40, 1))
    X[0, 20] = 130
    X[0, 50] = -999
    assert_array_equal(np.isnan(without_gross(IndexedCurves.of(X)).curves), X < 0)


def test_a_peak_of_a_few_times_the_noise_stays():
    X = noise(np.random.default_rng(0), 40, 1)
    X[0, 30] = 18
    assert_array_equal(without_gross(IndexedCurves.of(X)).curves, X)
