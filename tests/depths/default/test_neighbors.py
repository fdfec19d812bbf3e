"""The default depth's distances to the nearest curves."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from functional_depth.depths.default._neighbors import radii
from tests import naive


@given(st.integers(0, 999), st.integers(2, 90), st.integers(1, 3), st.integers(0, 5))
def test_radii_of_the_nearest_curves(seed, n, n_channels, n_features):
    X = 1.0 * np.random.default_rng(seed).integers(
        0, 4, (n + 9, n_channels, n_features)
    )
    joined = np.arange(n_channels) != seed % 4
    parts = [*np.moveaxis(X, 1, 0), X[:, joined].reshape(n + 9, -1)]
    for found, part in zip(radii(X[:n], X, 0.0, joined).T, parts, strict=False):
        assert_allclose(found, [naive.radii(x, part[:n]) for x in part])
