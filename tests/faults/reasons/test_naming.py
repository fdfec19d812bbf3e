"""The words for a local fault."""

import numpy as np

from functional_depth import DepthOutlierDetector
from tests.corruptions import T, between, traces


def test_a_short_dropout_is_no_step_in_rounded_readings():
    X = traces(np.random.default_rng(0), 120).round(1)
    odd = np.where(between(12, 18), 0, X[100:])
    why = DepthOutlierDetector().fit(X[:100]).explain(odd)
    assert (why.reason == "drops out").mean() >= 0.7


def test_a_brief_run_at_the_minimum_is_a_dropout_though_noise_hides_the_fall():
    X = np.sin(T / 11) + np.random.default_rng(0).normal(0, 0.3, (120, 100))
    odd = np.where(between(45, 53), X[100:].min(axis=1, keepdims=True), X[100:])
    why = DepthOutlierDetector().fit(X[:100]).explain(odd)
    assert (why.reason == "drops out").mean() >= 0.9
