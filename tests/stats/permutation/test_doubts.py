"""The envelope test's warnings."""

import warnings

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
