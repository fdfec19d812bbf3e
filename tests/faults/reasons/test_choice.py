"""Reasons that a rule of their own decides."""

import numpy as np

from functional_depth import DepthOutlierDetector
from functional_depth.datasets import load_canadian_weather
from tests.corruptions import T, traces


def test_clipping_is_named_where_noise_leaves_no_long_flat_run():
    X = np.sin(T / 11) + np.random.default_rng(0).normal(0, 0.3, (120, 100))
    why = DepthOutlierDetector().fit(X[:100]).explain(np.minimum(X[100:], 1.2))
    assert (why.reason == "clipped at the top").mean() >= 0.8


def test_a_flat_curve_is_stuck_however_high_it_is():
    detector = DepthOutlierDetector().fit(traces(np.random.default_rng(0), 100))
    why = detector.explain(np.full((1, 100), 20.0))
    assert why.reason.tolist() == ["stuck or flat"]


def test_prince_rupert_is_first_of_all_wet():
    weather = load_canadian_weather()
    why = (
        DepthOutlierDetector().fit(weather.precipitation).explain(weather.precipitation)
    )
    assert why.reason[weather.stations == "Pr. Rupert"] == "higher than usual"
