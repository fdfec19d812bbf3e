"""A band that holds a given share of new curves."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from functional_depth import PredictionBand
from tests.common import curves

T = np.linspace(0, 1, 12)


def with_gaps(rng, n):
    X = rng.normal(size=(n, 12))
    X[:, 1:][rng.random((n, 11)) < 0.3] = np.nan
    return X


KINDS = {
    "widening": lambda r, n: r.normal(size=(n, 12)).cumsum(axis=1),
    "heavy tails": lambda r, n: r.standard_cauchy((n, 12)),
    "peaks": lambda r, n: np.exp(-(((T - r.normal(0.5, 0.1, (n, 1))) / 0.1) ** 2)),
    "rare counts": lambda r, n: r.poisson(0.02, (n, 12)),
    "gaps": with_gaps,
    "channels": lambda r, n: r.normal(size=(n, 3, 12)) * [[1e-3], [0], [1e3]],
}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("n", "coverage"), [(10, 0.9), (27, 0.8), (100, 0.9)])
def test_the_band_holds_its_share(kind, n, coverage):
    rng, shares = np.random.default_rng(0), []
    for seed in range(150):
        X = KINDS[kind](rng, n + 100)
        band = PredictionBand(coverage=coverage, random_state=seed).fit(X[:n])
        outside = (X[n:] < band.lower_) | (X[n:] > band.upper_)
        leaves = outside.reshape(100, -1).any(axis=1)
        assert_array_equal(band.predict(X[n:]) == -1, leaves)
        shares.append(1 - leaves.mean())
    error = 3 * np.std(shares) / np.sqrt(150)
    assert np.mean(shares) >= coverage - error
    assert kind == "rare counts" or np.mean(shares) <= coverage + 0.02 + error


@pytest.mark.parametrize(("coverage", "needed"), [(0.5, 2), (0.9, 10), (0.99, 100)])
def test_a_small_sample_is_told_the_size_it_needs(coverage, needed):
    X = curves(n=needed).data
    assert np.isfinite(PredictionBand(coverage=coverage).fit(X).upper_).all()
    with pytest.raises(ValueError, match=f"at least {needed} curves"):
        PredictionBand(coverage=coverage).fit(X[1:])


def test_the_score_is_the_margin_to_an_edge():
    band = PredictionBand(random_state=0).fit(curves(n=100).data)
    center, lower, upper = band.center_, band.lower_, band.upper_
    queries = [center, (center + lower) / 2, upper, 2 * upper - center]
    assert_allclose(band.score_samples(queries), [1, 0.5, 0, -1], atol=1e-12)


def test_the_band_follows_spread_and_skew():
    X = np.random.default_rng(0).lognormal(size=(1000, 12)) * (0.1 + T)
    band = PredictionBand(random_state=0).fit(X)
    above, below = band.upper_ - band.center_, band.center_ - band.lower_
    assert above[-1] > 3 * above[0]
    assert (above > 2 * below).all()


def test_gross_outliers_do_not_distort_the_shape():
    X = curves(n=200).data
    clean = PredictionBand(random_state=0).fit(X)
    X[:6, 4] += 1e6
    dirty = PredictionBand(random_state=0).fit(X)
    ratios = (dirty.upper_ - dirty.lower_) / (clean.upper_ - clean.lower_)
    assert ratios.max() < 1.1 * ratios.min()
    assert ratios.max() < 1.3


@pytest.mark.parametrize("offset", [0, 1e6])
def test_a_constant_channel_has_a_band_of_no_width(offset):
    X = curves(n=24).data
    cube = np.stack([X, np.full(X.shape, offset)], axis=1)
    band, alone = (PredictionBand(random_state=0).fit(Z) for Z in (cube, X))
    assert_array_equal([band.lower_[1], band.upper_[1]], offset)
    assert_allclose(band.score_samples(cube), alone.score_samples(X))
    assert (band.predict(cube + np.array([[0], [0.01]])) == -1).all()
