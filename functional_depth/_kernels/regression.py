"""Regress each channel on the others that are seen at the same point.

For a normal vector x with precision matrix P, the residual of channel c given the rest
is ``(P @ x)[c] / sqrt(P[c, c])`` standard deviations. Where channels are missing, P is
replaced by the precision of those that are seen.
"""

import numpy as np

from .._typing import Floats
from .jit import compiled, kernel


@kernel("NCT CC")
def unexplained(X: Floats, precision: Floats) -> Floats:
    """Return each channel's mean absolute error, and the share of evidence behind it.

    Errors are in standard deviations, given the channels that are seen. A point weighs
    the share of its precision that those leave: nothing where the channel is missing.
    """
    n_channels, n_points = X.shape[1:]
    result = np.zeros((2, len(X), n_channels))
    errors = np.empty((2, n_channels, n_points))  # the residuals, and their weights
    sums = np.empty(n_points)
    reduced = np.empty((n_channels, n_channels))
    for i in range(len(X)):
        for c in range(n_channels):
            for t in range(n_points):
                sums[t] = 0.0
            for j in range(n_channels):
                factor = precision[c, j] / np.sqrt(precision[c, c])
                for t in range(n_points):
                    sums[t] += factor * X[i, j, t]
            for t in range(n_points):
                errors[0, c, t] = sums[t]
                errors[1, c, t] = 1.0
        for t in range(n_points):
            if np.isnan(errors[0, 0, t]):  # a gap in any channel spreads to all
                _with_gaps(X[i], t, precision, reduced, errors)
        for c in range(n_channels):
            total = weight = 0.0
            for t in range(n_points):
                total += abs(errors[0, c, t]) * errors[1, c, t]
                weight += errors[1, c, t]
            if weight > 0:
                result[0, i, c] = total / weight
                result[1, i, c] = weight / n_points
    return result


@compiled
def _with_gaps(
    curve: Floats, t: int, precision: Floats, reduced: Floats, errors: Floats
) -> None:
    """Redo the errors at point t, without the missing channels (Schur complement)."""
    channels = range(len(curve))
    for c in channels:
        for j in channels:
            reduced[c, j] = precision[c, j]
    for m in channels:
        for c in range(len(curve) if np.isnan(curve[m, t]) else 0):
            if c > m or not np.isnan(curve[c, t]):
                factor = reduced[c, m] / reduced[m, m]
                for j in channels:
                    reduced[c, j] -= factor * reduced[m, j]
    for c in channels:
        errors[0, c, t] = errors[1, c, t] = 0.0
        if not np.isnan(curve[c, t]) and reduced[c, c] > 0:
            total = 0.0
            for j in channels:
                total += 0.0 if np.isnan(curve[j, t]) else reduced[c, j] * curve[j, t]
            errors[0, c, t] = total / np.sqrt(reduced[c, c])
            errors[1, c, t] = reduced[c, c] / precision[c, c]
