"""A curve with gaps is compared with the sample only where it is observed."""

import numpy as np
from numpy.testing import assert_array_equal

from functional_depth import DepthOutlierDetector
from tests.corruptions import T, traces


def test_a_sound_curve_that_has_just_begun_is_not_called_rough():
    X = traces(np.random.default_rng(0), 120)
    why = DepthOutlierDetector().fit(X[:100]).explain(np.where(T < 20, X[100:], np.nan))
    assert (why.reason == "rougher than usual").mean() <= 0.1


def test_the_batch_changes_no_reason_where_the_sample_agrees_exactly():
    X = np.random.default_rng(0).normal(size=(40, 20))
    X[:, :10] = 0
    unfinished = np.full((1, 20), np.nan)
    unfinished[0, :10] = np.random.default_rng(1).normal(0.5, 0.1, 10)
    detector = DepthOutlierDetector().fit(X)
    in_batch = detector.explain(np.vstack([unfinished, X[:9]]))
    assert_array_equal(in_batch.reason[:1], detector.explain(unfinished).reason)
