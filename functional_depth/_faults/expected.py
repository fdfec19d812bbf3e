"""What one channel of a curve should have been, and the smooth filler of its holes.

The *expected* curve is the mean of the nearest reference curves, whatever their level.
Curves have shape (n_curves, n_points), with NaN in their holes. ``own`` has the row of
the reference that each curve is, or -1, so that none is its own neighbour.
"""

import numpy as np

from .._numerics.channels import is_constant
from .._numerics.robust import (
    bridge,
    column_medians,
    divide,
    median_of_positive,
    seen_after,
    seen_before,
)
from .._typing import Floats, Integers
from . import nanstats

_N_NEIGHBORS = 5  # few enough to be alike, and enough to average out their noise
_MAX_AUTOCORRELATION = 0.999  # at 1 the conditional mean of a hole is 0 / 0


class ExpectedCurves:
    """Learns from curves whose faults are holes.

    Attributes
    ----------
    reference : ndarray of shape (n_curves, n_points)
        Those curves, each filled from the others.
    residuals : ndarray of shape (n_curves, n_points)
        Each of them less its expected curve, centred.
    """

    def __init__(self, curves: Floats) -> None:
        own = np.arange(len(curves))
        self.median = median_curve(curves)
        residuals = curves - self.median
        guesses = self.median + join_across_holes(residuals, _MAX_AUTOCORRELATION)
        self._take_reference(np.where(np.isnan(curves), guesses, curves))
        if np.isnan(curves).any():
            self._take_reference(self.fill(curves, own))

    def _take_reference(self, reference: Floats) -> None:
        self.reference = reference
        self._centered = nanstats.centered(reference)
        self._squared = self._centered**2
        expected = self.expect(reference, np.arange(len(reference)))
        self.residuals = nanstats.centered(reference - expected)
        self._autocorrelation = lag_one_autocorrelation(self.residuals)

    def nearest(self, X: Floats, own: Integers) -> Integers:
        """Return the rows whose difference from each curve has the least variance.

        That is var(x) + var(row) - 2 cov(x, row), of which var(x) changes no order.
        ``X`` may have a leading axis, for several versions of the same curves.
        """
        weights = nanstats.weights(X)
        means = weights @ self._centered.T
        variances = weights @ self._squared.T - means**2
        covariances = np.nan_to_num(weights * nanstats.centered(X)) @ self._centered.T
        # Single precision hides the products' rounding, which varies with the batch.
        distances = (variances - 2 * covariances).astype(np.float32)
        in_reference = np.flatnonzero(own >= 0)
        distances[..., in_reference, own[in_reference]] = np.inf
        count = max(1, min(_N_NEIGHBORS, len(self.reference) - 1))
        return np.argpartition(distances, count - 1)[..., :count]

    def expect(self, X: Floats, own: Integers) -> Floats:
        nearest = np.moveaxis(self.nearest(X, own), -1, 0)
        return np.asarray(sum(self.reference[rows] for rows in nearest) / len(nearest))

    def fill(self, curves: Floats, own: Integers) -> Floats:
        """Fill holes with the expected curve, joined to the readings on either side."""
        filled = curves.copy()
        rows = np.flatnonzero(np.isnan(curves).any(axis=1))
        if not len(rows):
            return filled
        holed = curves[rows]
        expected = self.expect(holed, own[rows])
        expected[np.isnan(holed).all(axis=1)] = self.median
        guesses = expected + join_across_holes(holed - expected, self._autocorrelation)
        filled[rows] = np.where(np.isnan(holed), _keep_monotone(guesses, holed), holed)
        return filled


def median_curve(curves: Floats) -> Floats:
    """Return the pointwise median of the curves, once they are on one level.

    Where levels differ widely, as a counter's do, each gap would make a plain one jump.
    """
    levels = nanstats.median(curves - column_medians(curves))
    return bridge(column_medians(curves - levels[:, None]))


def _keep_monotone(guesses: Floats, curves: Floats) -> Floats:
    """Let a curve that never falls, such as a counter, fall in no hole."""
    highest = np.fmax.accumulate(curves, axis=1)
    lowest_to_come = np.fmin.accumulate(curves[:, ::-1], axis=1)[:, ::-1]
    rising = np.maximum.accumulate(
        np.fmin(np.fmax(guesses, highest), lowest_to_come), 1
    )
    never_falls = ~(curves < highest).any(axis=1) & ~is_constant(curves)
    return np.where(never_falls[:, None], rising, guesses)


def join_across_holes(residuals: Floats, autocorrelation: float) -> Floats:
    """Fill each NaN with its mean in a Gaussian AR(1) process, given the rest.

    That depends only on the nearest residual on each side. It is nearly a straight line
    between them if the autocorrelation is high, and soon falls to their median if not.
    """
    n_points = residuals.shape[1]
    holes = np.isnan(residuals)
    level = np.nan_to_num(nanstats.median(residuals))[:, None]
    residuals = residuals - level
    # From here on, arrays have one entry for each NaN.
    rows, points = np.nonzero(holes)
    before = seen_before(~holes)[holes]  # -1 if there is no residual
    after = seen_after(~holes)[holes]  # n_points if there is none
    left = np.nan_to_num(residuals[rows, before])
    right = np.nan_to_num(residuals[rows, after % n_points])

    # The correlations with those two. A side with no residual gets no weight.
    a = np.where(before < 0, 0, autocorrelation ** (points - before))
    b = np.where(after == n_points, 0, autocorrelation ** (after - points))
    weighted_sum = a * (1 - b * b) * left + b * (1 - a * a) * right
    residuals[holes] = weighted_sum / (1 - (a * b) ** 2)
    return np.asarray(residuals + level)


def lag_one_autocorrelation(residuals: Floats) -> float:
    """Compare the scales of the sums and the differences of successive points.

    This estimate is robust (Gnanadesikan and Kettenring 1972).
    """
    later, earlier = residuals[:, 1:], residuals[:, :-1]
    sums = median_of_positive(nanstats.mean(np.abs(later + earlier))) ** 2
    differences = median_of_positive(nanstats.mean(np.abs(later - earlier))) ** 2
    correlation = divide(sums - differences, sums + differences)
    return float(correlation.clip(0, _MAX_AUTOCORRELATION))
