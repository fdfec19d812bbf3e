"""The least spread of the default depth's log distances."""

import numpy as np

import functional_depth as fd
from tests.corruptions import T


def test_seven_exact_programmes_do_not_excuse_a_chattering_switch(rng):
    # Each curve's nearest are its copies, so the ratio of its two radii is huge.
    switch_off = 20 + 5 * (np.arange(140) % 7)
    X = 1.0 * (switch_off[:, None] > T)
    detector = fd.DepthOutlierDetector(contamination="auto").fit(X)
    chattering = rng.integers(2, size=(10, len(T)))
    assert (detector.predict(X) == 1).all()
    assert (detector.predict(chattering) == -1).all()


def test_seven_wandering_curves_mostly_show_an_offset():
    # So few curves have a main direction by chance, which must not widen the fence.
    found = []
    for seed in range(20):
        steps = np.random.default_rng(seed).normal(0, 0.03, (17, len(T)))
        X = 10 * np.sin(T / 11) + steps.cumsum(axis=1)
        detector = fd.DepthOutlierDetector(contamination="auto").fit(X[:7])
        found.append(detector.predict(X[7:] + 1) == -1)
    assert np.mean(found) > 0.5
