"""Any estimator is a safe depth."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.base import clone
from sklearn.decomposition import PCA
from sklearn.ensemble import IsolationForest
from sklearn.frozen import FrozenEstimator
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.preprocessing import StandardScaler

import functional_depth as fd
from functional_depth import stats
from tests.common import IGNORE_TIES, curves, depths_of, name_of, output_of

pytestmark = pytest.mark.filterwarnings(IGNORE_TIES)
X, NEW = np.split(curves(n=1200, n_points=30).data, [200])
LABELS = np.arange(200) % 2
USERS = [
    fd.DepthClassifier(),
    fd.DepthClustering(n_init=1, random_state=0),
    fd.DepthOutlierDetector(),
    fd.DepthTransformer(),
    fd.DepthTrimmedMean(n_rounds=2),
    fd.FunctionalBoxplot(),
    fd.ResampledDepth(random_state=0),
]
each_user = pytest.mark.parametrize("user", USERS, ids=name_of)


class Vandal:
    """No scikit-learn estimator: it keeps what it is given, and overwrites it."""

    def fit(self, X):
        self.center = np.median(X, axis=0)
        X[:] = 0

    def score_samples(self, X):
        X -= self.center
        return -np.abs(X).mean(axis=1)


def with_depth(user, depth):
    return clone(user).set_params(depth=depth)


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
    "depth",
    [
        "gbd_i",
        fd.EnsembleDepth(["gbd", fd.ResampledDepth("gbd_i", n_splits=2)]),
        make_pipeline(StandardScaler(), fd.ConsecutiveInsideDepth()),
    ],
)
@pytest.mark.parametrize("job", ["band", "test"])
def test_the_limit_counts_the_whole_job(depth, job):
    sample, options = NEW[:600], {"depth": depth, "n_resamples": 10**8}
    function, samples = {
        "band": (stats.trimmed_mean_band, [sample]),
        "test": (stats.depth_rank_test, np.split(sample, 2)),
    }[job]
    with pytest.raises(ValueError, match=r"resamples.*max_core_hours.*n_resamples"):
        function(*samples, **options)


def test_thinning_cannot_lock_onto_a_pattern():
    sample = np.random.default_rng(0).normal(0, 0.1, (1000, 5))
    sample[:, 0] = np.arange(1000) / 1000
    sample[1::2, 1:] += 50
    depths = depths_of("neighbor", sample)
    assert abs(depths[::2].mean() - depths[1::2].mean()) < 0.1
    assert_allclose(depths_of("neighbor", 8 * sample[::-1])[::-1], depths - np.log(8))


@pytest.mark.parametrize("depth", ["neighbor", "auto", "gbd", "modal"])
def test_a_class_of_one_curve_cannot_leak_its_label(depth):
    with pytest.raises(ValueError, match=r"[Cc]lass"):
        fd.DepthTransformer(depth).fit(X, np.arange(200) == 0)
