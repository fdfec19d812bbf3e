"""Scores where most curves agree exactly."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from functional_depth.depths.default._zero_inflation import ZeroInflation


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
