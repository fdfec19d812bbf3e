"""The sound curves that are most like a curve, and how far it is from them."""

import copy
from typing import Self

import numpy as np

from ..._expected.medians import row_medians
from ..._numerics.robust import center_and_spread, median_of_positive
from ..._typing import Booleans, Floats, Integers
from . import nanstats

_N_NEIGHBORS = 5  # few enough to be alike, and enough to average out their noise
_MISFIT_FLOOR = 0.1  # of the typical mean square: a closer fit is hardly better
_ROUGHNESS_FLOOR = 0.01  # of the typical roughness, so that a straight line has a log
_MIN_ROUGHNESS = 1e-9  # for a sample of straight lines
_MIN_MEAN_SQUARE = 1e-12  # for a sample of equal curves
_MIN_ROUGHNESS_SD = 0.05  # of its log: a difference of a few per cent is never notable
_KEPT_CURVATURE = 0.75  # the share of second differences left after trimming
# A curve is clipped if it has more readings at its maximum than both of these:
_CLIPPED_READINGS = 3
_CLIPPED_TIMES_USUAL = 3  # times the count in the sample's curves,
_USUAL_QUANTILE = 0.9  # taken at this quantile


class ChannelNeighbors:
    """Compares curves with their nearest neighbours in one channel of a reference.

    Curves have shape (n_curves, n_points), and are compared at the points that are not
    NaN. `expect`, `log_misfit` and `roughness` also take several versions of the same
    curves, along a leading axis. Call `excluding` first, to say which curves will come.
    """

    def __init__(self, reference: Floats) -> None:
        self._reference = reference
        self._own: Integers = np.arange(len(reference))
        self._centered = nanstats.centered(reference)
        self._squared = self._centered**2

        mean_squares = _mean_squares(reference - self.expect(reference))
        self._typical_mean_squares = median_of_positive(mean_squares) + _MIN_MEAN_SQUARE

        curvature = median_of_positive(_trimmed_curvature(reference))
        self._roughness_floor = _ROUGHNESS_FLOOR * curvature + _MIN_ROUGHNESS
        ratios = self._log_roughness_ratio(reference)[:, None]
        self._roughness_center, self._roughness_sd = center_and_spread(ratios)

    def excluding(self, own: Integers) -> Self:
        """Return a copy for curves that are these rows of the reference, or -1 if new.

        No curve is then its own neighbour.
        """
        neighbors = copy.copy(self)
        neighbors._own = own
        return neighbors

    def _nearest(self, X: Floats) -> Integers:
        """Return the rows whose difference from each curve has the least variance.

        That is var(x) + var(row) - 2 cov(x, row), of which var(x) changes no order.
        """
        weights = _averaging_weights(X)
        variances = weights @ self._squared.T - (weights @ self._centered.T) ** 2
        centered = np.where(np.isnan(X), 0, nanstats.centered(X))
        covariances = (weights * centered) @ self._centered.T
        distances = variances - 2 * covariances
        in_reference = np.flatnonzero(self._own >= 0)
        distances[..., in_reference, self._own[in_reference]] = np.inf
        count = max(1, min(_N_NEIGHBORS, len(self._reference) - 1))
        return np.argpartition(distances, count - 1)[..., :count]

    def expect(self, X: Floats) -> Floats:
        """Return the mean of the curves that are nearest, whatever their level."""
        nearest = np.moveaxis(self._nearest(X), -1, 0)
        return np.asarray(sum(self._reference[rows] for rows in nearest) / len(nearest))

    def log_misfit(self, X: Floats, expected: Floats) -> Floats:
        """Return the log SD of the residual plus the log RMS of its steps.

        Each is relative to that of a typical reference curve. An offset costs nothing.
        """
        relative = _mean_squares(X - expected) / self._typical_mean_squares
        return np.asarray(np.log(relative + _MISFIT_FLOOR).sum(axis=-1) / 2)

    def level(self, X: Floats) -> Floats:
        """Return a robust z-score of each curve's mean, among the reference's means."""
        means = self._reference @ _averaging_weights(X).T  # (n_reference, n_curves)
        center, sd = center_and_spread(means)
        # Where all agree, the SD would be borrowed from other curves in the batch.
        sd[np.ptp(means, axis=0) == 0] = 1
        return np.asarray((nanstats.mean(X) - center) / sd)

    def roughness(self, X: Floats) -> Floats:
        """Return a robust z-score of how much rougher than its neighbours each is."""
        excess = self._log_roughness_ratio(X) - self._roughness_center
        sd = np.hypot(self._roughness_sd, _MIN_ROUGHNESS_SD)
        # The fewer second differences are observed, the more their mean varies.
        observed_share = nanstats.count(np.diff(X, 2)) / max(1, X.shape[-1] - 2)
        return np.asarray(excess * np.sqrt(observed_share) / sd)

    def _log_roughness_ratio(self, X: Floats) -> Floats:
        """Return the log of a curve's roughness over the median of its neighbours'."""
        nearest = self._reference[self._nearest(X)]
        nearest = np.where(np.isnan(X)[..., None, :], np.nan, nearest)
        own = np.log(_trimmed_curvature(X) + self._roughness_floor)
        usual = np.log(_trimmed_curvature(nearest) + self._roughness_floor)
        return np.asarray(own - row_medians(usual)[..., 0])

    def is_clipped(self, X: Floats) -> Booleans:
        """Tell which curves are at their maximum far more often than the sample is."""
        n_at_top = nanstats.at_maximum(X).sum(axis=1)
        mostly_flat = n_at_top >= nanstats.count(X) / 2
        clipped = (n_at_top > _CLIPPED_READINGS) & ~mostly_flat
        for row in np.flatnonzero(clipped):
            reference = self._reference[:, ~np.isnan(X[row])]
            counts = nanstats.at_maximum(reference).sum(axis=1)
            usual = np.quantile(counts, _USUAL_QUANTILE)
            clipped[row] = n_at_top[row] > _CLIPPED_TIMES_USUAL * usual
        return np.asarray(clipped)

    def is_stuck(self, X: Floats) -> Booleans:
        """Tell which curves are flat all along, where none of the sample is."""
        stuck = nanstats.is_flat(X)
        for row in np.flatnonzero(stuck):
            others = np.arange(len(self._reference)) != self._own[row]
            reference = self._reference[np.ix_(others, ~np.isnan(X[row]))]
            stuck[row] = not nanstats.is_flat(reference).any()
        return stuck


def _averaging_weights(X: Floats) -> Floats:
    """Return the weights that average over the points where each curve is observed."""
    return np.asarray(~np.isnan(X) / np.maximum(1, nanstats.count(X))[..., None])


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
