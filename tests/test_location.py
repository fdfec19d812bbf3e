import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline

import functional_depth as fd
from functional_depth import DepthTrimmedMean
from tests.common import curves, depths_of

LEVELS = np.arange(5.0)[:, None] * np.ones(2)


def error(model, sample):
    return np.mean((model.location_ - sample.mean) ** 2)


def test_floating_point_does_not_change_the_count():
    model = DepthTrimmedMean(trim_fraction=0.29).fit(curves(n=100).data)
    assert model.support_.sum() == 71


def test_curves_tied_at_the_cut_share_the_places():
    model = DepthTrimmedMean("gbd").fit(LEVELS)
    assert_array_equal(model.weights_, [0.5, 1, 1, 1, 0.5])
    assert model.support_.all()
    assert_array_equal(model.location_, [2, 2])
    assert_array_equal(DepthTrimmedMean("gbd").fit(LEVELS[:4]).median_, [1.5, 1.5])


@pytest.mark.parametrize("n_rounds", [6, 1000])
def test_rounds_go_down_to_one_curve_at_a_time(n_rounds):
    X, rows = curves(1).data, list(range(30))
    for _ in range(6):
        del rows[depths_of("spatial", X[rows]).argmin()]
    model = DepthTrimmedMean("spatial", n_rounds=n_rounds).fit(X)
    assert np.flatnonzero(model.support_).tolist() == rows


def test_rounds_keep_the_total_weight_among_ties():
    model = DepthTrimmedMean("bd", trim_fraction=0.4, n_rounds=5).fit(curves(1).data)
    assert_allclose(model.weights_.sum(), 18)


def test_transform_inverse_and_score():
    model = DepthTrimmedMean("gbd").fit(LEVELS)
    assert_array_equal(model.transform(LEVELS), LEVELS - 2)
    assert_array_equal(model.inverse_transform(LEVELS - 2), LEVELS)
    assert_allclose(model.score([[2, 2], [3, 9]]), -2.5)


@pytest.mark.parametrize("depth", ["gbd", "fm"])
def test_gaps_are_divided_by_the_weight_observed(depth):
    X = [[1, 2, 3], [np.nan, 2, 3], [1, 2, np.nan]]
    model = DepthTrimmedMean(depth, trim_fraction=0).fit(X)
    assert_array_equal(model.location_, [1, 2, 3])
    assert model.score(X) == 0


@pytest.mark.parametrize("scale", [1e300, 1e-300])
def test_units(scale):
    X = curves(1).data
    plain, scaled = DepthTrimmedMean().fit(X), DepthTrimmedMean().fit(X * scale)
    assert_allclose(scaled.location_ / scale, plain.location_)
    assert_allclose(scaled.score(X * scale) / scale, plain.score(X))


def test_grid_search_needs_no_labels():
    sample = curves(1, 150, 30)
    grid = {"depth": ["bd", "gbd", "gbd_o"], "trim_fraction": [0, 0.05, 0.2, 0.3]}
    search = GridSearchCV(DepthTrimmedMean(), grid).fit(sample.data)
    assert error(search.best_estimator_, sample) < 0.1
    assert error(DepthTrimmedMean(trim_fraction=0).fit(sample.data), sample) > 1


def test_nested_parameters_and_pandas_output():
    frame = pd.DataFrame(curves().data).add_prefix("t").set_axis(range(100, 130))
    pipeline = make_pipeline(DepthTrimmedMean(fd.BandDepth())).set_output(
        transform="pandas"
    )
    pipeline.set_params(depthtrimmedmean__depth__max_band_size=3)
    result = pipeline.fit_transform(frame)
    assert_array_equal(pipeline[0].depths_, depths_of("bd3", frame))
    pd.testing.assert_frame_equal(result, frame - pipeline[0].location_)
