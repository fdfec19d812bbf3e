"""Any estimator is a safe depth."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn import config_context
from sklearn.ensemble import IsolationForest
from sklearn.frozen import FrozenEstimator
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import functional_depth as fd
from functional_depth import stats
from functional_depth.preprocessing import CurveDerivative
from tests.common import IGNORE_TIES, depths_of, output_of
from tests.depths.adapter.meta_estimators import LABELS, NEW, X, each_user, with_depth

pytestmark = pytest.mark.filterwarnings(IGNORE_TIES)


class Vandal:
    """No scikit-learn estimator: it keeps what it is given, and overwrites it."""

    def fit(self, X):
        self.center = np.median(X, axis=0)
        X[:] = 0

    def score_samples(self, X):
        X -= self.center
        return -np.abs(X).mean(axis=1)


@each_user
@pytest.mark.parametrize(
    "depth", [make_pipeline(StandardScaler(copy=False), fd.ModalDepth()), Vandal()]
)
def test_no_depth_can_change_the_callers_array(user, depth):
    data = X.copy()
    fitted = with_depth(user, depth).fit(data, LABELS)
    assert_array_equal(output_of(fitted, data), output_of(fitted, data))
    stats.depth_rank_test(data[:20], data[20:40], depth=depth, n_resamples=3)
    stats.trimmed_mean_band(data, depth=depth, n_resamples=3)
    fd.plotting.DepthDisplay.from_estimator(depth, data)
    fd.EnsembleDepth([depth]).fit(data).score_samples(data)
    assert_array_equal(data, X)


@pytest.mark.parametrize("kind", [fd.BandDepth, fd.EnsembleDepth, IsolationForest])
def test_a_frozen_depth_keeps_its_reference(kind):
    fitted = kind().fit(X)
    frozen, sample = FrozenEstimator(fitted), NEW[:50]
    expected = fitted.score_samples(sample)
    for user in fd.DepthOutlierDetector, fd.DepthTrimmedMean, fd.FunctionalBoxplot:
        assert_allclose(user(frozen).fit(sample).depths_, expected, atol=1e-10)
    assert_allclose(depths_of(fd.ResampledDepth(frozen), sample), expected)
    assert_array_equal(fitted.score_samples(sample), expected)


@pytest.mark.filterwarnings("ignore:X does not have valid feature names")
@pytest.mark.parametrize(
    "depth", [IsolationForest(), make_pipeline(StandardScaler(), fd.ModalDepth())]
)
def test_the_order_of_columns_is_checked_for_a_frozen_foreign_depth(depth):
    frame = pd.DataFrame(X).add_prefix("t")
    frozen = FrozenEstimator(depth.fit(frame))
    fd.DepthTrimmedMean(frozen).fit(frame)
    with pytest.warns(UserWarning, match="in another order"):
        fd.DepthTrimmedMean(frozen).fit(frame.iloc[:, ::-1])


@pytest.mark.parametrize("shape", [(40, -1), (40, 2, -1)])
@pytest.mark.parametrize("step", [CurveDerivative(), StandardScaler()])
def test_a_pipeline_as_depth_ignores_polars_output(step, shape):
    sample = X[:40].reshape(shape)
    depth = make_pipeline(step, IsolationForest(n_estimators=9, random_state=0))
    expected = fd.DepthOutlierDetector(depth).fit(sample).score_samples(sample + 1)
    with config_context(transform_output="polars"):
        found = fd.DepthOutlierDetector(depth).fit(sample).score_samples(sample + 1)
    assert_allclose(found, expected)
