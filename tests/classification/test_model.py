"""The default classifier on a sample that it thins."""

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
