"""The correlation view: how much of each channel the others fail to predict.

A channel's departure from the median curve is regressed on the other channels'
departures at the same point, and so are the departures' slopes. The two features of a
channel are the logs of those regressions' mean absolute errors.
"""

import numpy as np

from ..._kernels.regression import unexplained
from ..._numerics.robust import RESOLUTION, column_medians, median_of_positive
from ..._sample import Channel
from ..._typing import Booleans, Floats
from . import _constants as c
from ._views import SCALED_RESOLUTION, FeatureScale, View, ViewInput
from ._zero_inflation import mostly_agree

_REWEIGHTINGS = 4


class ChannelRegression:
    """Regresses each channel on the others, by the inverse of their covariance.

    A channel in which most curves agree exactly has no scatter to explain, and is left
    out. One that is constant along each curve only predicts the others: its own errors
    would cluster by rounding.
    """

    def __init__(self, usual: Floats, channels: list[Channel]) -> None:
        self._median = column_medians(usual)
        departs = np.abs(usual - self._median).max(axis=2) > RESOLUTION
        self._has_scatter = ~mostly_agree(departs)
        is_one_number = np.array([channel.is_one_number for channel in channels])
        self._is_predicted = self._has_scatter & ~is_one_number
        self._precisions = list(map(robust_precision, self._values_and_slopes(usual)))

    def _values_and_slopes(self, X: Floats) -> tuple[Floats, Floats]:
        departures = (X - self._median) * self._has_scatter[:, None]
        return departures, np.diff(departures)

    def error_profile(self, usual: Floats) -> Floats:
        """Return each channel's usual error at each point, over its mean of those."""
        departures, _ = self._values_and_slopes(usual)
        sizes = np.abs(self._precisions[0] @ departures).mean(axis=0) + RESOLUTION
        return np.asarray(sizes / sizes.mean(axis=1, keepdims=True))

    def errors(self, X: Floats) -> tuple[Floats, Floats]:
        """Return the mean errors, and the share of the evidence that gaps leave.

        Both have shape (n_curves, n_channels, 2), for values and for slopes. ``X`` has
        its gaps: a filled one follows its own channel, and would look out of step.
        """
        found = list(map(unexplained, self._values_and_slopes(X), self._precisions))
        errors, shares = np.stack(found, axis=-1)
        return errors, shares * self._is_predicted[:, None]


def robust_precision(X: Floats) -> Floats:
    """Return the inverse of the channels' scatter matrix, over curves and points.

    It is a Huber-type M-estimate: a curve's weight is the inverse of its squared
    Mahalanobis size, but no more than that of the median curve.
    """
    scatters = X @ X.transpose(0, 2, 1)
    identity = np.eye(X.shape[1])
    precision = identity
    for _ in range(_REWEIGHTINGS):
        sizes = np.tensordot(scatters, precision)
        weights = 1 / np.maximum(sizes, median_of_positive(sizes) or 1.0)
        scatter = np.tensordot(weights, scatters, 1) / weights.sum()
        ridge = c.RIDGE * scatter.diagonal().mean() or 1.0
        precision = np.linalg.inv(scatter + ridge * identity)
    return precision


class CorrelationView(View):
    """The logs of the regression's errors over the usual ones.

    ``folds`` pairs each fold of the reference with the curves to learn from without it.

    Attributes
    ----------
    held_out : ndarray of shape (n_curves, n_channels, 2)
        The features of the reference curves, each from a regression without its fold.
    """

    def __init__(
        self,
        reference: ViewInput,
        folds: list[tuple[Booleans, Booleans]],
        channels: list[Channel],
    ) -> None:
        self.resolution = SCALED_RESOLUTION
        filled, with_gaps, _ = reference
        errors, shares = np.empty((2, *filled.shape[:2], 2))
        for fold, rest in folds:
            regression = ChannelRegression(filled[rest], channels)
            errors[fold], shares[fold] = regression.errors(with_gaps[fold])
        usual = np.any([rest for _, rest in folds], axis=0)
        self._regression = ChannelRegression(filled[usual], channels)
        self._usual_errors = median_of_positive(errors[usual]) + RESOLUTION
        self._error_profile = self._regression.error_profile(filled[usual])
        self.held_out = self._log_ratios(with_gaps, errors, shares)

    def measure(self, curves: ViewInput) -> Floats:
        errors, shares = self._regression.errors(curves.with_gaps)
        return self._log_ratios(curves.with_gaps, errors, shares)

    def learn_scale(self, measured: Floats) -> FeatureScale:
        least = np.array(c.MIN_SPREAD_OF_LOG)
        return FeatureScale(measured, least, np.array(c.SOFT_LIMIT))

    def _log_ratios(self, X: Floats, errors: Floats, shares: Floats) -> Floats:
        """Compare errors with those that are usual at the points where ``X`` is seen.

        The less is seen, the more the result is shrunk to 0, which is usual.
        """
        seen = ~np.isnan(X)
        n_seen = np.maximum(1, seen.sum(axis=2))
        expected = (self._error_profile * seen).sum(axis=2) / n_seen
        relative = errors / self._usual_errors
        ratios = (relative + c.NEGLIGIBLE) / (expected[..., None] + c.NEGLIGIBLE)
        return np.asarray(np.log(ratios) * np.sqrt(shares))
