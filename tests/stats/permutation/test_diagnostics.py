"""When the envelope test warns, and when it must not."""

import warnings

import numpy as np
import pandas as pd
import pytest

from functional_depth.stats import envelope_test


def noise(*shape, seed=0):
    return np.random.default_rng(seed).normal(size=shape)


def warnings_of(*groups, **options):
    with warnings.catch_warnings(record=True, action="always") as caught:
        envelope_test(*groups, n_resamples=499, random_state=0, **options)
    return [str(warning.message) for warning in caught]


def test_equal_constant_groups_are_not_said_to_lack_power():
    assert warnings_of(np.ones((6, 4)), np.ones((6, 4))) == []


def test_a_large_group_may_vary_more():
    assert warnings_of(2 * noise(30, 20), noise(60, 20, seed=1)) == []


def test_a_small_group_may_vary_a_little_more():
    assert warnings_of(1.25 * noise(15, 60), noise(40, 60, seed=1)) == []


@pytest.mark.parametrize("seed", [1, 3, 6, 13])
def test_a_small_group_may_vary_more_by_chance(seed):
    X = noise(20, 1, seed=seed) + 0.1 * noise(20, 10, seed=seed + 99)
    assert warnings_of(X[:4], X[4:]) == []


def test_a_point_with_one_reading_does_not_hide_a_wider_spread():
    A, B = 3 * noise(8, 20), noise(40, 20, seed=1)
    A[1:, 0] = np.nan
    (message,) = warnings_of(A, B)
    assert "vary more" in message


def test_a_common_start_does_not_hide_a_wider_spread():
    A, B = 3 * noise(8, 20), noise(40, 20, seed=1)
    A[:, 0] = B[:, 0] = 0
    (message,) = warnings_of(A, B)
    assert "vary more" in message


def test_repeated_row_labels_in_one_order_are_no_mismatch():
    A, B = (pd.DataFrame(X, index=list("aabbccdd")) for X in noise(2, 8, 5))
    assert warnings_of(A, B, paired=True) == []
