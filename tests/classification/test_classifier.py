"""The classifier."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.base import clone
from sklearn.linear_model import LogisticRegression
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import functional_depth as fd
from tests.classification.classes import CODES, NEW, X, Y
from tests.common import CURVE_DEPTHS, curves
from tests.kinds import KINDS


@pytest.mark.parametrize("depth", [None, *sorted({*CURVE_DEPTHS} - {"elastic"})])
def test_separated_classes(depth):
    """They differ in level alone, which the elastic depth cannot see: see below."""
    assert fd.DepthClassifier(depth).fit(X, pd.Series(Y)).score(NEW, Y) >= 0.9


def test_the_elastic_depth_cannot_part_classes_by_level():
    """It compares slopes, so adding a constant to a curve changes no depth."""
    transformer = fd.DepthTransformer("elastic").fit(X, Y)
    on_one_level = NEW - 10 * CODES[:, None]
    assert_allclose(
        transformer.transform(NEW), transformer.transform(on_one_level), atol=1e-9
    )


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


def with_peak(X, height):
    X = X.copy()
    X.reshape(len(X), -1)[:, 20:24] += height
    return X


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("spans", [3, 1e6])
def test_a_class_is_learnt_however_tall_its_peak(kind, spans):
    sound = KINDS[kind](np.random.default_rng(0), 80)
    height = spans * np.ptp(sound.reshape(80, -1)[:, :72])
    train = np.concatenate([with_peak(sound[:6], height), sound[6:60]])
    model = fd.DepthClassifier().fit(train, np.arange(60) < 6)
    assert model.predict(with_peak(sound[60:], height)).all()
    assert not model.predict(sound[60:]).any()


def test_a_peak_that_only_some_of_a_class_have_is_learnt():
    sound = curves(n=160, n_points=40).data
    train = np.concatenate([with_peak(sound[:8], 500), sound[8:30] + 6, sound[30:120]])
    model = fd.DepthClassifier().fit(train, np.arange(120) < 30)
    assert model.predict(with_peak(sound[120:], 500)).all()
    assert model.predict(sound[120:]).mean() <= 0.05


def test_codes_that_say_nothing_of_the_class_count_as_gaps():
    (train, codes), (new, _) = textures(0), textures(1)
    found = []
    for code in -9999, np.nan:
        train[range(30), range(10, 40)] = code
        found.append(fd.DepthClassifier().fit(train, codes).predict_proba(new))
    assert_allclose(*found, atol=1e-4)


def rare_faults(n_good, n_bad, seed):
    labels = np.repeat(["good", "bad"], [n_good, n_bad])
    sound = curves(n=len(labels), n_points=40, seed=seed).data
    return sound + 1.7 * (labels == "bad")[:, None], labels


WEIGHED = {
    "default": {},
    "deepest": {"depth": "gbd"},
    "nearest": {"depth": "neighbor"},
    "learnt": {"depth": "gbd", "classifier": LogisticRegression()},
    "pipeline": {"classifier": make_pipeline(StandardScaler(), LogisticRegression())},
}


@pytest.mark.parametrize("rule", WEIGHED)
def test_class_weights_move_the_errors(rule):
    (train, labels), (new, truth) = rare_faults(290, 10, 0), rare_faults(300, 300, 1)
    found, false = [], []
    for weights in {"bad": 0.01}, None, {"bad": 2}, {"bad": 1000}, "balanced":
        model = fd.DepthClassifier(**WEIGHED[rule], class_weight=weights)
        model = pickle.loads(pickle.dumps(model.fit(train, labels)))
        flagged = model.predict(new) == "bad"
        found.append(flagged[truth == "bad"].mean())
        false.append(flagged[truth == "good"].mean())
    assert found[:4] == sorted(found[:4])
    assert found[0] < 0.1 < 0.6 < found[4]
    assert false[4] < 0.3


@pytest.mark.parametrize("rule", WEIGHED)
def test_equal_weights_change_nothing(rule):
    def predict(weights):
        model = fd.DepthClassifier(**WEIGHED[rule], class_weight=weights).fit(X, Y)
        return model.predict(NEW / 2 + 4)

    for weights in "balanced", {"low": 1}, {"low": 2, "middle": 2, "top": 2, "x": 9}:
        assert_array_equal(predict(weights), predict(None))


def test_balanced_is_the_dict_of_scikit_learn_in_a_sample_that_is_thinned():
    (train, labels), (new, _) = rare_faults(1960, 40, 0), rare_faults(20, 20, 1)
    first, second = (
        fd.DepthClassifier(class_weight=weights).fit(train, labels).predict_proba(new)
        for weights in ("balanced", {"good": 1000 / 1960, "bad": 25})
    )
    assert_allclose(first, second)


def test_a_class_without_weight_is_not_predicted():
    model = fd.DepthClassifier(class_weight={"middle": 0}).fit(X, Y)
    assert_array_equal(model.predict(NEW) == Y, Y != "middle")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"class_weight": "auto"}, "None, 'balanced' or a dict"),
        ({"class_weight": [1, 2, 3]}, "None, 'balanced' or a dict"),
        ({"class_weight": {"low": -1}}, r"class_weight\['low'\] must be a number"),
        ({"class_weight": {"Low": 2}}, "names 'Low', which is no class"),
        ({"class_weight": dict.fromkeys(Y, 0)}, "zero for every class"),
        (
            {"class_weight": {"low": 2}, "classifier": KNeighborsClassifier()},
            "KNeighborsClassifier does not",
        ),
    ],
)
def test_bad_class_weights(options, message):
    with pytest.raises(ValueError, match=message):
        fd.DepthClassifier(**options).fit(X, Y)


def test_many_classes():
    rng, codes = np.random.default_rng(0), np.arange(900) % 60
    sample = rng.normal(size=(60, 30))[codes] + rng.normal(0, 0.4, (900, 30))
    model = fd.DepthClassifier().fit(sample[:600], codes[:600])
    assert model.score(sample[600:], codes[600:]) >= 0.98
