"""The sloping readings that lead into a fault and out of it."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from functional_depth.preprocessing import CurveCleaner
from functional_depth.preprocessing._repair.flanks import _flank_after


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
    with pytest.warns(UserWarning, match="own events"):
        assert_allclose(CurveCleaner().fit_transform(X), true, atol=0.2)


@given(st.integers(0, 999))
def test_a_flank_is_the_steep_run_after_a_fault(seed):
    rng = np.random.default_rng(seed)
    fault = rng.random(20) < 0.2
    grades = np.where(fault, 0, rng.integers(3, size=20))
    grades[-1] = 0  # no step leaves the last reading
    literal = np.zeros(20, bool)
    for k in range(1, 20):
        ahead = 0 if fault[k] else grades[k : k + 3].max()
        literal[k] = (fault[k - 1] and ahead == 2) or (literal[k - 1] and ahead > 0)
    assert_array_equal(_flank_after(fault[None], grades[None])[0], literal)


@pytest.mark.filterwarnings("ignore:CurveCleaner cannot tell")
def test_a_gap_in_a_flank_stays_a_gap(rng):
    X = rng.normal(4, 0.3, (20, 1)) + rng.normal(0, 0.005, (20, 300)).cumsum(axis=1)
    X[0, 100:117] *= [*[0] * 12, np.nan, 0.3, 0.6, 0.8, 0.9]
    cleaner = CurveCleaner().fit(X)
    assert_array_equal(cleaner.locate(X)[0, 110:115], [1, 1, 0, 1, 1])
    assert_array_equal(np.isnan(cleaner.transform(X)), np.isnan(X))
