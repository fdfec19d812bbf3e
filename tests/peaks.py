"""Curves with two peaks, and clocks that warp them."""

import numpy as np

T = np.linspace(0, 1, 100)


def peaks(t, second=1.0):
    first, other = (np.exp(-(((t - at) / 0.04) ** 2) / 2) for at in (0.3, 0.7))
    return first + second * other


def clocks(rng, n, t=T):
    return t + rng.uniform(-0.08, 0.08, (n, 1)) * np.sin(np.pi * t)
