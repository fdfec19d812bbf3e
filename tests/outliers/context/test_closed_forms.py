"""Each closed form beside the literal computation."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.fft import dct, idct
from scipy.linalg import eigh

from functional_depth._numerics.robust import bridge_rows
from functional_depth.outliers._context.allowance import Allowance
from functional_depth.outliers._context.ridge import Ridge, sizes_of
from functional_depth.outliers._context.sample import _count_earlier
from functional_depth.outliers._context.spread import log_sizes, rescale
from functional_depth.outliers._context.still import keep_stuck_runs

SEEDS = st.integers(0, 10_000)


@given(SEEDS, st.integers(1, 4))
def test_held_out_residuals_are_those_of_a_fit_without_the_row(seed, n_features):
    rng = np.random.default_rng(seed)
    features = np.c_[np.ones(9), rng.integers(0, 2, (9, n_features))]
    targets = rng.integers(0, 3, (9, 3)).astype(float)
    weights = rng.uniform(0.1, 2, 9)
    is_intercept = np.arange(1 + n_features) == 0
    ridge = Ridge(features, 1 * ~is_intercept, is_intercept)
    ridge.admit(~is_intercept, 0.5)
    held_out = ridge.fit(targets, weights) * ridge.inflation

    for row in range(9):
        others = np.arange(9) != row
        weighted = features[others].T * weights[others]
        precision = weighted @ features[others] + np.diag(2.0 * ~is_intercept)
        coefficients = np.linalg.solve(precision, weighted @ targets[others])
        error = targets[row] - features[row] @ coefficients
        variance = features[row] @ np.linalg.solve(precision, features[row])
        assert_allclose(held_out[row], error, atol=1e-7)
        assert_allclose(ridge.variances[row], variance, rtol=1e-7)


def test_the_ridge_learns_a_terms_variance_and_drops_an_idle_term(rng):
    features = np.c_[np.ones(300), rng.normal(size=(300, 40))]
    terms = np.repeat([0, 1, 2], [1, 20, 20])
    targets = features[:, terms == 1] @ rng.normal(0, 0.5, (20, 30))
    ridge = Ridge(features, terms, terms >= 0)
    for _ in range(3):
        ridge.fit(targets, np.ones(300))
    assert ridge.model.columns.tolist() == list(range(21))
    assert_allclose(ridge._priors[1], 0.25, rtol=0.2)


@given(SEEDS, st.integers(1, 20))
def test_the_two_sizes_are_those_of_the_slow_and_the_fast_cosines(seed, n_points):
    rng = np.random.default_rng(seed)
    X, logs = rng.integers(-2, 3, (4, n_points)).astype(float), rng.normal(size=(4, 2))
    is_slow = np.arange(n_points) < min(6, (n_points + 1) // 2)
    slow = idct(dct(X, norm="ortho") * is_slow, norm="ortho")
    sizes = np.c_[sizes_of(slow), sizes_of(X - slow)]
    assert_allclose(np.exp(log_sizes(X)), sizes, rtol=1e-5)
    factors = np.exp(logs)
    scaled = factors[:, :1] * slow + factors[:, 1:] * (X - slow)
    assert_allclose(rescale(X, logs), scaled, atol=1e-10)
    assert_allclose(rescale(rescale(X, logs), -logs), X, atol=1e-10)


@given(SEEDS, st.integers(2, 12), st.sampled_from([1.0, 3.0]))
def test_the_allowance_shrinks_along_generalised_eigenvectors(seed, n_points, doubt):
    rng = np.random.default_rng(seed)
    effects = 5 * rng.normal(size=(2, n_points))[[0, 0, 0, 1]]
    noise = rng.normal(size=(6, n_points))
    noise /= sizes_of(noise)[:, None]
    X = 10 * rng.normal(size=(3, n_points))
    found = Allowance(effects, noise, np.zeros((1, 2))).shrink(X, np.full(3, doubt))

    covariance = noise.T @ noise / 6 + 0.1 * np.eye(n_points)
    ratios, vectors = eigh(effects.T @ effects / 4, covariance)
    along = X @ vectors
    shrunk = np.abs(along) / np.sqrt(1 + doubt**2 * np.where(ratios > 0.01, ratios, 0))
    kept = np.sign(along) * np.maximum(shrunk, np.minimum(1, np.abs(along)))
    assert_allclose(found, kept @ np.linalg.inv(vectors), atol=1e-5)


@given(st.lists(st.integers(-1, 3), min_size=1))
def test_earlier_equals_are_counted(codes):
    counts = [codes[:k].count(code) for k, code in enumerate(codes)]
    assert _count_earlier(np.array(codes)).tolist() == counts


@given(SEEDS, st.integers(1, 12))
def test_runs_are_flattened_where_the_level_moves(seed, n_points):
    rng = np.random.default_rng(seed)
    readings = rng.choice([0, 0, 0, 1, np.nan], (4, n_points))
    curves, level = rng.normal(size=(2, 4, n_points))
    noise = rng.uniform(0, 2, 4)
    literal = curves.copy()
    for row in range(4):
        edges = np.flatnonzero(np.diff(readings[row]) != 0) + 1
        for run in np.split(np.arange(n_points), edges):
            if len(run) >= 3 and level[row, run].std() > noise[row]:
                literal[row, run] = curves[row, run].mean()
    keep_stuck_runs(curves, readings, level, noise)
    assert_allclose(curves, literal)


def test_rows_are_bridged_in_a_copy():
    X = np.array([[np.nan, 1, np.nan, 3], [1, 2, 3, 4], [np.nan] * 4])
    assert bridge_rows(X).tolist() == [[1, 1, 2, 3], [1, 2, 3, 4], [0] * 4]
    assert np.isnan(X).sum() == 6
