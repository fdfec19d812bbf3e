"""The fence of ``contamination="auto"``: how it moves, and when it warns."""

import warnings

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from sklearn.ensemble import IsolationForest
from sklearn.pipeline import make_pipeline

from functional_depth import DepthOutlierDetector, EnsembleDepth, ResampledDepth
from functional_depth.preprocessing import CurveDerivative
from tests.common import CURVE_DEPTHS, IGNORE_REACH, curves

X = curves(1, n=80).data


@pytest.mark.filterwarnings(IGNORE_REACH)  # the forest
@pytest.mark.parametrize(
    "depth",
    ["auto", "gbd", "neighbor", IsolationForest(n_estimators=9, random_state=0)],
)
def test_sensitivity_moves_the_fence_and_no_score(depth):
    low, usual, high = (
        DepthOutlierDetector(depth, contamination="auto", sensitivity=s).fit(X)
        for s in (0.5, 1, 2)
    )
    assert low.offset_ < usual.offset_ < high.offset_
    assert_array_equal(low.score_samples(X + 1), high.score_samples(X + 1))


def test_sensitivity_with_a_share_warns_and_changes_nothing():
    with pytest.warns(UserWarning, match="sensitivity=2 has no effect.*'auto'"):
        detector = DepthOutlierDetector(sensitivity=2).fit(X)
    assert detector.offset_ == DepthOutlierDetector().fit(X).offset_


@pytest.mark.parametrize("value", [0, -1, np.inf, np.nan, "high", None, True])
def test_a_bad_sensitivity_is_refused(value):
    with pytest.raises(ValueError, match="sensitivity must be a number"):
        DepthOutlierDetector(contamination="auto", sensitivity=value).fit(X)


def spoilt_frame(n_flow, n_speed):
    values = curves(n=300).data.reshape(100, 3, 12)
    values[:n_flow, 2, 5] += 300
    values[n_flow : n_flow + n_speed, 0, 8] -= 300
    columns = pd.MultiIndex.from_product(
        [["speed", "heat", "flow"], range(12)], names=["channel", None]
    )
    return pd.DataFrame(values.reshape(100, -1), columns=columns)


@pytest.mark.parametrize("depth", ["auto", "projection"])
def test_too_many_alarms_warn_with_the_share_and_the_channels(depth):
    detector = DepthOutlierDetector(depth, contamination="auto")
    with pytest.warns(UserWarning, match="'flow' .*'speed' .*sensitivity") as caught:
        labels = detector.fit_predict(spoilt_frame(18, 12))
    assert len(caught) == 1
    assert f"flags {(labels == -1).mean():.0%} of" in str(caught[0].message)


def test_fewer_alarms_or_a_given_share_do_not_warn():
    labels = DepthOutlierDetector(contamination="auto").fit_predict(spoilt_frame(12, 8))
    assert 20 <= (labels == -1).sum() <= 25
    DepthOutlierDetector(contamination=0.4).fit(spoilt_frame(18, 12))


def test_a_subclass_need_not_take_sensitivity():
    class Screen(DepthOutlierDetector):
        def __init__(self, depth="auto", contamination="auto"):
            self.depth, self.contamination = depth, contamination

    expected = DepthOutlierDetector(contamination="auto").fit(X).offset_
    assert Screen().fit(X).offset_ == expected


def test_the_lowest_group_of_copies_is_flagged_though_it_exceeds_the_share():
    data = curves(n=100).data
    data[:15] = -999
    with pytest.warns(UserWarning, match="tie of 15 curves.*All of them"):
        labels = DepthOutlierDetector(contamination=0.05).fit_predict(data)
    assert_array_equal(np.flatnonzero(labels == -1), range(15))


@pytest.mark.parametrize(
    "depth",
    [
        *CURVE_DEPTHS,
        ResampledDepth("cbd", random_state=0),
        IsolationForest(n_estimators=9, random_state=0),
        make_pipeline(CurveDerivative(), EnsembleDepth()),
    ],
    ids=str,
)
def test_fit_warns_exactly_if_a_curve_that_is_far_too_high_would_pass(depth):
    clean = curves(n=60).data
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        detector = DepthOutlierDetector(depth, contamination="auto").fit(clean)
    warned = any("a million times too high" in str(w.message) for w in caught)
    deepest = clean[[detector.depths_.argmax()]]
    assert warned == (detector.predict(deepest + 1e6)[0] == 1)
