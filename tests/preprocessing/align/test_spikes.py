"""Spikes survive aligning, and do not steer it."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.ndimage import uniform_filter1d
from sklearn.pipeline import make_pipeline

import functional_depth as fd
from functional_depth.preprocessing import CurveAligner
from tests.peaks import T, clocks, peaks


def bells(centers, width, t=T):
    return np.exp(-(((t - np.c_[centers]) / width) ** 2) / 2)


def resampler(n_points):
    """Return an aligner that only reads curves at so many even points."""
    return CurveAligner(stiffness=np.inf).fit([np.arange(n_points)] * 2)


def test_a_spike_that_is_the_only_feature_is_aligned():
    X = np.random.default_rng(0).normal(0, 0.02, (20, 100))
    X[range(20), range(40, 60)] += 1
    assert np.ptp(CurveAligner().fit_transform(X).argmax(axis=1)) <= 1


def test_the_noise_of_a_tall_curve_is_not_taken_for_spikes():
    rng = np.random.default_rng(0)
    X = bells(rng.normal(0.5, 0.05, 30), 0.04)
    X += uniform_filter1d(rng.normal(0, 0.17, X.shape), 3)
    aligner = CurveAligner(stiffness=1).fit(X)
    assert_allclose(aligner.warps(100 * X), aligner.warps(X), atol=0.01)


def test_the_top_of_a_smooth_peak_is_no_spike():
    X = bells(np.linspace(0.4, 0.6, 20), 0.02, np.linspace(0, 1, 150))
    assert_allclose(resampler(100).warps(list(X)), [T] * 20, atol=1e-9)


def test_a_sharp_spike_on_a_steep_flank_is_kept():
    ramp = np.clip(np.arange(397.0) - 190, 0, 20)
    ramp[202] += 4
    assert ramp[202] in resampler(100).transform([ramp])


def test_the_taller_of_two_close_spikes_is_kept():
    curve = np.zeros(991)
    curve[[497, 503]] = 9, 2
    assert resampler(100).transform([curve]).max() == 9


def test_a_spike_at_an_end_is_not_doubled():
    curve = np.r_[9, np.zeros(99)]
    assert_array_equal(resampler(100).transform([curve]), [curve])


def test_a_template_of_two_points_has_no_room_for_a_spike():
    curve = np.r_[np.zeros(10), 9, np.zeros(10)]
    assert_array_equal(resampler(2).transform([curve]), [[0, 0]])


def test_spikes_near_the_largest_float_do_not_overflow():
    curve = np.zeros(100)
    curve[50:52] = 1.7e308, -1.7e308
    assert_array_equal(resampler(100).transform([curve]), [curve])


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


def test_only_the_tip_of_a_wide_spike_bends_the_warp():
    curve = np.zeros(60)
    curve[30:33] = 5, 9, 5
    warp = resampler(100).warps([curve])[0]
    assert_allclose(warp[~np.isclose(warp, T)], [31 / 59])
