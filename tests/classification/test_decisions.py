"""The classifier's decision function, and the classifier that it trains on depths."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn import config_context
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import roc_auc_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

from functional_depth import DepthClassifier
from tests.common import curves, depths_of

NOISE = curves(n=160).data


@pytest.mark.parametrize("n_classes", [2, 4])
@pytest.mark.parametrize(
    "model",
    [
        DepthClassifier(),
        DepthClassifier("auto"),
        DepthClassifier("bd"),
        DepthClassifier("gbd", class_weight={0: 3, 1: 1}),
        DepthClassifier("bd", classifier=LogisticRegression()),
        DepthClassifier("bd", classifier=SVC()),
        DepthClassifier("gbd", classifier=SVC(decision_function_shape="ovo")),
    ],
    ids=str,
)
def test_the_highest_decision_is_the_prediction(model, n_classes):
    y = np.arange(160) % n_classes
    X = NOISE + 4 * y[:, None]
    new = np.vstack([X[80:], X[:4] + 100, X[:4] - 100])
    decisions = model.fit(X[:80], y[:80]).decision_function(new)
    if n_classes == 2:
        assert_array_equal(decisions > 0, model.predict(new))
        assert roc_auc_score(y[80:], decisions[:80]) > 0.9
    else:
        assert_array_equal(decisions.argmax(axis=1), model.predict(new))


def test_decisions_are_log_odds_or_differences_of_depths():
    X, y, new = NOISE[:80], np.arange(80) % 2, NOISE[80:]
    model = DepthClassifier().fit(X, y)
    first, second = model.predict_proba(new).T
    assert_allclose(model.decision_function(new), np.log(second / first))
    first, second = (depths_of("gbd", X[y == k], new) for k in (0, 1))
    found = DepthClassifier("gbd").fit(X, y).decision_function(new)
    assert_allclose(found, second - first, atol=1e-12)


def test_class_weights_reach_a_pipeline_under_metadata_routing():
    last = make_pipeline(StandardScaler(), LogisticRegression())
    model = DepthClassifier("gbd", classifier=last, class_weight={0: 1, 1: 50})
    y = np.arange(160) % 2
    expected = model.fit(NOISE, y).predict_proba(NOISE)
    with config_context(enable_metadata_routing=True):
        assert_array_equal(model.fit(NOISE, y).predict_proba(NOISE), expected)
    assert expected[:, 1].mean() > 0.9
