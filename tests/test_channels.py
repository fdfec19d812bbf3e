"""Curves with several channels, through the whole package."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.base import clone
from sklearn.ensemble import IsolationForest
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.utils import get_tags

import functional_depth as fd
from functional_depth import plotting, preprocessing, stats
from functional_depth._base import Preprocessor
from functional_depth.depths.adapter import make_depth
from tests import naive
from tests.channels import X, on_one_scale, with_channels
from tests.common import (
    CURVE_DEPTHS,
    IGNORE_TIES,
    PAPER_DEPTHS,
    all_estimators,
    depths_of,
    labels_for,
    name_of,
    output_of,
)

pytestmark = pytest.mark.filterwarnings(IGNORE_TIES)
LABELS = np.arange(30) % 2
NAMES = ["x", "y", "z"]
ARRAY = xr.DataArray(X, {"channel": NAMES}, ("trial", "channel", "time"))
LONG = ARRAY.to_dataset("channel").to_dataframe().reset_index()
FRAME = preprocessing.curves_from_long(LONG, curve="trial", time="time", value=NAMES)
REFUSING = fd.MUOD, fd.Outliergram
TAKING = [
    estimator
    for estimator in all_estimators()
    if not isinstance(estimator, (*REFUSING, fd.SimplicialDepth))
]
each_estimator = pytest.mark.parametrize("estimator", TAKING, ids=name_of)


def result(estimator, data):
    return output_of(clone(estimator).fit(data, labels_for(estimator, 30)), data)


@pytest.mark.parametrize("estimator", all_estimators(), ids=name_of)
def test_one_channel_is_a_table(estimator):
    table = X[:, 0, :5]
    expected = result(estimator, table)
    for form in table[:, None], table[:, :, None]:
        assert_array_equal(result(estimator, form), expected)


@each_estimator
def test_every_container_is_turned_the_right_way(estimator):
    assert get_tags(estimator).input_tags.three_d_array
    grid = SimpleNamespace(data_matrix=X.transpose(0, 2, 1), grid_points=(range(8),))
    expected = result(estimator, X)
    for form in X.tolist(), grid, ARRAY.transpose("time", "trial", "channel"), FRAME:
        assert_allclose(result(estimator, form), expected, atol=1e-12)


@each_estimator
def test_a_wrong_number_of_channels(estimator):
    y = labels_for(estimator, 30)
    fitted = clone(estimator).fit(X, y)
    for wrong in X[:, :2], X[:, 0]:
        with pytest.raises(ValueError, match=r"channel\(s\), but .* has 3"):
            output_of(fitted, wrong)
    with pytest.raises(ValueError, match="another order"):
        output_of(fitted.fit(ARRAY, y), ARRAY[:, ::-1])


RANKING = [e for e in TAKING if not hasattr(e, "inverse_transform")]
RANKING = [e for e in RANKING if name_of(e) not in preprocessing.__all__]


@pytest.mark.parametrize(
    "estimator",
    [*RANKING, fd.DepthOutlierDetector(IsolationForest(random_state=0))],
    ids=name_of,
)
def test_units_and_offsets_of_a_channel_do_not_matter(estimator):
    other = X * [[1e6], [1], [1e-4]] + [[0], [300], [-1]]
    assert_allclose(result(estimator, other), result(estimator, X), atol=1e-6)


@pytest.mark.parametrize("depth", [*CURVE_DEPTHS, fd.IntegratedDepth()])
def test_a_constant_channel_does_no_harm(depth):
    padded = np.concatenate([X, np.full((30, 1, 8), 0.1)], axis=1)
    found, expected = depths_of(depth, padded), depths_of(depth, X)
    assert np.corrcoef(found, expected)[0, 1] > (0.8 if depth == "projection" else 0.99)


@pytest.mark.parametrize(
    "name", [*PAPER_DEPTHS, "fm", "half_region", "extremal", "tvd"]
)
def test_depths_from_ranks_are_means_over_channels(name):
    tied, grid = X.round(), np.arange(8) ** 2
    each = [depths_of(name, tied[:20, c], tied[:, c], grid) for c in range(3)]
    assert_allclose(depths_of(name, tied[:20], tied, grid), np.mean(each, axis=0))


@pytest.mark.parametrize("name", ["spatial", "linf"])
def test_depths_from_distances_take_channels_together(name):
    table, w = on_one_scale(X).reshape(30, -1), np.full(24, 1 / 24)
    expected = [getattr(naive, name)(x, table, w) for x in table]
    assert_allclose(depths_of(name, X), expected)


def test_a_subclass_gets_one_channel_at_a_time():
    class Own(fd.BaseDepth):
        def _score(self, X):
            assert X.ndim == self.reference_.ndim == 2
            return -np.abs(X - self.reference_.mean(axis=0)).mean(axis=1)

    assert_allclose(depths_of(Own(), X), -np.abs(X - X.mean(axis=0)).mean(axis=(1, 2)))


@pytest.mark.parametrize("kind", REFUSING)
def test_a_method_without_a_form_for_channels_says_so(kind):
    assert not get_tags(kind()).input_tags.three_d_array
    with pytest.raises(ValueError, match="does not take several channels"):
        kind().fit(X)


def test_channels_in_the_last_axis_warn():
    with pytest.warns(UserWarning, match=r"transpose\(0, 2, 1\)"):
        fd.GeneralizedBandDepth().fit(with_channels(10, 40, 3))


@pytest.mark.parametrize("name", ["auto", "gbd", "fm"])
def test_gaps_may_differ_between_channels(name):
    holed = np.where(np.random.default_rng(0).random(X.shape) < 0.2, np.nan, X)
    holed[1, 2], holed[0] = np.nan, holed[0] + 20
    depths = make_depth(name).fit(holed).score_samples(holed)
    assert np.isfinite(depths).all()
    assert depths.argmin() == 0


@pytest.mark.parametrize(
    "step", [e for e in TAKING if isinstance(e, Preprocessor)], ids=name_of
)
def test_preprocessors_take_each_channel_by_itself(step):
    each = np.stack([result(step, X[:, c]) for c in range(3)], axis=1)
    assert_allclose(result(step, X), each, atol=1e-12)


def test_summaries_are_shaped_like_a_curve():
    mean = fd.DepthTrimmedMean().fit(X)
    assert_allclose(mean.location_, X[mean.support_].mean(axis=0))
    assert_allclose(mean.inverse_transform(mean.transform(X)), X)
    band = stats.trimmed_mean_band(X, n_resamples=19, random_state=0)
    assert ((band.lower < mean.location_) & (mean.location_ < band.upper)).all()
    assert fd.FunctionalBoxplot().fit(X).fences_.shape == (2, 3, 8)


def test_groups_that_differ_in_channels_with_small_units():
    data = (X + 8 * LABELS[:, None, None] * [[0], [1], [1]]) * [[1e4], [1], [0.01]]
    labels = fd.DepthClustering(n_clusters=2, random_state=0).fit_predict(data)
    assert len(set(zip(labels, LABELS, strict=True))) == 2
    for test in stats.depth_rank_test, stats.depth_location_test:
        assert test(data[::2], data[1::2], n_resamples=99, random_state=0).pvalue < 0.05
    pipeline = make_pipeline(preprocessing.CurveInterpolator(), fd.DepthClassifier())
    search = GridSearchCV(pipeline, {"depthclassifier__depth": ["gbd", "modal"]}, cv=3)
    assert search.fit(data, LABELS).best_score_ > 0.9


def test_names_survive_a_pipeline_of_frames():
    steps = preprocessing.CurveInterpolator(), fd.DepthOutlierDetector()
    pipeline = make_pipeline(*steps).set_output(transform="pandas").fit(FRAME)
    filled = pipeline[0].transform(FRAME)
    assert isinstance(filled, pd.DataFrame)
    assert pipeline[-1].explain(filled).channel_names.tolist() == NAMES


@pytest.mark.parametrize(
    ("display", "estimator"),
    [
        (plotting.DepthDisplay, "gbd"),
        (plotting.OutlierDisplay, fd.DepthOutlierDetector()),
        (plotting.FunctionalBoxplotDisplay, fd.FunctionalBoxplot()),
        (plotting.PredictionBandDisplay, fd.PredictionBand(random_state=0)),
    ],
)
def test_displays_have_a_panel_for_each_channel_that_matters(display, estimator):
    shown = display.from_estimator(estimator, FRAME)
    assert [ax.get_ylabel() for ax in shown.axes_] == NAMES
    many = with_channels(60, 15)
    many[:2, 13] += 40
    shown = display.from_estimator(estimator, many)
    shown.figure_.canvas.draw()
    assert len(shown.axes_) == 6
    assert 13 in shown.channels_
