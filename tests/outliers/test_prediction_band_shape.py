"""Small cases for the rules that shape a prediction band."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from functional_depth import PredictionBand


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
