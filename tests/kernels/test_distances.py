"""Distances between all pairs of curves."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal
from scipy.spatial.distance import cdist

from functional_depth._kernels.distances import euclidean


@given(st.integers(0, 999), st.integers(1, 30), st.integers(1, 140), st.integers(1, 11))
def test_euclidean_distances(seed, n, n_queries, n_points):
    X = 1.0 * np.random.default_rng(seed).integers(0, 3, (n + n_queries, n_points))
    assert_array_equal(euclidean(X[:n].T, X[n:]), cdist(X[n:], X[:n]))
