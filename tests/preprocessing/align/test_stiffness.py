"""Curves are warped only where their timing varies."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy.ndimage import gaussian_filter1d, uniform_filter1d
from scipy.special import expit

from functional_depth.preprocessing import CurveAligner
from tests.common import curves
from tests.peaks import T, peaks


def test_slight_jitter_of_clean_waves_is_removed():
    """Their mean is hardly blurred, so only the residuals show the jitter."""
    delays = np.linspace(-0.04, 0.04, 20)[:, None] * np.sin(np.pi * T)
    X = np.sin(2 * np.pi * (T + delays))
    aligned = CurveAligner().fit_transform(X)
    assert aligned.std(axis=0).max() < X.std(axis=0).max() / 2


def test_noisy_peaks_that_keep_time_are_not_warped_for_their_heights():
    noise = np.random.default_rng(2).normal(0, 0.2, (20, 100))
    X = np.exp(-(((T - 0.5) / 0.04) ** 2) / 2) * (1 + noise)
    assert CurveAligner().fit(X).stiffness_ == np.inf


@pytest.mark.parametrize("n", [10, 100])
@pytest.mark.parametrize(
    "sample",
    [
        lambda r, n: peaks(T) * r.normal(1, 0.2, (n, 1)) + r.normal(0, 0.1, (n, 100)),
        lambda r, n: peaks(T, r.uniform(0.5, 1.5, (n, 1))),
        lambda r, n: curves(n=n, n_points=100).data,
    ],
)
def test_curves_that_keep_time_do_not_move(sample, n, rng):
    X = sample(rng, n)
    aligner = CurveAligner().fit(X)
    assert aligner.stiffness_ == np.inf
    assert_array_equal(aligner.transform(X), X)


def trials(rng, jitter, noise):
    rough = uniform_filter1d(rng.normal(0, noise * np.sqrt(3), (60, 100)), 3)
    return np.exp(-(((T - rng.normal(0.5, jitter, (60, 1))) / 0.04) ** 2) / 2) + rough


@pytest.mark.parametrize("noise", [0.15, 0.3])
def test_noisy_trials_move_only_if_they_jitter(noise, rng):
    assert 0.92 < CurveAligner().fit(trials(rng, 0.05, noise)).template_.max() < 1.1
    assert CurveAligner().fit(trials(rng, 0, noise)).stiffness_ == np.inf


def test_jitter_that_noise_nearly_hides_gets_a_warning(rng):
    with pytest.warns(UserWarning, match="set stiffness=16"):
        aligners = [CurveAligner().fit(trials(rng, j / 500, 0.3)) for j in range(8, 16)]
    assert aligners[0].stiffness_ == np.inf


@pytest.mark.filterwarnings("ignore:CurveAligner aligns these curves, but")
def test_a_small_gain_on_a_long_axis_does_not_choose_a_rigid_warp():
    rng = np.random.default_rng(0)
    centers = rng.normal(0.5, 0.005, (30, 1))
    noise = gaussian_filter1d(rng.normal(size=(30, 513)), 2)
    X = np.exp(-(((np.linspace(0, 1, 513) - centers) / 0.005) ** 2) / 2)
    X += 0.25 * noise / noise.std()
    assert CurveAligner(max_shift=0.02).fit(X).template_.max() > 0.9


def test_spurts_beside_a_taller_feature_that_keeps_time_are_aligned(rng):
    """As growth velocities: smooth, with a fall after birth, and a spurt at any age."""
    ages, scatter = rng.normal(0.65, 0.09, (80, 1)), rng.normal(size=(80, 100))
    X = 5 * np.exp(-T / 0.08) + 6 * expit((ages + 0.15 - T) / 0.04)
    X += 3 * np.exp(-(((T - ages) / 0.06) ** 2) / 2)
    X += 2.5 * gaussian_filter1d(scatter, 3)
    aligned = CurveAligner().fit_transform(X)
    assert aligned[:, 35:].argmax(axis=1).std() < X[:, 35:].argmax(axis=1).std() / 2


def test_one_more_curve_does_not_switch_aligning_in_silence(recwarn):
    X = 1.0 * (np.random.default_rng(0).normal(0.5, 0.006, (50, 1)) < T)
    aligns, warns = [], []
    for n in range(30, 50):
        recwarn.clear()
        aligns.append(CurveAligner().fit(X[:n]).stiffness_ < np.inf)
        warns.append(len(recwarn) > 0)
    switches = np.flatnonzero(np.diff(aligns))
    assert len(switches)
    assert all(warns[k] or warns[k + 1] for k in switches)
