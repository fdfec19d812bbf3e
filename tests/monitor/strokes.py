"""A machine's strokes, some events in them, and a loop that serves them."""

import numpy as np
import pytest
from scipy.ndimage import gaussian_filter1d

import functional_depth as fd

T = np.linspace(0, 1, 80)
RUN = "taken for the new normal"
ignore_runs = pytest.mark.filterwarnings(f"ignore:.*{RUN}")


def bell(middle, width):
    return np.exp(-0.5 * ((T - middle) / width) ** 2)


RINSE, BUMP = 2 * bell(0.3, 0.08), 2 * bell(0.7, 0.05)
DENT = -0.45 * bell(0.6, 0.025)  # too small for the detector


def strokes(rng, n):
    scatter = gaussian_filter1d(rng.normal(0, 0.85, (n, 140)), 5)[:, 30:-30]
    return 3 * np.sin(np.pi * T) + scatter + rng.normal(0, 0.05, (n, len(T)))


def auto(depth="auto"):
    return fd.DepthOutlierDetector(depth, contamination="auto")


def flagged(model, X):
    return (model.predict(X) == -1).mean()


def serve(monitor, X, size, verdict=np.nan):
    """Judge and then learn each batch. Return which curves were alarms."""
    alarms = []
    for start in range(0, len(X), size):
        batch = X[start : start + size]
        alarms.append(monitor.predict(batch) == -1)
        monitor.partial_fit(batch, np.full(len(batch), verdict))
    return np.concatenate(alarms)


def assert_window_is(monitor, X):
    """The default depth ignores the order of its curves, so their scores tell."""
    expected = np.sort(auto().fit(X).depths_)
    np.testing.assert_array_equal(np.sort(monitor.detector_.depths_), expected)
