"""What counts as abrupt beside gaps, and at the end of a curve."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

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
