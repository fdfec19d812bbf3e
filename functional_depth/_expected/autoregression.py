"""The model of a sound residual: an AR(1) process with Student-t innovations.

    r[t] = autocorrelation * r[t - 1] + innovation_sd[t] * z[t]

The z[t] are independent and follow Student's t. The residual is taken to be zero before
its first point and after its last. So n points have n + 1 innovations: number t leads
into point t, and number n leads out of the curve.
"""

from typing import NamedTuple

import numpy as np

from .._typing import Floats, Integers

_DEGREES_OF_FREEDOM = 5.0  # heavy tails, as sound curves have a large step now and then


class ResidualScale(NamedTuple):
    """The parameters of the process, for each curve and channel."""

    innovation_sd: Floats  # (..., n_points + 1)
    residual_sd: Floats  # (..., n_points)
    autocorrelation: Floats  # (..., 1), at lag one

    def take(self, rows: Integers, channels: Integers) -> "ResidualScale":
        """Return the parameters with one row for each pair of curve and channel."""
        return ResidualScale(*(array[rows, channels] for array in self))


def innovations(residuals: Floats, autocorrelation: Floats | float) -> Floats:
    """Return what each point before does not predict, of shape (..., n_points + 1)."""
    result = np.zeros((*residuals.shape[:-1], residuals.shape[-1] + 1))
    result[..., :-1] = residuals
    result[..., 1:] -= autocorrelation * residuals
    return result


def t_loss(z: Floats) -> Floats:
    """Return minus the log density of Student's t, shifted to be zero at z = 0."""
    degrees = _DEGREES_OF_FREEDOM
    return np.asarray((degrees + 1) / 2 * np.log1p(z * z / degrees))
