"""The depths of the longest runs, on the paths that only large samples reach."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import functional_depth as fd
from functional_depth.depths.band import _consecutive
from tests import naive
from tests.common import curves, depths_of, held_out_of


def longest_runs(x, X, weights, inside):
    """Return the mean over all bands, carried from point to point."""
    first, second = np.triu_indices(len(X), 1)
    signs = np.sign(X - x).astype(np.int8)
    holds = signs[first] * signs[second] <= 0
    continues = np.ascontiguousarray(inside == holds.T)
    run = longest = np.zeros(len(holds))
    for going, weight in zip(continues, weights, strict=True):
        run = (run + weight) * going
        longest = np.maximum(longest, run)
    return longest.mean()


@settings(max_examples=25)
@given(
    seed=st.integers(0, 999),
    n=st.sampled_from([60, 150, 330]),
    n_points=st.sampled_from([7, 64, 100, 255, 256, 330]),
    noise=st.sampled_from([0, 0.1, 1]),
    is_even=st.booleans(),
)
def test_runs_that_many_bands_share(seed, n, n_points, noise, is_even):
    rng = np.random.default_rng(seed)
    waves = np.cos(np.outer(np.arange(5), np.linspace(0, 3, n_points)))
    X = rng.normal(size=(n, 5)) @ waves + rng.normal(0, noise, (n, n_points))
    X = X.round(seed % 3)
    X[1] = X[0]
    X[: n // 3, n_points // 2 :] = 0
    grid = None if is_even else rng.uniform(1, 3, n_points).cumsum()
    w, queries = naive.weights_of(grid, n_points), [X[0], X[-1], X.mean(axis=0)]
    inside = [longest_runs(x, X, w, True) for x in queries]
    outside = [1 - longest_runs(x, X, w, False) for x in queries]
    assert_allclose(depths_of("gbd_i", X, queries, grid), inside, atol=1e-12)
    assert_allclose(depths_of("gbd_o", X, queries, grid), outside, atol=1e-12)
    held_out = held_out_of(fd.ConsecutiveInsideDepth(grid_points=grid).fit(X), X)[0]
    assert_allclose(held_out, longest_runs(X[0], X[1:], w, True), atol=1e-12)


@pytest.mark.parametrize("n_parts", [2, 5])
def test_the_parts_of_the_runs_add_up(n_parts, monkeypatch):
    X = curves(n=700, n_points=70).data.round(1)
    expected = depths_of("gbd_o", X, X[:5])
    parts = [(k, n_parts) for k in range(n_parts)]
    monkeypatch.setattr(_consecutive, "parts", lambda seconds: parts)
    assert_array_equal(depths_of("gbd_o", X, X[:5]), expected)
