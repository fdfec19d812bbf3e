"""Filling gaps, and putting curves on one grid."""

import numpy as np
import pandas as pd
import pytest
from numpy import nan
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.pipeline import make_pipeline

import functional_depth as fd
from functional_depth.preprocessing import CurveInterpolator

DAYS = pd.to_datetime(["2024-01-01", "2024-01-02", "2024-01-05"])


def test_ends():
    X = [[nan, 1, nan, 3, nan]]
    assert_array_equal(CurveInterpolator().fit_transform(X), [[1, 1, 2, 3, 3]])
    assert_array_equal(
        CurveInterpolator(ends="nan").fit_transform(X), [[nan, 1, 2, 3, nan]]
    )


@pytest.mark.parametrize("clock", [[0, 1, 4], [9, 8, 5], DAYS, DAYS - DAYS[0]])
def test_gaps_are_filled_by_the_clock(clock):
    X = [[0, nan, 8]]
    assert_allclose(CurveInterpolator(grid_points=clock).fit_transform(X), [[0, 2, 8]])
    assert_allclose(
        CurveInterpolator().fit_transform(pd.DataFrame(X, columns=clock)), [[0, 2, 8]]
    )


def test_curves_on_their_own_clocks():
    pairs = [([0, 4], [0, 8]), ([3, 1], [1, 3])]
    expected = [[0, 2, 4, 6, 8], [3, 3, 2, 1, 1]]
    model = CurveInterpolator(n_points=5).fit(pairs)
    assert_array_equal(model.grid_points_, range(5))
    assert_array_equal(model.transform(pairs), expected)
    dated = [pd.Series(v, DAYS[0] + pd.to_timedelta(t, unit="D")) for t, v in pairs]
    assert_allclose(model.fit_transform(dated), expected)
    assert model.grid_points_[2] == np.datetime64("2024-01-03")
    with pytest.raises(ValueError, match="one kind of clock"):
        model.transform(pairs)


def test_new_curves_go_onto_the_grid_learned_in_fit():
    model = CurveInterpolator().fit(pd.DataFrame([[0, 0, 0]], columns=[0, 1, 4]))
    assert_array_equal(
        model.transform(pd.DataFrame([[0, 8]], columns=[0, 8])), [[0, 1, 4]]
    )
    assert_array_equal(model.transform([[0, 5, 6]]), [[0, 5, 6]])
    with pytest.raises(ValueError, match="wholly outside"):
        model.transform(pd.DataFrame([[0, 8]], columns=[10, 11]))


@pytest.mark.parametrize(
    ("X", "message"),
    [
        ([[1, 2, 3], [nan, nan]], "row 1.*all missing"),
        ([[1, 2, 3], []], "row 1.*empty"),
        ([[1, 2, 3], [1, np.inf]], "infinity"),
        ([([0, 0], [1, 2])], "repeats"),
        ([([0, 1], [1, 2]), [1, 2, 3]], "kinds of clock"),
    ],
)
def test_bad_lists(X, message):
    with pytest.raises(ValueError, match=message):
        CurveInterpolator().fit(X)


def test_ragged_curves_through_a_pipeline():
    ragged = [np.linspace(0, 1, 5 + i) + i / 20 for i in range(12)] + [[0, 9, 0]]
    pipeline = make_pipeline(
        CurveInterpolator(), fd.DepthOutlierDetector(contamination=0.08)
    )
    assert np.flatnonzero(pipeline.fit_predict(ragged) == -1).tolist() == [12]
    assert pipeline.predict([[0, 8, 9, 0]]) == -1
