"""The Fourier smoother."""

import numpy as np
from numpy.testing import assert_allclose

from functional_depth.preprocessing import FourierSmoother


def test_fourier_keeps_low_frequencies_and_drops_high_ones():
    angle = 2 * np.pi * np.arange(365) / 365
    low = 3 + np.sin(angle) + np.cos(32 * angle)
    assert_allclose(FourierSmoother().fit_transform([low + np.sin(33 * angle)])[0], low)


def test_fourier_on_an_uneven_grid_and_with_few_points():
    grid = np.random.default_rng(0).uniform(0, 1, 20).cumsum()
    wave = [np.sin(2 * np.pi * grid / 7)]
    smoother = FourierSmoother(n_basis=3, period=7, grid_points=grid)
    assert_allclose(smoother.fit_transform(wave), wave)
    assert_allclose(FourierSmoother().fit_transform(wave), wave)
