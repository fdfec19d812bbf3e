"""Copies of training curves, as oversampling makes them."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.linear_model import LogisticRegression

from functional_depth import DepthClassifier
from tests.common import curves

X, NEW = np.split(curves(n=400, n_points=20).data, [100])
each_classifier = pytest.mark.parametrize(
    "options",
    [
        {},
        {"class_weight": "balanced"},
        {"classifier": LogisticRegression()},
        {"depth": "modal", "classifier": LogisticRegression(C=100)},
    ],
    ids=str,
)


@each_classifier
@pytest.mark.parametrize("repeats", [(2, 2), (5, 5), (1, 4)])
def test_copies_make_no_classifier_sure(options, repeats):
    y = (np.arange(100) % (1 + repeats[1] // repeats[0]) == 0).astype(int)
    rows = np.repeat(np.arange(100), np.take(repeats, y))
    probabilities = DepthClassifier(**options).fit(X[rows], y[rows]).predict_proba(NEW)
    assert (probabilities.max(axis=1) > 0.9).mean() < 0.05
    assert_allclose(probabilities.mean(axis=0), 0.5, atol=0.15)


def test_a_curve_that_recurs_gets_the_class_of_most_of_its_copies():
    y = np.tile(np.arange(30) % 2, 8)
    y[:30] = 1 - y[:30]
    model = DepthClassifier().fit(np.tile(X[:30], (8, 1)), y)
    assert_array_equal(model.predict(X[:30]), y[-30:])


@each_classifier
def test_a_class_of_one_form_is_still_learnt(options):
    sample = np.vstack([X, np.zeros((60, 20))])
    model = DepthClassifier(**options).fit(sample, np.arange(160) >= 100)
    assert model.predict(np.zeros((1, 20)))[0]
    assert model.predict(NEW).mean() < 0.05


@pytest.mark.parametrize("repeats", [3, 5])
def test_copies_do_not_shrink_a_class_under_the_default_depth(repeats):
    y = np.arange(100) < 20
    sample, new = X + 2 * y[:, None], NEW + 2
    rows = np.repeat(np.arange(100), np.where(y, repeats, 1))
    expected = DepthClassifier("auto").fit(sample, y).predict(new)
    found = DepthClassifier("auto").fit(sample[rows], y[rows]).predict(new)
    assert expected.mean() > 0.5
    assert_array_equal(found, expected)
