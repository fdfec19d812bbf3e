"""How far a curve is from its neighbours in one channel, beside a normal curve.

Curves have shape (n_curves, n_points), and are compared at the points that are not NaN.
"""

import numpy as np
from scipy.ndimage import uniform_filter1d

from ..._numerics.robust import center_and_spread, median_of_positive
from ..._sample import SHORT_RUN
from ..._typing import Floats, Integers
from .. import nanstats
from ..expected import ExpectedCurves

_FLOOR = 0.1  # of a typical mean square: a closer fit is hardly better
_MIN_ROUGHNESS_SD = 0.05  # of its log: a difference of a few per cent is never notable
_KEPT_CURVATURE = 0.75  # the share of second differences left after trimming


class Yardstick:
    """Learns the usual sizes of a channel's residuals, none below ``resolution``.

    Attributes
    ----------
    residual_sd : ndarray of shape (n_points,)
    """

    def __init__(self, model: ExpectedCurves, resolution: float) -> None:
        self.model = model
        residuals = model.residuals
        self._mean_squares = (
            median_of_positive(_mean_squares(residuals)) + resolution**2
        )
        nearby = uniform_filter1d(np.mean(residuals**2, axis=0), SHORT_RUN).clip(0)
        self.residual_sd = np.sqrt((nearby + self._mean_squares[0]) / 2)

        reference = model.reference
        curvature = median_of_positive(_trimmed_curvature(reference))
        self._min_curvature = _FLOOR**2 * curvature + resolution  # so a line has a log
        ratios = self._log_roughness_ratio(reference, np.arange(len(reference)))
        self._roughness_center, sd = center_and_spread(ratios[:, None])
        self._roughness_sd = np.hypot(sd, _MIN_ROUGHNESS_SD)

    def log_misfit(self, residuals: Floats) -> Floats:
        """Return the log SD of the residuals plus the log RMS of their steps.

        Each is relative to that of a typical reference curve. An offset costs nothing.
        """
        relative = _mean_squares(residuals) / self._mean_squares
        return np.asarray(np.log(relative + _FLOOR).sum(axis=-1) / 2)

    def level(self, X: Floats) -> Floats:
        """Return a robust z-score of each curve's mean, among the reference's means."""
        means = self.model.reference @ nanstats.weights(X).T
        center, sd = center_and_spread(means)
        # Where all agree, the SD would be borrowed from other curves in the batch.
        sd[np.ptp(means, axis=0) == 0] = np.sqrt(self._mean_squares[0])
        return np.asarray((nanstats.mean(X) - center) / sd)

    def roughness(self, X: Floats, own: Integers) -> Floats:
        """Return a robust z-score of how much rougher than its neighbours each is."""
        excess = self._log_roughness_ratio(X, own) - self._roughness_center
        # The fewer second differences are observed, the more their mean varies.
        observed_share = nanstats.count(np.diff(X, 2)) / max(1, X.shape[-1] - 2)
        return np.asarray(excess * np.sqrt(observed_share) / self._roughness_sd)

    def _log_roughness_ratio(self, X: Floats, own: Integers) -> Floats:
        """Return the log of a curve's roughness over the median of its neighbours'."""
        nearest = self.model.reference[self.model.nearest(X, own)]
        nearest = np.where(np.isnan(X)[..., None, :], np.nan, nearest)
        usual = np.median(_trimmed_curvature(nearest), axis=-1) + self._min_curvature
        return np.asarray(np.log((_trimmed_curvature(X) + self._min_curvature) / usual))


def _mean_squares(residuals: Floats) -> Floats:
    """Return the variance and the mean squared step, along a last axis of length 2."""
    of_values = nanstats.variance(residuals)
    of_steps = nanstats.mean(nanstats.steps(residuals) ** 2)
    return np.stack([of_values, of_steps], axis=-1)


def _trimmed_curvature(X: Floats) -> Floats:
    """Return the mean absolute second difference, which measures roughness.

    The largest are left out, as a local fault would give them.
    """
    ordered = np.sort(np.abs(np.diff(X, 2)))
    last_kept = _KEPT_CURVATURE * nanstats.count(ordered)[..., None]
    kept = np.arange(ordered.shape[-1]) <= last_kept
    return nanstats.mean(np.where(kept, ordered, np.nan))
