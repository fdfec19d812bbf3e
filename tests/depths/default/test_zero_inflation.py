"""Scores where most curves agree exactly."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from functional_depth import DepthOutlierDetector
from functional_depth.depths.default._zero_inflation import ZeroInflation
from tests.corruptions import traces


@given(st.integers(0, 999), st.integers(20, 40), st.integers(0, 4))
def test_agreement_scores_a_curve_without_itself(seed, n, n_departing):
    logs = np.full((n, 1), -30.0)
    logs[:n_departing, 0] = np.random.default_rng(seed).integers(0, 4, n_departing)
    bounds, blank = (np.array([-29.0]), np.array([2.0])), np.zeros((n, 1))
    found = ZeroInflation(logs, *bounds).held_out(blank, logs)
    for i in range(n):
        without = ZeroInflation(np.delete(logs, i, 0), *bounds)
        assert_allclose(found[i], without.rescore(blank, logs)[i])
    assert_array_equal(found[:, 0] < 0, np.arange(n) < n_departing)


def margins_of_settings(settings):
    """Screen flat curves at these levels. A negative margin is an alarm."""
    X = np.repeat(settings[:, None], 72, axis=1)
    return DepthOutlierDetector(contamination="auto").fit(X).decision_function(X)


def test_large_departures_are_found_though_they_outnumber_the_small_ones():
    settings = np.repeat([100.0, 200.0], 50)
    settings[:6] += np.linspace(0.05, 0.15, 6)
    settings[6:14] += np.linspace(15, 45, 8)
    flagged = margins_of_settings(settings) < 0
    assert_array_equal(np.flatnonzero(flagged), range(6, 14))


def test_a_setting_far_beyond_the_usual_two_is_found_among_many_wrong_ones():
    settings = np.tile([100.0, 110.0], 50)
    settings[:15] = np.linspace(112, 200, 15)
    flagged = margins_of_settings(settings) < 0
    assert flagged[settings > 180].all()
    assert not flagged[15:].any()


def test_two_curves_that_differ_are_no_sample_that_mostly_agrees(rng):
    X = traces(rng, 2)
    detector = DepthOutlierDetector(contamination="auto").fit(X)
    assert_array_equal(detector.predict(X), 1)
    assert_array_equal(detector.predict(X + 1), -1)
