"""Estimate the parameters of the AR(1) process from the residuals of a reference.

Arrays have shape (n_curves, n_channels, n_points). Each reference curve gets its own
SD at each point, and a new curve takes the median of its neighbours' SDs.

These SDs are on the large side by design. They take a maximum over nearby points, and
add three variances, so that a sound feature which comes a little late is no fault.
"""

import numpy as np
from scipy.ndimage import maximum_filter1d, uniform_filter1d

from .._numerics.robust import divide, median_of_positive, sorted_quantile
from .._typing import Floats
from .autoregression import innovations

MIN_SD = 1e-6  # in the model's units, for channels that never vary
_MAX_AUTOCORRELATION = 0.999  # at 1 the conditional mean of a stretch is 0 / 0
_EDGE_SHIFT = 1 / 16  # of the curve: a steep edge may come so much early or late
_EDGE_ERROR = 0.25  # of its step: the SD that an edge adds, wherever it may come
_RESIDUAL_REACH = 1 / 4  # of that range of places: how far a large residual counts
_SHORT_WINDOW = 3  # points: one and those beside it
_POOLED_QUANTILE = 0.75  # of the sample's absolute residuals: near the SD, if normal
_SHARED_WEIGHT = 0.4  # of each of the sample's two variances, beside 0.5 for a curve's


def lag_one_autocorrelation(residuals: Floats) -> Floats:
    """Return a robust estimate for each channel, of shape (n_channels, 1).

    It compares the scales of the sums and the differences of successive points
    (Gnanadesikan and Kettenring 1972).
    """
    later, earlier = residuals[..., 1:], residuals[..., :-1]
    sums = median_of_positive(np.abs(later + earlier).sum(axis=2)) ** 2
    differences = median_of_positive(np.abs(later - earlier).sum(axis=2)) ** 2
    correlation = divide(sums - differences, sums + differences)
    return correlation.clip(0, _MAX_AUTOCORRELATION)[:, None]


def innovation_sds(
    residuals: Floats, autocorrelation: Floats, curves: Floats
) -> Floats:
    """Return the SD of each innovation. It is larger near a curve's steep edges."""
    steps = innovations(curves, 1)
    steps[..., [0, -1]] = 0  # these lead from and to zero, and are no edges
    window = _edge_window(curves.shape[2])
    edge_sd = _EDGE_ERROR * maximum_filter1d(np.abs(steps), window, mode="nearest")
    return _local_sds(innovations(residuals, autocorrelation), _SHORT_WINDOW, edge_sd)


def residual_sds(residuals: Floats) -> Floats:
    """Return the SD of each residual."""
    reach = int(_RESIDUAL_REACH * _edge_window(residuals.shape[2]))
    return _local_sds(residuals, window=1 + 2 * reach, extra_sd=0)


def _edge_window(n_points: int) -> int:
    return 1 + 2 * int(_EDGE_SHIFT * n_points)


def _local_sds(errors: Floats, window: int, extra_sd: Floats | float) -> Floats:
    """Add up variances: the curve's nearby, the sample's there, and the channel's."""
    sizes = np.abs(errors)
    of_curve = maximum_filter1d(sizes, window, mode="nearest")
    of_point = sorted_quantile(np.sort(sizes, axis=0), _POOLED_QUANTILE)
    of_point = uniform_filter1d(of_point, _SHORT_WINDOW)
    of_channel = median_of_positive(sizes.mean(axis=2))[:, None]
    shared_variance = _SHARED_WEIGHT * (of_point**2 + of_channel**2) + MIN_SD**2
    return np.asarray(np.sqrt(of_curve**2 / 2 + shared_variance + extra_sd**2))
