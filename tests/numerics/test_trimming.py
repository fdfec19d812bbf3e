"""Selecting curves by their depths."""

import numpy as np
import pytest
from numpy import nan
from numpy.testing import assert_array_equal

import functional_depth as fd
from tests.common import curves


@pytest.mark.parametrize("kind", [fd.FunctionalBoxplot, fd.DepthTrimmedMean])
def test_the_next_deepest_curve_fills_a_hole_in_the_median(kind):
    X = curves(n=60).data
    X[np.random.default_rng(0).random(X.shape) < 0.3] = nan
    model = kind("gbd").fit(X)
    ranked = X[np.argsort(-model.depths_)]
    assert np.isnan(ranked[0]).any()
    assert_array_equal(model.median_, [c[~np.isnan(c)][0] for c in ranked.T])
