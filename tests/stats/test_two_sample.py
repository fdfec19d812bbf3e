"""The rank test and the location test."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from functional_depth import stats
from tests.common import curves, depths_of
from tests.stats.groups import X, Y

each_test = pytest.mark.parametrize(
    "test", [stats.depth_rank_test, stats.depth_location_test]
)


def test_the_quality_index():
    own = np.array([depths_of("gbd", np.delete(X, i, 0), X[[i]]) for i in range(25)])
    expected = np.mean((1 + np.sign(depths_of("gbd", X, Y) - own)) / 2)
    assert_allclose(stats.depth_rank_test(X, Y, n_resamples=1).statistic, expected)


def test_the_location_statistic():
    in_x, in_y = (depths_of("spatial", group, np.vstack([X, Y])) for group in (X, Y))
    result = stats.depth_location_test(X, Y, depth="spatial", n_resamples=1)
    assert_allclose(result.statistic, min(in_x[in_y.argmax()], in_y[in_x.argmax()]))


@each_test
def test_the_level_holds(test):
    samples = (np.split(curves(n=24, seed=seed).data, 2) for seed in range(200))
    pvalues = [
        test(*s, n_resamples=39, random_state=i).pvalue for i, s in enumerate(samples)
    ]
    # Three binomial standard errors around 5%.
    assert 0.004 <= np.mean(np.less_equal(pvalues, 0.05)) <= 0.096


@each_test
@pytest.mark.parametrize("depth", ["gbd", "auto", "cbd", "modal"])
def test_a_shift_is_found(test, depth):
    assert test(X, Y + 3, depth=depth, n_resamples=99, random_state=0).pvalue <= 0.02


@each_test
def test_groups_must_match(test):
    with pytest.raises(ValueError, match="same points"):
        test(X, Y[:, :5])


def test_a_tighter_group_raises_the_quality_index():
    tight = X.mean(axis=0) + (Y - Y.mean(axis=0)) / 4
    options = {"n_resamples": 99, "random_state": 0}
    assert (
        stats.depth_rank_test(X, tight, alternative="greater", **options).pvalue == 0.01
    )
    assert stats.depth_rank_test(X, tight, alternative="less", **options).pvalue == 1
