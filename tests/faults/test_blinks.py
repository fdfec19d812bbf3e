"""The sloping readings that lead into a fault and out of it."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from functional_depth.preprocessing import CurveCleaner


@pytest.mark.filterwarnings("ignore:CurveCleaner cannot tell")
@pytest.mark.parametrize("lost", [0, np.nan])
@pytest.mark.parametrize("slope", [2, 6])
def test_the_edges_of_a_blink_go_with_it(lost, slope, rng):
    t = np.linspace(0, 1, 300)
    true = rng.normal(4, 0.3, (40, 1)) + rng.normal(0.4, 0.1, (40, 1)) * np.sin(3 * t)
    true += rng.normal(0, 0.01, true.shape)
    closing = np.linspace(1, 0, slope + 2)[1:-1]
    blink = [*closing, *[lost] * 12, *closing[::-1]]
    X = true.copy()
    for row, start in enumerate(rng.integers(10, 260, 20)):
        X[row, start : start + len(blink)] *= blink
    assert np.nanmax(np.abs(CurveCleaner().fit_transform(X) - true)) < 0.2


def test_a_blink_may_pause_and_may_last_to_the_end(rng):
    true = rng.normal(4, 0.3, (20, 1)) + rng.normal(0, 0.005, (20, 300)).cumsum(axis=1)
    X = true.copy()
    X[:4, 100:128] *= [0.9, 0.6, 0.3, 0.3, *[0] * 18, 0.6, 0.6, 0.7, 0.8, 0.9, 0.95]
    X[4, 260:] *= [0.9, 0.6, 0.3, 0.3, *[0] * 36]
    assert_allclose(CurveCleaner().fit_transform(X), true, atol=0.2)


@pytest.mark.filterwarnings("ignore:CurveCleaner cannot tell")
def test_a_gap_in_a_flank_stays_a_gap(rng):
    X = rng.normal(4, 0.3, (20, 1)) + rng.normal(0, 0.005, (20, 300)).cumsum(axis=1)
    X[0, 100:117] *= [*[0] * 12, np.nan, 0.3, 0.6, 0.8, 0.9]
    cleaner = CurveCleaner().fit(X)
    assert_array_equal(cleaner.locate(X)[0, 110:115], [1, 1, 0, 1, 1])
    assert_array_equal(np.isnan(cleaner.transform(X)), np.isnan(X))


def pupils(rng, n):
    return rng.normal(4, 0.3, (n, 1)) + rng.normal(0, 0.005, (n, 300)).cumsum(axis=1)


def test_two_blinks_go_with_their_flanks_and_the_readings_between_stay():
    rng = np.random.default_rng(0)
    cleaner, true = CurveCleaner().fit(pupils(rng, 40)), pupils(rng, 10)
    blink = [0.97, 0.8, 0.5, 0.2, *[0] * 12, 0.2, 0.5, 0.8, 0.97]
    X = true.copy()
    X[:, 100:120] *= blink
    X[:, 160:180] *= blink
    assert_allclose(cleaner.transform(X), true, atol=0.1)
    assert not cleaner.locate(X)[:, 125:155].any()
