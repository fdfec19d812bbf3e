"""Ordering and thinning the rows of a sample."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from functional_depth import DepthOutlierDetector
from functional_depth._numerics import rows as _rows
from tests.common import depths_of


def test_thinning_cannot_lock_onto_a_pattern():
    sample = np.random.default_rng(0).normal(0, 0.1, (1000, 5))
    sample[:, 0] = np.arange(1000) / 1000
    sample[1::2, 1:] += 50
    depths = depths_of("neighbor", sample)
    assert abs(depths[::2].mean() - depths[1::2].mean()) < 0.1
    assert_allclose(depths_of("neighbor", 8 * sample[::-1])[::-1], depths - np.log(8))


@given(st.integers(0, 999), st.integers(1, 40), st.integers(1, 8))
def test_row_order_by_slabs(seed, n, n_points):
    X = 1.0 * np.random.default_rng(seed).integers(-1, 1, (n, n_points))
    assert_array_equal(X[_rows._order_by_slabs(X)], sorted(X.tolist()))


def test_the_few_curves_that_are_no_copies_do_not_set_the_scale(rng):
    X = np.tile(np.sin(np.arange(100) / 11), (60, 1))
    X[:8] += rng.normal(0, 0.3, (8, 100))
    labels = DepthOutlierDetector(contamination="auto").fit_predict(X)
    assert_array_equal(np.flatnonzero(labels == -1), range(8))
