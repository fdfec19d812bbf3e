"""The fast paths that only large samples reach."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from joblib import parallel_config
from numpy.testing import assert_allclose, assert_array_equal
from scipy.stats import rankdata

from functional_depth import GeneralizedBandDepth
from functional_depth._kernels.sorting import sort_with_order
from tests.common import depths_of, held_out_of

SHAPES = {
    "normal": lambda z: z,
    "tied": lambda z: z.round(1),
    "constant": lambda z: 0 * z,
    "skewed": lambda z: np.exp(9 * z),
    "close": lambda z: 1 + 1e-12 * z,
    "crowded": lambda z: 1 + 1e-15 * z,
    "huge": lambda z: np.tanh(z) * 1.7e308,
    "tiny": lambda z: z * 1e-320,
}


@pytest.mark.parametrize("shape", SHAPES)
@given(st.integers(0, 999), st.integers(1, 3000))
def test_sort_with_order(shape, seed, n):
    values = SHAPES[shape](np.random.default_rng(seed).normal(size=n))
    row = values.copy()
    order = sort_with_order(row)
    assert_array_equal(row, np.sort(values))
    assert_array_equal(values[order], row)
    assert_array_equal(np.sort(order), np.arange(n))


@pytest.mark.parametrize("shape", SHAPES)
def test_gbd_of_a_large_sample_follows_from_its_ranks(shape):
    n = 5000
    X = SHAPES[shape](np.random.default_rng(0).normal(size=(n, 3)))
    below, above = rankdata(X, "min", axis=0) - 1, n - rankdata(X, "max", axis=0)
    missed = (below * (below - 1) + above * (above - 1)) / (n * (n - 1))
    assert_allclose(depths_of("gbd", X), 1 - missed.mean(axis=1), atol=1e-12)


@pytest.mark.parametrize("shape", SHAPES)
def test_ranks_from_the_sort_equal_those_from_a_search(shape):
    X = SHAPES[shape](np.random.default_rng(0).normal(size=(5000, 7)))
    depth = GeneralizedBandDepth().fit(X)
    backwards = X[::-1]  # not the sample as it was fitted, so these are searched for
    assert depth._curves is not None
    assert_array_equal(depth.score_samples(X), depth.score_samples(backwards)[::-1])
    assert_array_equal(held_out_of(depth, X), held_out_of(depth, backwards)[::-1])


@pytest.mark.parametrize(
    ("settings", "first"),
    [({"max_band_size": 3}, 0), ({"grid_points": [0, 1, 5]}, 0), ({}, np.nan)],
)
def test_large_samples_keep_band_sizes_grids_and_gaps(settings, first):
    X = np.random.default_rng(0).normal(size=(5000, 3))
    X[::9, 0] = first
    depth = GeneralizedBandDepth(**settings).fit(X)
    assert_array_equal(depth.score_samples(X)[:50], depth.score_samples(X[:50]))


def test_gaps_of_either_sign_sort_last_in_a_large_sample():
    X = np.random.default_rng(0).normal(size=(5000, 3))
    X[::9, 0], X[1::9, 1] = np.nan, -np.nan
    assert_array_equal(GeneralizedBandDepth().fit(X)._ordered, np.sort(X.T))


def test_a_sample_changed_after_fit_is_scored_anew():
    X = np.random.default_rng(0).normal(size=(5000, 3))
    depth = GeneralizedBandDepth().fit(X)
    X[-1] = 99
    assert depth.score_samples(X)[-1] == 0


def test_large_samples_are_sorted_in_other_processes_too():
    X = np.random.default_rng(0).normal(size=(40_000, 6))
    with parallel_config(backend="loky"):
        depth = GeneralizedBandDepth(n_jobs=2).fit(X)
    expected = depths_of("gbd", X)
    assert_array_equal(depth.score_samples(X), expected)
    assert_array_equal(depth.score_samples(X[:50]), expected[:50])
