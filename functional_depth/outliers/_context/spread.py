"""How far curves scatter about their level, as it depends on the context.

A curve has two sizes: that of its smooth part, and that of the rest. One kind of curve
may wander more than another, or have more noise. Each is fitted on a log scale, and to
coarse terms only, as sizes say less than levels do.
"""

import numpy as np
from scipy.fft import idct

from ..._kernels.distances import project
from ..._numerics.robust import column_medians
from ..._typing import Booleans, Floats
from .design import Design
from .ridge import FLOOR, Ridge, gain, robust_weights, sizes_of

_COSINES = 6  # the slowest ones, which span the smooth part


def _cosines(n_points: int) -> Floats:
    n_cosines = min(_COSINES, (n_points + 1) // 2)
    return np.asarray(idct(np.eye(n_cosines, n_points), norm="ortho"))


def log_sizes(residuals: Floats) -> Floats:
    """Return those of the smooth part and of the rest, in two columns."""
    n_points = residuals.shape[1]
    smooth = np.square(project(residuals, _cosines(n_points).T)).sum(axis=1)
    rest = (np.square(residuals).sum(axis=1) - smooth).clip(0)
    return np.asarray(np.log(np.column_stack([smooth, rest]) / n_points + FLOOR**2) / 2)


def rescale(residuals: Floats, log_factors: Floats) -> Floats:
    """Multiply the smooth part and the rest each by its own factor."""
    cosines = _cosines(residuals.shape[1])
    smooth, rest = np.exp(log_factors).T[..., None]
    extra = project(residuals, cosines.T) * (smooth - rest)
    return np.asarray(rest * residuals + project(extra, cosines))


def total_size(logs: Floats) -> Floats:
    return np.asarray(np.hypot(*np.exp(logs).T))


def widening(logs: Floats, variances: Floats) -> Floats:
    """Return what an uncertain level, as a rare category has, adds to log sizes."""
    return np.asarray(np.log1p(variances / total_size(logs) ** 2)[:, None] / 2)


class SpreadRegression:
    """A robust regression of log sizes, which goes on from its last fit.

    Only the curves marked in ``counts`` are learnt from.

    Attributes
    ----------
    model : LinearModel
    held_out : ndarray of shape (n_curves, 2)
        The log sizes that the other curves lead one to expect of each.
    typical : ndarray of shape (2,)
        The median log sizes.
    """

    def __init__(self, features: Floats, design: Design, counts: Booleans) -> None:
        self._ridge = Ridge(features, design.terms, design.is_coarse)
        self._counts = counts
        self.held_out = np.empty((0, 2))

    def fit(self, logs: Floats) -> None:
        self._logs = logs
        self.typical = column_medians(logs[self._counts])
        sizes = sizes_of(logs - (self.held_out if len(self.held_out) else self.typical))
        weights = robust_weights(sizes, float(np.median(sizes[self._counts])))
        weights *= self._counts
        self._mean = weights @ logs / weights.sum()
        residuals = self._ridge.fit(logs, weights)
        self.model = self._ridge.model
        self.held_out = logs - residuals * self._ridge.inflation

    def gain(self) -> float:
        """Return how much better `held_out` is than a constant."""
        before = sizes_of(self._logs - self._mean)[self._counts]
        after = sizes_of(self._logs - self.held_out)[self._counts]
        return gain(before, after)
