"""Spikes survive aligning, and do not steer it."""

import numpy as np
import pytest
from sklearn.pipeline import make_pipeline

import functional_depth as fd
from functional_depth.preprocessing import CurveAligner
from tests.peaks import T, clocks, peaks


@pytest.mark.parametrize("width", [1, 2, 3])
@pytest.mark.parametrize("height", [0.5, -5, 1000])
def test_a_spike_survives_and_does_not_steer_the_warp(width, height, rng):
    X = peaks(clocks(rng, 80)) + rng.normal(0, 0.01, (80, 100))
    spikes = np.zeros((40, 100))
    for row, start in enumerate(range(10, 90, 2)):
        spikes[row, start : start + width] = height
    pipeline = make_pipeline(CurveAligner(), fd.DepthOutlierDetector()).fit(X[:40])
    aligner, spiked = pipeline[0], X[40:] + spikes
    warps = aligner.warps(spiked)
    left = [np.interp(w, T, spike) for w, spike in zip(warps, spikes, strict=True)]
    assert np.abs(left).max(axis=1).min() >= 0.99 * abs(height)
    assert np.abs(warps - aligner.warps(X[40:]))[:, [30, 70]].mean() < 0.01
    assert (pipeline.predict(spiked) == -1).all()


def test_a_code_in_every_curve_does_not_stop_the_aligning(rng):
    X = peaks(clocks(rng, 20))
    X[range(20), rng.integers(5, 95, 20)] = -999
    assert np.median(CurveAligner().fit_transform(X), axis=0).max() > 0.95


def test_a_spike_beside_a_gap_survives_a_shortened_run(rng):
    aligner = CurveAligner().fit(peaks(clocks(rng, 20)))
    run = peaks(np.linspace(0, 1, 700))
    run[301], run[302:340] = 9, np.nan
    assert np.nanmax(aligner.transform([run])) == 9
