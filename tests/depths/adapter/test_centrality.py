"""The median is central, also under the default depth, which is a density."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from sklearn.frozen import FrozenEstimator
from sklearn.pipeline import make_pipeline

import functional_depth as fd
from functional_depth.preprocessing import FourierSmoother
from tests.common import curves, depths_of


def crowded_at_the_edge():
    X = curves(n=60).data
    X[:15] = 0.05 * X[:15] + X.min(axis=0)
    return X


X = crowded_at_the_edge()


@pytest.mark.parametrize(
    "depth",
    [
        "auto",
        fd.ResampledDepth("auto", n_splits=2, random_state=0),
        make_pipeline(FourierSmoother(n_basis=5), fd.EnsembleDepth()),
        FrozenEstimator(fd.EnsembleDepth().fit(X)),
    ],
)
def test_the_median_is_the_kept_curve_that_is_deepest_by_gbd(depth):
    model = fd.DepthTrimmedMean(depth).fit(X)
    assert model.depths_.argmax() < 15
    row = np.where(model.support_, depths_of("gbd", X), 0).argmax()
    assert row >= 15
    assert_array_equal(model.median_, X[row])


def test_a_central_curve_with_a_spike_is_not_the_median():
    spiked = curves(n=60, n_points=50).data
    spiked[0] = np.median(spiked, axis=0) + 50 * (np.arange(50) == 3)
    assert depths_of("gbd", spiked).argmax() == 0
    assert fd.DepthTrimmedMean().fit(spiked).median_.max() < 20


def test_the_median_follows_the_grid_of_the_depth():
    grid = 4.0 ** np.arange(12)
    model = fd.DepthTrimmedMean(fd.EnsembleDepth(grid_points=grid)).fit(X)
    row = np.where(model.support_, depths_of("gbd", X, grid=grid), 0).argmax()
    assert_array_equal(model.median_, X[row])


@pytest.mark.parametrize("with_gaps", [False, True])
def test_pictures_the_boxplot_and_clusters_agree(with_gaps, rng):
    sample = np.where(with_gaps & (rng.random(X.shape) < 0.1), np.nan, X)
    model = fd.DepthTrimmedMean().fit(sample)
    assert_array_equal(fd.FunctionalBoxplot("auto").fit(sample).median_, model.median_)
    for estimator in "auto", model, model.depth_:
        ax = fd.plotting.DepthDisplay.from_estimator(estimator, sample).ax_
        (line,) = (line for line in ax.lines if line.get_label() == "deepest")
        assert_array_equal(line.get_ydata(), model.median_)
    clustering = fd.DepthClustering(n_clusters=1, center="deepest", trim_fraction=0)
    untrimmed = fd.DepthTrimmedMean(trim_fraction=0).fit(sample)
    assert_array_equal(clustering.fit(sample).cluster_centers_[0], untrimmed.median_)


def test_the_boxplot_does_not_flag_its_own_median():
    for seed in range(100):  # of ten curves, GBD seldom prefers one beyond the fences
        walks = np.random.default_rng(seed).normal(size=(10, 30)).cumsum(axis=1)
        boxplot = fd.FunctionalBoxplot("auto").fit(walks)
        assert boxplot.predict([boxplot.median_])[0] == 1
