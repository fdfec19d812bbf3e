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


@pytest.mark.parametrize("unit", [1e-200, 1e200])
def test_groups_are_found_in_any_unit(unit):
    noise = np.random.default_rng(0).normal(size=(2, 30, 10))
    assert count_groups(unit * noise[0], unit * (noise[1] + 20)) == 2


def test_scattered_outliers_do_not_bridge_two_groups():
    rng = np.random.default_rng(0)
    low = rng.normal(0, 1, (40, 3))
    high = rng.normal(10, 1, (40, 3))
    assert count_groups(low, high, rng.normal(0, 30, (15, 3))) == 2


def test_a_few_copies_do_not_make_outliers_of_the_loose_group_around_them():
    rng = np.random.default_rng(0)
    tight = rng.normal(0, 1, (85, 10))
    loose = rng.normal(1000, 30, (10, 10))
    repeated = rng.normal(1000, 30, (2, 10)).repeat(3, axis=0)
    assert count_groups(tight, loose, repeated) == 2


def test_a_few_equal_curves_in_the_tail_are_no_group():
    levels = np.r_[np.random.default_rng(0).normal(size=40), [3.5] * 4]
    assert count_groups(np.outer(levels, np.ones(10))) == 1
