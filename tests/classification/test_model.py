"""The default classifier on a sample that it thins, and on its own curves."""

import numpy as np
from numpy.testing import assert_allclose

from functional_depth import DepthClassifier


def test_balanced_classes_stay_balanced_when_only_one_is_thinned():
    rng = np.random.default_rng(0)
    y = np.repeat([0, 1], [6000, 50])
    noise = rng.normal(size=(len(y), 3))
    model = DepthClassifier(class_weight="balanced").fit(noise, y)
    probabilities = model.predict_proba(rng.normal(size=(100, 3)))
    assert_allclose(probabilities.mean(axis=0), 0.5, atol=0.1)


def test_a_rare_class_is_not_thinned_away():
    rng = np.random.default_rng(0)
    y = np.repeat([0, 1], [6000, 40])
    wave = 1.3 * np.sin(np.linspace(0, 2 * np.pi, 20))
    model = DepthClassifier().fit(rng.normal(size=(len(y), 20)) + np.outer(y, wave), y)
    assert model.predict(rng.normal(size=(300, 20)) + wave).mean() > 0.4


def test_a_training_curve_is_left_out_even_when_rounded():
    """The labels are arbitrary, so only a curve's own copy could tell its class."""
    noise = np.random.default_rng(0).normal(size=(60, 20))
    y = np.arange(60) % 3
    model = DepthClassifier().fit(noise, y)
    assert model.score(noise.astype(np.float32), y) == model.score(noise, y) < 0.6
