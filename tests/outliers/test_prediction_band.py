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


def noise(*shape, seed=0):
    return np.random.default_rng(seed).normal(size=shape)


def width_of(X, *, coverage=0.9, random_state=0):
    band = PredictionBand(coverage=coverage, random_state=random_state).fit(X)
    return band.upper_ - band.lower_


def test_huge_spikes_in_a_tenth_of_the_curves_leave_no_bulge():
    X = noise(200, 12)
    X[:20, 4] += 1e6
    width = width_of(X, coverage=0.5)
    assert width.max() < 2 * width.min()


@pytest.mark.parametrize(("n_curves", "n_spikes"), [(40, 1), (2000, 40)])
def test_a_few_moderate_spikes_leave_no_bulge(n_curves, n_spikes):
    X = noise(n_curves, 12)
    X[:n_spikes, 4] = 10
    for seed in range(6):
        upper = PredictionBand(coverage=0.8, random_state=seed).fit(X).upper_
        assert upper[4] < 1.5 * np.median(upper)


def test_the_shape_comes_from_the_curves_that_move():
    X = np.zeros((200, 40))
    X[:60, :10] = np.exp(0.3 * noise(60, 10))
    width = width_of(X)
    assert width[3] > 10 * width[30]


@pytest.mark.parametrize("n_points", [12, 100])
def test_a_dozen_curves_of_noise_give_a_band_of_a_few_deviations(n_points):
    widths = [
        width_of(noise(12, n_points, seed=seed), random_state=seed).mean()
        for seed in range(40)
    ]
    assert np.median(widths) < 9.5


def test_a_band_from_very_few_curves_still_follows_the_spread():
    width = width_of(noise(11, 50) * np.repeat([0.01, 1], 25))
    assert width[35:].mean() > 3 * width[:15].mean()


def test_one_dip_below_counts_does_not_blow_the_band_up():
    X = np.random.default_rng(0).poisson(0.3, (40, 12))
    X[0, 3] = -1
    for seed in range(5):
        assert width_of(X, coverage=0.95, random_state=seed).max() < 100


def test_a_band_without_width_still_ranks_the_curves_outside_it():
    X = np.zeros((100, 12))
    X[0, 3] = 1
    near, far = PredictionBand(random_state=0).fit(X).score_samples([X[0], 5 * X[0]])
    assert far < near < 0


@pytest.mark.parametrize("seed", [9, 15, 23])
def test_rounding_does_not_put_tied_curves_outside(seed):
    X = 0.7 * np.random.default_rng(seed).integers(0, 2, (60, 12))
    labels = PredictionBand(random_state=0).fit_predict(X)
    assert (labels == 1).mean() >= 0.85


def test_a_constant_channel_does_not_lower_the_score():
    X = noise(100, 2, 12)
    X[:, 1] = 5
    band = PredictionBand(random_state=0).fit(X)
    assert_allclose(band.score_samples([band.center_]), 1)


def test_a_point_that_no_curve_has_is_bridged():
    X = noise(100, 12)
    X[:, 5] = np.nan
    width = width_of(X)
    assert_allclose(width[5], width[[4, 6]].mean(), rtol=0.2)
