"""The fast paths that only large samples reach."""

import os
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from joblib import parallel_config
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.distance import cdist
from scipy.stats import rankdata

import functional_depth as fd
from functional_depth import GeneralizedBandDepth
from functional_depth._kernels import filling, texture
from functional_depth._kernels.distances import cityblock, euclidean
from functional_depth._kernels.medcouple import medcouple
from functional_depth._kernels.regression import unexplained
from functional_depth._kernels.sorting import sort_with_order
from functional_depth._numerics import rows as _rows
from functional_depth.depths.band import _consecutive, _corrected
from functional_depth.depths.default._neighbors import radii
from tests import naive
from tests.common import all_estimators, curves, depths_of, held_out_of, output_of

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
    order = sort_with_order(row[None])[0]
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


@given(st.integers(0, 999), st.integers(1, 40), st.integers(4, 70))
def test_summaries_of_changes_and_windows(seed, n, n_points):
    X = 1.0 * np.random.default_rng(seed).integers(0, 4, (n, n_points))
    changes = np.empty((n, 2 * (n_points // 4).bit_length(), texture.WINDOWS + 8))
    texture.summarise_changes(X, np.zeros(n), out=changes)
    summaries = np.empty((n, 3, 4))
    texture.summarise_windows(X, out=summaries)
    for row in 0, n - 1:
        for band, found in enumerate(changes[row]):
            width, order = 2 ** (band // 2), 1 + band % 2
            assert_allclose(found, naive.change_summary(X[row], width, order, 8))
        parts = naive.windows(X[row], 4)
        assert_allclose(summaries[row].T, [[p.mean(), p.min(), p.max()] for p in parts])


@given(st.integers(0, 999), st.integers(1, 30), st.integers(1, 140), st.integers(1, 11))
def test_euclidean_distances(seed, n, n_queries, n_points):
    X = 1.0 * np.random.default_rng(seed).integers(0, 3, (n + n_queries, n_points))
    assert_array_equal(euclidean(X[:n].T, X[n:]), cdist(X[n:], X[:n]))
    assert_array_equal(cityblock(X[:n].T, X[n:]), cdist(X[n:], X[:n], "cityblock"))


@given(st.integers(0, 999), st.integers(2, 90), st.integers(1, 3), st.integers(0, 5))
def test_radii_of_the_nearest_curves(seed, n, n_channels, n_features):
    X = 1.0 * np.random.default_rng(seed).integers(
        0, 4, (n + 9, n_channels, n_features)
    )
    joined = np.arange(n_channels) != seed % 4
    parts = [*np.moveaxis(X, 1, 0), X[:, joined].reshape(n + 9, -1)]
    for found, part in zip(radii(X[:n], X, 0.0, joined).T, parts, strict=False):
        assert_allclose(found, [naive.radii(x, part[:n]) for x in part])


@given(st.integers(0, 999), st.integers(2, 5), st.sampled_from([0, 0.3, 0.8]))
def test_regression_on_the_channels_that_are_seen(seed, n_channels, missing):
    rng = np.random.default_rng(seed)
    covariance = np.cov(rng.normal(size=(n_channels, 9)))
    X = rng.normal(size=(3, n_channels, 6)).round()
    X[rng.random(X.shape) < missing] = np.nan
    found = unexplained(X, np.linalg.inv(covariance)).swapaxes(0, 1)
    assert_allclose(found, [naive.unexplained(x, covariance) for x in X], atol=1e-9)


@given(st.integers(0, 999), st.integers(1, 60), st.sampled_from([0, 1, 9]))
def test_medcouple(seed, n, decimals):
    values = np.random.default_rng(seed).lognormal(size=n).round(decimals)
    z = np.sort(values) - np.median(values)
    found = medcouple(z[z > 0], -z[z < 0][::-1], (z == 0).sum())
    assert_allclose(found, naive.medcouple(values), atol=1e-12)


@given(st.integers(0, 999), st.integers(1, 40), st.integers(1, 8))
def test_row_order_by_slabs(seed, n, n_points):
    X = 1.0 * np.random.default_rng(seed).integers(-1, 1, (n, n_points))
    assert_array_equal(X[_rows._order_by_slabs(X)], sorted(X.tolist()))


@pytest.mark.parametrize("name", ["bd", "cbd", "cgbd", "gbd_i", "gbd_o"])
@pytest.mark.parametrize("n_points", [70, 700])
def test_long_rough_curves_with_ties_and_padding(name, n_points, monkeypatch):
    monkeypatch.setattr(_corrected, "_SET_BYTES", 1)  # cBD tables only the first word
    rng = np.random.default_rng(0)
    X = (rng.normal(0, 0.3, (44, n_points)) + rng.normal(0, 3, (44, 1))).round(1)
    X[np.arange(n_points) >= rng.integers(n_points // 2, n_points, (44, 1))] = 0
    X[:, 0], X[1] = 0, X[39]
    w = naive.weights_of(None, n_points)
    expected = [getattr(naive, name)(x, X[:40], w) for x in X[38:42]]
    assert_allclose(depths_of(name, X[:40], X[38:42]), expected, atol=1e-12)


def longest_runs(x, X, weights, inside):
    """Return the mean over all bands, carried from point to point."""
    first, second = np.triu_indices(len(X), 1)
    holds = np.sign(X - x)[first] * np.sign(X - x)[second] <= 0
    run = longest = np.zeros(len(holds))
    for going, weight in zip(inside == holds.T, weights, strict=True):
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


@pytest.mark.parametrize("name", ["bd", "cbd", "cgbd", "gbd_o"])
def test_more_queries_than_a_set_holds(name):
    X = np.random.default_rng(0).normal(size=(1100, 4)).round(1)
    w = naive.weights_of(None, 4)
    found = depths_of(name, X[:6], X)[::37]
    assert_allclose(
        found, [getattr(naive, name)(x, X[:6], w) for x in X[::37]], atol=1e-12
    )


def test_more_curves_than_narrow_codes_hold():
    n = 17_000
    X = np.arange(float(n))[:, None] + [0, 0]
    rows = np.array([0, 5000, n - 1])
    held = rows * (n - 1 - rows) + n - 1
    for name in "bd", "cgbd":
        assert_allclose(depths_of(name, X, X[rows]), held / (n * (n - 1) / 2))


WITHOUT_THE_COMPILER = """
import pickle, sys
from tests.test_kernels import every_output
pickle.dump(every_output(), sys.stdout.buffer)
"""


def every_output():
    X = curves(n=12, n_points=9).data.round(1)
    holed = np.where(X > 3.5, np.nan, X).reshape(6, 2, 9)
    models = [*all_estimators(), fd.BandDepth(max_band_size=3)]
    fitted = (
        m.fit(X[:10, : 9 - 6 * ("Simp" in str(m))], np.arange(10) % 2) for m in models
    )
    outputs = [output_of(m, X[:, : m.n_features_in_]) for m in fitted]
    return [*outputs, depths_of("auto", holed)]


def test_kernels_run_without_the_compiler():
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    command = [sys.executable, "-W", "error", "-c", WITHOUT_THE_COMPILER]
    found = subprocess.check_output(
        command, env=environment, cwd=Path(__file__).parents[1]
    )
    for plain, compiled in zip(pickle.loads(found), every_output(), strict=True):
        assert_allclose(plain, compiled, atol=1e-9)


@given(st.integers(0, 999), st.integers(3, 12), st.integers(129, 200), st.booleans())
def test_bd_of_long_curves_that_nearly_all_touch(seed, n, n_points, held_out):
    rng = np.random.default_rng(seed)
    X = 1.0 * rng.integers(0, 4, (n, 1)) + (rng.random((n, n_points)) < 0.02)
    X[1], X[:, :70] = X[0], X[:, :70] * (seed % 2)
    depth, w = fd.BandDepth().fit(X), np.full(n_points, 1 / n_points)
    depth._touching_share = 1.0
    found = held_out_of(depth, X) if held_out else depth.score_samples(X)
    samples = (np.delete(X, i, 0) if held_out else X for i in range(n))
    assert_allclose(found, [naive.bd(x, S, w) for x, S in zip(X, samples, strict=True)])


@given(st.integers(0, 999), st.integers(1, 30))
def test_summaries_of_values(seed, n_points):
    X, shares = (
        1.0 * np.random.default_rng(seed).integers(0, 4, (3, 2, n_points)),
        [0, 0.3, 1],
    )
    found = np.empty((3, 2, 6))
    texture.summarise_values(X, np.sort(X), np.zeros(2), np.array(shares), out=found)
    ends = (f(X, axis=2, keepdims=True) == X for f in (np.min, np.max))
    counts = (np.diff(X) == 0).sum(2), *(end.sum(2) - 1 for end in ends)
    assert_allclose(found, np.dstack([*np.quantile(X, shares, axis=2), *counts]))


@given(st.lists(st.sampled_from([0, 1, 2, 3, np.inf]), min_size=1), st.data())
def test_the_smallest_values_come_as_in_a_stable_sort(values, data):
    count = data.draw(st.integers(1, len(values)))
    expected = np.argsort(values, kind="stable")[:count]
    assert filling._smallest(np.array(values), count).tolist() == expected.tolist()
