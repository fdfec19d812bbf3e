"""Weighted moments of curves, for MUOD. The weights sum to one.

The slope, intercept and correlation of a curve on a reference curve each come from the
inner product of the centred curve with a multiple of the centred reference curve. So
their means over the sample come from inner products with three mean curves.
"""

import numpy as np

from .._typing import Floats, Integers
from .jit import compiled, kernel

_LARGE = 1e150  # values are clipped here, so that their squares do not overflow
_RESOLUTION = 1e-12  # a deviation below this share of the mean is that of a constant


@kernel("NT N - T")
def mean_terms(X: Floats, order: Integers, unit: float, weights: Floats) -> Floats:
    """Return three mean curves, over the curves that vary, as (3, n_points).

    For a centred curve c with mean m and deviation s, the terms are ``c * m / s**2``,
    ``c / s**2`` and ``c / s``. They are added in ``order``, which fixes the rounding.
    """
    sums = np.zeros((3, X.shape[1]))
    count = 0
    centered = np.empty(X.shape[1])
    for i in order:
        mean = _center(X[i], unit, weights, centered)
        squares = 0.0
        for t in range(len(centered)):
            squares += centered[t] ** 2 * weights[t]
        if np.sqrt(squares) > _RESOLUTION * abs(mean):
            count += 1
            inverse = 1 / np.sqrt(squares)
            for t in range(len(centered)):
                standard = centered[t] * inverse
                sums[0, t] += standard * inverse * mean
                sums[1, t] += standard * inverse
                sums[2, t] += standard
    return sums / max(1, count)


@kernel("NT - T KT")
def regress(X: Floats, unit: float, weights: Floats, directions: Floats) -> Floats:
    """Return the means, the deviations, and the centred curves' three projections.

    The result has shape (5, n_curves). A constant curve has zeros after its mean.
    """
    found = np.zeros((5, len(X)))
    centered = np.empty(X.shape[1])
    for i in range(len(X)):
        found[0, i] = _center(X[i], unit, weights, centered)
        squares = first = second = third = 0.0
        for t in range(len(centered)):
            squares += centered[t] ** 2 * weights[t]
            first += centered[t] * directions[0, t]
            second += centered[t] * directions[1, t]
            third += centered[t] * directions[2, t]
        if np.sqrt(squares) > _RESOLUTION * abs(found[0, i]):
            found[1, i] = np.sqrt(squares)
            found[2, i] = first
            found[3, i] = second
            found[4, i] = third
    return found


@compiled
def _center(curve: Floats, unit: float, weights: Floats, out: Floats) -> float:
    """Write a curve less its mean, in multiples of ``unit``, and return the mean."""
    for t in range(len(curve)):
        out[t] = min(max(curve[t] / unit, -_LARGE), _LARGE)
    mean = 0.0
    for t in range(len(curve)):
        mean += out[t] * weights[t]
    for t in range(len(curve)):
        out[t] -= mean
    return mean
