"""The template that the aligner learns, and the curves that it leaves alone."""

import numpy as np
from numpy.testing import assert_allclose

from functional_depth.preprocessing import CurveAligner

T = np.linspace(0, 1, 100)


def bells(centers, width):
    return np.exp(-(((T - np.c_[centers]) / width) ** 2) / 2)


def test_the_template_has_the_median_timing():
    X = bells(np.r_[[0.4] * 4, np.linspace(0.47, 0.62, 7)], 0.02)
    template = CurveAligner(stiffness=0.25).fit(X).template_
    assert template.argmax() == np.median(X.argmax(axis=1))


def test_the_noise_of_a_nearly_flat_curve_is_not_aligned():
    aligner = CurveAligner().fit(bells(np.linspace(0.4, 0.6, 20), 0.04))
    idle = np.random.default_rng(0).normal(0, 1e-4, (5, 100))
    assert_allclose(aligner.warps(idle), [T] * 5, atol=0.01)


def test_the_level_of_a_stuck_curve_with_a_long_gap_does_not_steer_its_warp():
    aligner = CurveAligner(stiffness=1).fit(bells(np.linspace(0.4, 0.6, 20), 0.04))
    stuck = np.tile(np.c_[[0, 0.1, 0.3, 0.7]], 100)
    stuck[:, 70:] = np.nan
    warps = aligner.warps(stuck)
    assert_allclose(warps, [warps[0]] * 4, atol=1e-9)


def test_a_channel_gains_weight_as_its_peaks_come_together():
    """Unaligned, the peaks average out, and the noisy wave would outweigh them."""
    wave = np.sin(4 * np.pi * T) + np.random.default_rng(0).normal(size=(20, 100))
    X = np.stack([bells(np.linspace(0.4, 0.6, 20), 0.015), wave], axis=1)
    aligned = CurveAligner().fit_transform(X)
    assert np.ptp(aligned[:, 0].argmax(axis=1)) <= 2
