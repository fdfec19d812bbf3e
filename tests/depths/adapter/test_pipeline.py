"""A pipeline as a depth."""

import numpy as np
import pandas as pd
import pytest
from numpy import nan
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.base import clone
from sklearn.decomposition import PCA
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.preprocessing import StandardScaler

import functional_depth as fd
from functional_depth.preprocessing import CurveInterpolator
from tests.common import IGNORE_TIES, depths_of, output_of
from tests.depths.adapter.meta_estimators import LABELS, NEW, X, each_user, with_depth
from tests.validation.layouts import TABLE

pytestmark = pytest.mark.filterwarnings(IGNORE_TIES)


@pytest.mark.parametrize(
    "depth",
    [
        make_pipeline(PCA(3), fd.NeighborDepth(n_neighbors=1)),
        make_pipeline(PCA(2), fd.SimplicialDepth()),
        make_pipeline(StandardScaler(), make_pipeline(PCA(3), fd.ModalDepth())),
    ],
)
def test_a_pipeline_that_learns_flags_the_stated_share(depth):
    detector = fd.DepthOutlierDetector(depth)
    assert_array_equal(detector.fit_predict(X), detector.predict(X))
    assert 0.04 < (detector.predict(NEW) == -1).mean() < 0.16
    assert isinstance(detector.depth_, Pipeline)
    assert_allclose(
        detector.depth_.score_samples(NEW), detector.score_samples(NEW), atol=1e-9
    )


def test_simplicial_depth_after_pca_is_not_negative():
    depth = make_pipeline(PCA(2), fd.SimplicialDepth())
    # Only the detector's tie-break goes below zero.
    assert fd.DepthOutlierDetector(depth).fit(X).depths_.min() >= -1e-12


@each_user
@pytest.mark.parametrize("idle", ["passthrough", None])
def test_idle_steps_change_nothing(user, idle):
    holed, grid = X.copy(), np.arange(30) ** 2
    holed[::7, 3] = np.nan
    pipeline = Pipeline([("first", idle), ("depth", fd.GeneralizedBandDepth())])
    found, expected = (
        output_of(with_depth(user, depth).fit(holed, LABELS), holed)
        for depth in (pipeline, "gbd")
    )
    assert_array_equal(found, expected)
    assert_array_equal(
        *(depths_of(fd.EnsembleDepth([d]), X, grid=grid) for d in (pipeline, "gbd"))
    )


@pytest.mark.parametrize(
    "wrap", [lambda d: d, lambda d: fd.ResampledDepth(d, n_splits=1)]
)
def test_the_clock_reaches_an_interpolator_inside_the_depth(wrap):
    frame = pd.DataFrame(np.where(TABLE > 3, nan, TABLE), columns=np.arange(1, 13) ** 2)
    pipeline = make_pipeline(CurveInterpolator(n_points=9), fd.SpatialDepth())
    found = fd.DepthTrimmedMean(wrap(pipeline)).fit(frame).depths_
    assert_allclose(found, clone(pipeline).fit(frame).score_samples(frame))
    assert pipeline[0].grid_points is None
