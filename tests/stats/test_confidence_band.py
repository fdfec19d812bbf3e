"""The bootstrap band around the trimmed mean."""

import numpy as np
from numpy.testing import assert_array_equal

import functional_depth as fd
from functional_depth import stats
from tests.common import curves
from tests.stats.groups import X


def test_the_band_surrounds_the_trimmed_mean_and_grows_with_the_level():
    narrow, wide = (
        stats.trimmed_mean_band(
            X, confidence_level=level, n_resamples=99, random_state=0
        )
        for level in (0.5, 0.95)
    )
    assert_array_equal(wide.location, fd.DepthTrimmedMean().fit(X).location_)
    edges = [wide.lower, narrow.lower, wide.location, narrow.upper, wide.upper]
    assert (np.diff(edges, axis=0) > 0).all()


def test_the_band_covers():
    covered = []
    for seed in range(60):
        sample = curves(n=60, seed=seed)
        band = stats.trimmed_mean_band(
            sample.data, depth="gbd", n_resamples=59, random_state=1
        )
        covered.append(((band.lower < sample.mean) & (sample.mean < band.upper)).all())
    assert np.mean(covered) >= 0.86  # three standard errors below 95%


def test_the_band_closes_where_all_curves_agree():
    band = stats.trimmed_mean_band(X - X[:, :1], n_resamples=19, random_state=0)
    assert band.lower[0] == band.upper[0] == 0
