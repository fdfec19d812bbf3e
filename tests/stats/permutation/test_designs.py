"""Small cases for the way in which the envelope test trims and pairs curves."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from functional_depth.stats import envelope_test


def noise(*shape):
    return np.random.default_rng(0).normal(size=shape)


def test_a_huge_curve_that_is_trimmed_costs_no_precision():
    A, B = noise(2, 10, 8)
    A[0] = 1e18
    result = envelope_test(A, B + 3, trim_fraction=0.1, n_resamples=199, random_state=0)
    assert_allclose(result.statistic.mean(), -3, atol=0.5)


def test_trimming_among_tied_depths_ignores_the_order_of_the_rows():
    X = np.arange(-5.5, 6)[:, None] * np.ones(8)
    A, B = X[[0, 4, 5, 7, 8, 11]], X[[1, 2, 3, 6, 9, 10]]
    forwards = envelope_test(A, B, trim_fraction=0.2)
    backwards = envelope_test(A[::-1], B, trim_fraction=0.2)
    assert_allclose(forwards.statistic, backwards.statistic)


@pytest.mark.filterwarnings("ignore:.*relabellings")
@pytest.mark.parametrize("seed", [0, 1, 3])
def test_trimming_among_tied_subjects_ignores_the_order_of_the_conditions(seed):
    X = 3.0 * np.random.default_rng(seed).integers(-4, 5, (3, 8, 8))
    X[:, 0] *= 9
    X[:, 1] = np.roll(X[:, 0], 1, axis=0)
    options = {"paired": True, "trim_fraction": 0.125, "n_resamples": 99}
    forwards = envelope_test(*X, random_state=0, **options)
    backwards = envelope_test(*X[::-1], random_state=0, **options)
    assert_allclose(forwards.statistic, backwards.statistic[::-1], atol=1e-9)


def test_three_equal_conditions_differ_by_exactly_zero():
    A = noise(8, 12)
    result = envelope_test(A, A, A, paired=True, n_resamples=199, random_state=0)
    assert_array_equal(result.statistic, 0)


def test_a_subject_whose_curves_never_overlap_is_left_out():
    A, B = noise(2, 9, 12)
    A[0, :6] = B[0, 6:] = np.nan
    found = envelope_test(A, B, paired=True, trim_fraction=0.2)
    expected = envelope_test(A[1:], B[1:], paired=True, trim_fraction=0.2)
    assert found.pvalue == expected.pvalue
