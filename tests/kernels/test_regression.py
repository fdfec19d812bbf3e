"""The part of each channel that the others do not explain."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from functional_depth._kernels.regression import unexplained
from tests import naive


@given(st.integers(0, 999), st.integers(2, 5), st.sampled_from([0, 0.3, 0.8]))
def test_regression_on_the_channels_that_are_seen(seed, n_channels, missing):
    rng = np.random.default_rng(seed)
    covariance = np.cov(rng.normal(size=(n_channels, 9)))
    X = rng.normal(size=(3, n_channels, 6)).round()
    X[rng.random(X.shape) < missing] = np.nan
    found = unexplained(X, np.linalg.inv(covariance)).swapaxes(0, 1)
    assert_allclose(found, [naive.unexplained(x, covariance) for x in X], atol=1e-9)
