"""The generalized band depth, on the fast paths that only large samples reach."""

import numpy as np
import pytest
from joblib import parallel_config
from numpy.testing import assert_allclose, assert_array_equal
from scipy.stats import rankdata

import functional_depth as fd
from functional_depth import GeneralizedBandDepth
from tests.common import depths_of, held_out_of
from tests.kernels.values import SHAPES


def test_generalized_depth_survives_huge_binomials():
    X = np.arange(3001.0)[:, None]
    depth = fd.GeneralizedBandDepth(max_band_size=1500).fit(X)
    # The lowest curve is only in its own bands: a share j / n for each size j.
    assert_allclose(depth.score_samples(X[:1]), sum(range(2, 1501)) / 3001)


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
    ("options", "first"),
    [({"max_band_size": 3}, 0), ({"grid_points": [0, 1, 5]}, 0), ({}, np.nan)],
)
def test_large_samples_keep_band_sizes_grids_and_gaps(options, first):
    X = np.random.default_rng(0).normal(size=(5000, 3))
    X[::9, 0] = first
    depth = GeneralizedBandDepth(**options).fit(X)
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


def test_large_samples_are_sorted_under_a_process_backend_too():
    X = np.random.default_rng(0).normal(size=(40_000, 6))
    with parallel_config(backend="loky"):
        depth = GeneralizedBandDepth(n_jobs=2).fit(X)
    expected = depths_of("gbd", X)
    assert_array_equal(depth.score_samples(X), expected)
    assert_array_equal(depth.score_samples(X[:50]), expected[:50])
