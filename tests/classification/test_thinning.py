"""Which stray readings the default classifier learns from."""

import numpy as np

from functional_depth import DepthClassifier


def test_a_spike_in_most_curves_of_a_tiny_class_is_learnt():
    """Two curves of three are too few for a test of significance."""
    rng = np.random.default_rng(0)
    X = rng.normal(size=(13, 40))
    X[10:12, 20] += 1e4
    spiked = rng.normal(size=(20, 40))
    spiked[:, 20] += 1e4
    model = DepthClassifier().fit(X, np.arange(13) >= 10)
    assert model.predict(spiked).all()
