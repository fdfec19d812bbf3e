"""The envelope test's warnings."""

import warnings

import numpy as np
import pandas as pd
import pytest

from functional_depth.stats import envelope_test
from tests.stats.groups import MEAN, model_0


def test_a_difference_that_is_too_short_to_mark_gets_a_warning(rng):
    X, Y = (model_0(rng, 6, 200) for _ in "xy")
    X[:, 100] = Y[:, 100] + [8, 9, 10, 10, 11, 12]
    with pytest.warns(UserWarning, match="too few to mark it.*Add subjects"):
        assert envelope_test(X, Y, paired=True).pvalue > 0.05


def test_a_gross_shift_in_three_subjects_is_marked_or_gets_a_warning(rng):
    for _ in range(20):
        X, Y, Z = (model_0(rng, 3) for _ in "xyz")
        with warnings.catch_warnings(record=True, action="always") as caught:
            result = envelope_test(X + 100, Y, Z, paired=True)
        assert result.significant.any() != bool(caught)


@pytest.mark.parametrize(
    ("few", "enough", "paired"),
    [((3, 3), (3, 4), False), ((5, 5), (6, 6), True), ((2, 2, 2), (4, 4, 4), True)],
)
def test_groups_that_are_too_small_get_a_warning(few, enough, paired, rng):
    def test(sizes):
        groups = [model_0(rng, n) + 100 * (k == 0) for k, n in enumerate(sizes)]
        return envelope_test(*groups, paired=paired)

    with pytest.warns(UserWarning, match="No point can be significant.*Add subjects"):
        assert not test(few).significant.any()
    assert test(enough).significant.any()


def test_a_small_group_that_varies_more_is_named(rng):
    small, large = (model_0(rng, 2 * n).reshape(n, 2, -1) - MEAN for n in (8, 30))
    wide = [[1], [4]]
    with pytest.warns(UserWarning, match="Group 2 has only 8 curves.*in channel 1"):
        envelope_test(large, small * wide, random_state=0)
    for groups in (large, small), (large * wide, small), (large[:8], small * wide):
        envelope_test(*groups, random_state=0)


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
