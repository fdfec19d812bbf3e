import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.base import clone
from sklearn.linear_model import LogisticRegression

import functional_depth as fd
from tests.common import CURVE_DEPTHS, curves, depths_of

CODES = np.arange(60) % 3
X = curves(n=60).data + 10 * CODES[:, None]
Y = np.array(["low", "middle", "top"])[CODES]
NEW = curves(n=60, seed=1).data + 10 * CODES[:, None]


def test_features_are_held_out_depths_in_each_class():
    features = fd.DepthTransformer("gbd").fit_transform(X, Y)
    for i in range(6):
        groups = [X[(k == CODES) & (np.arange(60) != i)] for k in range(3)]
        assert_allclose(features[i], [depths_of("gbd", g, X[[i]])[0] for g in groups])


def test_feature_names():
    transformer = fd.DepthTransformer().set_output(transform="pandas")
    assert list(transformer.fit_transform(X)) == ["depth"]
    assert list(transformer.fit_transform(X, Y)) == [
        "depth_low",
        "depth_middle",
        "depth_top",
    ]


def test_classes_share_one_bandwidth():
    bandwidth = fd.ModalDepth().fit(X).bandwidth_
    expected = depths_of(fd.ModalDepth(bandwidth=bandwidth), X[CODES == 1], NEW)
    assert_allclose(
        fd.DepthTransformer("modal").fit(X, Y).transform(NEW)[:, 1], expected
    )


@pytest.mark.parametrize("depth", [None, *sorted({*CURVE_DEPTHS} - {"elastic"})])
def test_separated_classes(depth):
    """They differ in level alone, which the elastic depth ignores."""
    assert fd.DepthClassifier(depth).fit(X, pd.Series(Y)).score(NEW, Y) >= 0.9


@pytest.mark.parametrize("classifier", [None, LogisticRegression()])
def test_zero_depth_everywhere_goes_to_the_nearest_class(classifier):
    model = fd.DepthClassifier("bd", classifier=classifier).fit(X, Y)
    far = X[:2] + np.array([[500], [-500]])
    assert model.predict(far).tolist() == ["top", "low"]
    assert hasattr(model, "predict_proba") == (classifier is not None)
    if classifier is not None:
        assert_array_equal(model.predict_proba(far), [[0, 0, 1], [1, 0, 0]])


def test_the_second_stage_learns_no_artefact():
    # In-sample, a noisy curve has a band depth only in its own class.
    noise = np.random.default_rng(0).normal(size=(60, 30))
    model = fd.DepthClassifier("bd", classifier=LogisticRegression()).fit(noise, Y)
    assert_allclose(model.classifier_.coef_, 0, atol=1e-6)


def test_the_default_turns_to_slopes_when_levels_mislead():
    rng = np.random.default_rng(0)
    sample = rng.normal(0, 100, (60, 1)) + CODES[:, None] * np.sin(np.arange(12))
    model = fd.DepthClassifier().fit(sample + rng.normal(0, 0.05, (60, 12)), Y)
    assert model.depth_.on_slopes
    assert model.score(sample + 1000, Y) == 1


def test_a_class_that_is_too_small_is_named():
    with pytest.raises(ValueError, match=r"In class rare.*at least 3 curves"):
        fd.DepthClassifier("gbd").fit(X, ["usual"] * 58 + ["rare"] * 2)


def textures(seed, n=120):
    """Classes that differ in roughness alone, which no pointwise rule sees."""
    codes, rng = np.arange(n) % 3, np.random.default_rng(seed)
    noise = rng.normal(size=(n, 60)) * 0.1 * 2.0 ** codes[:, None]
    return rng.normal(0, 2, (n, 1)) * np.sin(np.arange(60) / 9) + noise, codes


def test_the_default_gives_probabilities_and_bears_wrong_labels():
    (train, codes), (new, truth) = textures(0), textures(1)
    wrong = np.where(np.arange(120) < 12, (codes + 1) % 3, codes)
    for labels, least in (codes, 0.97), (wrong, 0.92):
        model = fd.DepthClassifier().fit(train, labels)
        probabilities = model.predict_proba(new)
        assert_allclose(probabilities.sum(axis=1), 1)
        assert_array_equal(probabilities.argmax(axis=1), model.predict(new))
        assert_array_equal(model.predict_proba(new[7:8]), probabilities[7:8])
        assert model.score(new, truth) >= least
    assert (model.predict(train)[:12] == codes[:12]).mean() > 0.8  # held out
    assert_array_equal(
        clone(model).fit(train[::-1], wrong[::-1]).predict_proba(new), probabilities
    )


def test_the_default_with_ten_curves_channels_and_gaps():
    gaps = np.random.default_rng(0).random(X.shape) < 0.1
    train, new = (np.where(gaps, np.nan, Z).reshape(60, 2, 6) for Z in (X, NEW))
    model = pickle.loads(pickle.dumps(fd.DepthClassifier().fit(train[:10], Y[:10])))
    assert model.score(new, Y) >= 0.9


def test_a_class_of_one_curve_is_still_predicted():
    rows = np.flatnonzero((CODES < 2) | (np.arange(60) == 2))
    with pytest.warns(UserWarning, match="Class top has one curve"):
        model = fd.DepthClassifier().fit(X[rows], Y[rows])
    assert model.score(NEW, Y) >= 0.9
