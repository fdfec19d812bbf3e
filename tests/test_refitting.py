"""A refused or interrupted fit leaves an estimator as it was."""

import pytest
from numpy.testing import assert_array_equal
from sklearn.base import clone
from sklearn.exceptions import NotFittedError

import functional_depth as fd
from functional_depth._base import CurveEstimator
from functional_depth.depths.adapter import make_depth
from tests.common import (
    PAPER_DEPTHS,
    all_estimators,
    curves,
    labels_for,
    name_of,
    output_of,
)

X = curves(n=24, n_points=5).data
WIDE = curves(n=24, n_points=300).data


@pytest.mark.parametrize("name", PAPER_DEPTHS)
def test_a_refused_refit(name):
    depth = make_depth(name, range(5)).fit(X)
    expected = depth.score_samples(X)
    with pytest.raises(ValueError, match="5 points"):
        depth.fit(WIDE)
    with pytest.raises(ValueError, match="300 features"):
        depth.score_samples(WIDE)
    assert_array_equal(depth.score_samples(X), expected)


@pytest.mark.parametrize("estimator", all_estimators(), ids=name_of)
def test_an_interrupted_fit(estimator, monkeypatch):
    y = labels_for(estimator, 24)
    fresh, fitted = clone(estimator), clone(estimator).fit(X, y)
    expected, note_features = output_of(fitted, X), CurveEstimator._check_features

    def interrupt(*arguments, **options):
        note_features(*arguments, **options)
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(CurveEstimator, "_check_features", interrupt)
        for victim in fresh, fitted:
            with pytest.raises(KeyboardInterrupt):
                victim.fit(WIDE, y)
    assert_array_equal(output_of(fitted, X), expected)
    with pytest.raises(NotFittedError):
        output_of(fresh, X)


def test_a_kernel_refuses_shapes_that_disagree():
    depth = fd.GeneralizedBandDepth().fit(X)
    depth.n_features_in_ = 300
    with pytest.raises(ValueError, match="disagree in shape"):
        depth.score_samples(WIDE)
