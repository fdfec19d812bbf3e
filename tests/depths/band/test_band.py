"""The band depth."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import functional_depth as fd
from tests import naive
from tests.common import depths_of, held_out_of


def test_band_depth_is_not_the_rank_formula():
    assert depths_of("bd", [[0, 2], [1, 1], [2, 0], [3, 3]])[1] == 4 / 6


@given(st.integers(0, 999), st.integers(3, 12), st.integers(129, 200), st.booleans())
def test_bd_of_long_curves_that_nearly_all_touch(seed, n, n_points, held_out):
    rng = np.random.default_rng(seed)
    X = 1.0 * rng.integers(0, 4, (n, 1)) + (rng.random((n, n_points)) < 0.02)
    X[1], X[:, :70] = X[0], X[:, :70] * (seed % 2)
    depth, w = fd.BandDepth().fit(X), np.full(n_points, 1 / n_points)
    depth._touching_share = 1.0
    found = held_out_of(depth, X) if held_out else depth.score_samples(X)
    samples = (np.delete(X, i, 0) if held_out else X for i in range(n))
    assert_allclose(found, [naive.bd(x, S, w) for x, S in zip(X, samples, strict=True)])
