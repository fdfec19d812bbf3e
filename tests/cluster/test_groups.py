"""How many groups are plainly apart, among copies and gross outliers."""

import numpy as np
import pytest

from functional_depth import DepthClustering


def count_groups(*parts):
    model = DepthClustering("fm", n_clusters="auto").fit(np.concatenate(parts))
    return model.n_clusters_


def test_idle_days_are_a_group_close_to_the_active_ones():
    rng = np.random.default_rng(0)
    assert count_groups(np.zeros((40, 10)), rng.normal(1, 1, (30, 10))) == 2


@pytest.mark.parametrize("seed", range(8))
def test_gross_outliers_do_not_join_two_tiny_groups(seed):
    rng = np.random.default_rng(seed)
    low = rng.normal(0, 1, (5, 20))
    high = rng.normal(6, 1, (5, 20))
    assert count_groups(low, high, rng.normal(0, 30, (4, 20))) == 2
