"""The default depth's distances to the nearest curves."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from functional_depth import DepthOutlierDetector
from functional_depth.depths.default._neighbors import (
    NEW,
    OWN,
    close_radii,
    log_distances,
    radii,
)
from tests import naive
from tests.corruptions import traces


@given(st.integers(0, 999), st.integers(2, 90), st.integers(1, 3), st.integers(0, 5))
def test_radii_of_the_nearest_curves(seed, n, n_channels, n_features):
    X = 1.0 * np.random.default_rng(seed).integers(
        0, 4, (n + 9, n_channels, n_features)
    )
    joined = np.arange(n_channels) != seed % 4
    parts = [*np.moveaxis(X, 1, 0), X[:, joined].reshape(n + 9, -1)]
    own = np.where(np.arange(n + 9) < n, OWN, NEW)
    all_radii = radii(X[:n], X, 0.0, joined, own)
    for found, part in zip(all_radii.T, parts, strict=False):
        expected = [naive.radii(x, part[:n], i < n) for i, x in enumerate(part)]
        assert_allclose(found, expected)
    assert_allclose(close_radii(X[:n], X[:n], joined, OWN), all_radii[-1, :n])
    assert_allclose(close_radii(X[:n], X[n:], joined, NEW), all_radii[-1, n:])


def test_a_distance_is_at_least_a_share_of_the_radius_that_holds_a_regime(rng):
    # The first 15 curves are a tight group: over a tenth, but under a fifth.
    X = rng.normal(size=(100, 6))
    X[:15] = 8 + 0.01 * X[:15]
    features = X[:, None]
    found = radii(features, features, 0.0, np.ones(1, bool), OWN)
    logs = log_distances(found)[:, 0]
    assert_allclose(logs, [naive.log_distance(x, X) for x in X], rtol=1e-6)

    near, far, _ = found[..., 0]
    assert_allclose(np.exp(logs[:15]), 0.4 * far[:15])
    assert_allclose(np.exp(logs[15:]), near[15:])


@pytest.mark.parametrize("seed", range(4))
def test_two_alike_outliers_among_eight_curves_do_not_hide_each_other(seed):
    X = traces(np.random.default_rng(seed), 8)
    X[:2] *= 1.5
    labels = DepthOutlierDetector(contamination="auto").fit_predict(X)
    assert np.flatnonzero(labels == -1).tolist() == [0, 1]
