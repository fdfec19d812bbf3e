"""A new curve with no reading at all does not stop its batch."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from sklearn.base import is_outlier_detector
from sklearn.pipeline import make_pipeline

import functional_depth as fd
from functional_depth._base import CurveTransformer
from functional_depth.preprocessing import CurveAligner, CurveCleaner, CurveInterpolator
from tests.common import all_estimators, curves, name_of

X = curves(n=44).data
NEW = np.insert(X[40:], [0, 2], np.nan, axis=0)
IS_EMPTY = np.isnan(NEW[:, 0])
DETECTORS = list(filter(is_outlier_detector, all_estimators()))
TRANSFORMERS = [e for e in all_estimators() if isinstance(e, CurveTransformer)]


@pytest.mark.parametrize(
    "detector", [*DETECTORS, fd.DepthOutlierDetector("spatial")], ids=name_of
)
def test_every_detector_flags_it_and_judges_the_rest_as_before(detector):
    detector.fit(X[:40])
    scores = detector.score_samples(NEW)
    assert np.isfinite(scores).all()
    assert_array_equal(scores[~IS_EMPTY], detector.score_samples(X[40:]))
    assert_array_equal(scores[IS_EMPTY], detector.score_samples(NEW[IS_EMPTY]))
    assert detector.predict(NEW[IS_EMPTY]).tolist() == [-1, -1]
    if hasattr(detector, "explain"):
        why = detector.explain(NEW)
        reasons = why.reason if "reason" in why else why.kind
        assert_array_equal(reasons == "no readings", IS_EMPTY)
        assert_array_equal(why.is_outlier, detector.predict(NEW) == -1)


@pytest.mark.parametrize("transformer", TRANSFORMERS, ids=name_of)
def test_every_transformer_hands_it_on(transformer):
    output = transformer.fit(X[:40]).transform(NEW)
    assert np.isnan(output[IS_EMPTY]).all()
    assert_array_equal(output[~IS_EMPTY], transformer.transform(X[40:]))
    assert_array_equal(transformer.transform(NEW[IS_EMPTY]), output[IS_EMPTY])


def test_its_row_of_the_table():
    detector = fd.DepthOutlierDetector().fit(X[:40])
    row = detector.explain(NEW[:1]).to_frame().iloc[0]
    assert row.dropna().drop("score").to_dict() == {
        "is_outlier": True,
        "p_value": 1 / 41,
        "reason": "no readings",
        "seen": 0,
    }


def test_a_context_channel_is_no_reading():
    cube = np.stack([X + 9 * X[::-1], X[::-1]], axis=1)
    detector = fd.DepthOutlierDetector(context=1).fit(cube[:40])
    cube[41, 0] = cube[42] = np.nan
    why = detector.explain(cube[40:])
    assert (why.reason == "no readings").tolist() == [False, True, True, False]
    assert_array_equal(why.expected[1], cube[41])
    assert detector.predict(cube[41:43]).tolist() == [-1, -1]


@pytest.mark.parametrize("empty", [[], pd.DataFrame({"a": [np.nan], "b": [np.nan]})])
@pytest.mark.parametrize(
    "steps", [(CurveInterpolator(duration=True),), (CurveAligner(), CurveCleaner())]
)
def test_a_monitor_learns_nothing_from_it(steps, empty):
    runs = [pd.DataFrame({"a": x, "b": x[::-1]})[: 10 + k % 3] for k, x in enumerate(X)]
    monitor = fd.DepthMonitor(make_pipeline(*steps, fd.DepthOutlierDetector()))
    before = monitor.fit(runs[:40], np.r_[-1, np.zeros(39)]).score_samples(runs[40:])
    monitor.partial_fit([empty] * 8 + runs[:1]).partial_fit([empty, runs[1]], [1, None])
    assert_array_equal(monitor.score_samples(runs[40:]), before)
    table = fd.explain(monitor, {"dead": empty, "live": runs[40]}).to_frame()
    assert table["reason"]["dead"] == "no readings"
    assert table["seen"].tolist() == [0, 1]
