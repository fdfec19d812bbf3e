"""What counts as abrupt beside gaps, and at the end of a curve."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy.special import expit

from functional_depth.preprocessing import CurveCleaner
from tests.kinds import T, noise, sensor


def test_a_change_that_lasts_to_the_end_stays(rng):
    X = sensor(rng, 60)
    X[0, 60:] += 2
    assert_array_equal(CurveCleaner().fit_transform(X), X)


@pytest.mark.parametrize("deviation", [0.05, 0.15, 0.3])
def test_noise_does_not_make_a_slow_bump_a_fault(deviation):
    rng, hours = np.random.default_rng(0), np.arange(144) / 6
    X = rng.uniform(5, 9, (290, 1)) * np.exp(-(((hours - 14) / 4) ** 2))
    X += rng.normal(0, deviation, X.shape)
    middles = rng.uniform(3, 21, (200, 1))
    bumps = rng.uniform(-8, 8, (200, 1)) * np.exp(-(((hours - middles) / 2) ** 2))
    marked = CurveCleaner().fit(X[:90]).locate(X[90:] + bumps)
    assert (marked.sum(axis=1) > 3).mean() <= 0.05


def test_gaps_do_not_cut_a_fault_into_harmless_pieces():
    X = sensor(np.random.default_rng(0), 40)
    X[0, 20:35] += 4
    X[0, [24, 30]] = np.nan
    faulty = (T >= 20) & (T < 35) & ~np.isnan(X[0])
    assert_array_equal(CurveCleaner().fit(X).locate(X)[0], faulty)


def test_a_slow_dip_around_a_long_gap_is_a_lost_signal():
    rng = np.random.default_rng(0)
    X = rng.normal(4, 0.3, (40, 1)) + rng.normal(0, 0.005, (40, 300)).cumsum(axis=1)
    true = X.copy()
    closing = np.linspace(1, 0.5, 22)[1:-1]
    X[0, 100:180] *= [*closing, *[np.nan] * 40, *closing[::-1]]
    assert np.nanmax(np.abs(CurveCleaner().fit_transform(X) - true)) < 0.2


def test_a_gap_on_the_slope_of_a_slow_bump_does_not_make_it_abrupt():
    X = sensor(np.random.default_rng(0), 80)
    bumps = X[40:] + 2 * np.exp(-(((T - 36) / 6) ** 2))
    bumps[:, 26:34] = np.nan
    assert CurveCleaner().fit(X[:40]).locate(bumps).any(axis=1).mean() < 0.25


@pytest.mark.filterwarnings("ignore:CurveCleaner cannot tell")
def test_a_common_dropout_is_a_fault_even_if_it_lasts_to_the_end():
    rng = np.random.default_rng(0)
    X = 2 + np.cos(T / 9) + noise(rng, 40, 0.05)
    for row, start in enumerate(range(5, 55, 5)):
        X[row, start : start + 8] = 0
    X[10, 60:] = 0
    assert_array_equal(CurveCleaner().fit(X).locate(X)[10], X[10] == 0)


@pytest.mark.parametrize("length", [1, 4, 10, 30])
@pytest.mark.parametrize("gaps", [0, 0.05])
def test_a_tall_step_up_and_back_goes_wherever_it_lies(length, gaps, rng):
    """River levels wander, lie far apart, and now and then rise in a flood."""
    rates = rng.lognormal(-4, 0.7, (160, 1)) * rng.normal(0.2, 1, (160, len(T)))
    floods = (rng.random((160, 1)) < 0.2) * expit(
        (T - rng.uniform(0, 72, (160, 1))) / 3
    )
    true = (rng.lognormal(1, 1, (160, 1)) + rates.cumsum(axis=1) + floods).round(3)
    true[rng.random(true.shape) < gaps] = np.nan
    starts = np.linspace(1, len(T) - length - 1, 60).astype(int)[:, None]
    shelf = (starts <= T) & (starts + length > T)
    true[100:, [0, -1]] = np.nanmean([true[100:, :3].T, true[100:, -3:].T], axis=1).T
    X = true[100:] + shelf * rng.choice([-3, 3], (60, 1))
    assert (
        np.nanmax(np.abs(CurveCleaner().fit(true[:100]).transform(X) - true[100:]))
        < 1.5
    )


@pytest.mark.parametrize("width", [0.5, 1.5, 4])
@pytest.mark.parametrize("jitter", [0, 0.3, 1])
def test_the_tips_of_true_peaks_stay(width, jitter, rng):
    t = np.arange(400) - rng.normal(0, jitter * width, (150, 1))
    heights = rng.lognormal(7, 0.4, (4, 150, 1))
    peaks = heights * np.exp(
        -(((t - np.c_[[50, 150, 250, 350]][..., None]) / width) ** 2) / 2
    )
    X = 1.0 * rng.poisson(200 + peaks.sum(axis=0))
    assert not CurveCleaner().fit(X[:75]).locate(X)[X > 600].any()
