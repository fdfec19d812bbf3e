"""The median of a curve's neighbours."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from functional_depth._expected.residuals import median_of


@given(st.integers(0, 999), st.integers(1, 7))
def test_the_median_of_neighbours(seed, k):
    rng = np.random.default_rng(seed)
    rows, neighbors = rng.normal(size=(9, 2, 5)).round(), rng.integers(9, size=(4, k))
    assert_array_equal(median_of(rows, neighbors), np.median(rows[neighbors], axis=1))
