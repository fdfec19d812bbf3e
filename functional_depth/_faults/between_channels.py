"""The faults that only the other channels show, and what those say of a hole.

A channel's *departure* from the median curve is regressed on those of the others at
the same point. What is left is its *error*. Its *misfits* are the mean sizes of both,
over those of a typical curve. Curves have shape (n_curves, n_channels, n_points).
"""

import numpy as np

from .._numerics.robust import MAD_TO_SD, column_medians, divide, median_of_positive
from .._sample import Channel
from .._typing import Array, Booleans, Floats
from ..depths.default import robust_precision
from . import nanstats
from .excursions import Excursions
from .expected import join_across_holes, lag_one_autocorrelation, median_curve
from .one_channel import kinds_of

CLEAR_MISFIT = 2.5  # a channel with more is clearly off
_WRONG = 5.0  # a channel with so many times the usual misfit or roughness is wrong,
_WRONG_SDS = 4  # if that is also so many of the sample's SDs, on a log scale


class BetweenChannels:
    """Learns from ``curves``, and from ``filled``, the same with their holes filled.

    Attributes
    ----------
    takes_part : ndarray of shape (n_channels,)
        False for a channel that is steady or one number. It follows no other channel.
    spread : ndarray of shape (n_channels,)
        The factor by which the misfits given the others vary in the sample.
    _excursions, _autocorrelations : dict
        Those of the errors, in each channel in which the others predict at least half
        of a typical step.
    """

    def __init__(self, curves: Floats, filled: Floats, channels: list[Channel]) -> None:
        self.takes_part = ~np.array([c.is_steady or c.is_one_number for c in channels])
        self._median = np.array([median_curve(x) for x in filled.swapaxes(0, 1)])
        departures = filled - self._median
        self._slopes = _regress_on_others(departures, self.takes_part)
        self._typical_sizes = median_of_positive(self._mean_sizes(curves))
        self.spread = spread_of(self.misfits(curves)[1])

        errors = self._errors(curves)
        is_predicted = _typical_steps(errors) < _typical_steps(departures) / 2
        self._excursions = {}
        self._autocorrelations = {}
        none = np.zeros(errors[:, 0].shape, bool)
        for c in np.flatnonzero(is_predicted).tolist():
            self._excursions[c] = Excursions(errors[:, c], channels[c].resolution, none)
            self._autocorrelations[c] = lag_one_autocorrelation(errors[:, c])

    def _predict(self, curves: Floats) -> Floats:
        """Return each channel as the others predict it. A gap predicts the median."""
        departures = np.nan_to_num(curves - self._median)
        return np.asarray(self._median + self._slopes @ departures)

    def _others_seen(self, curves: Floats) -> Booleans:
        gaps = np.isnan(curves) & self.takes_part[:, None]
        return np.asarray(gaps.sum(axis=1, keepdims=True) - gaps == 0)

    def _errors(self, curves: Floats) -> Floats:
        errors = curves - self._predict(curves)
        return np.where(self._others_seen(curves), errors, np.nan)

    def _mean_sizes(self, curves: Floats) -> Floats:
        both = np.stack([curves - self._median, self._errors(curves)], axis=1)
        return nanstats.mean(np.abs(both))

    def misfits(self, curves: Floats) -> Floats:
        """Return those alone and given the others, as (2, n_curves, n_channels)."""
        return divide(self._mean_sizes(curves), self._typical_sizes).swapaxes(0, 1)

    def find(self, curves: Floats, sensitivity: float) -> Array:
        """Return the kinds of the excursions of the errors.

        A fault shows in the errors of related channels too, so each jump counts only in
        the channel in which it is the largest.
        """
        kinds = np.zeros(curves.shape, np.int8)
        if not self._excursions:
            return kinds
        errors = self._errors(curves)
        grades = {
            c: part.limits.grade(errors[:, c], sensitivity)
            for c, part in self._excursions.items()
        }
        largest = np.max([grade.jumps for grade in grades.values()], axis=0)
        none = np.zeros(largest.shape, bool)
        for c, grade in grades.items():
            grade.jumps[grade.jumps < largest] = 0
            marks = self._excursions[c].find(errors[:, c], grade, none)
            kinds[:, c] = kinds_of(marks, none, np.isnan(errors[:, c]))
        return kinds

    def wrong_channels(
        self, curves: Floats, is_odd: Booleans, sensitivity: float
    ) -> Booleans:
        """Mark at most one channel of each curve, as (n_curves, n_channels).

        It ``is_odd`` by itself, or at odds with the others, most of which are normal.
        """
        alone, given_others = self.misfits(curves)
        limits = np.maximum(limit_of_wrong(self.spread), _WRONG * alone)
        is_wrong = is_odd | (given_others * sensitivity > limits)
        worst = np.where(is_odd, np.inf, is_wrong * given_others).argmax(axis=1)
        is_normal = (alone < CLEAR_MISFIT) & ~is_odd
        is_wrong &= np.arange(curves.shape[1]) == worst[:, None]
        n_normal = (is_normal & ~is_wrong).sum(axis=1, keepdims=True)
        return np.asarray(is_wrong & (n_normal > curves.shape[1] / 2))

    def refill(self, curves: Floats, filled: Floats) -> Floats:
        """Fill the holes of ``curves`` anew, where the other channels know better."""
        holes = np.isnan(curves)
        predicted = self._predict(filled)
        filled = np.where(holes.all(axis=2, keepdims=True), predicted, filled)
        is_helped = holes & self._others_seen(curves)
        errors = self._errors(curves)
        for c, autocorrelation in self._autocorrelations.items():
            guesses = predicted[:, c] + join_across_holes(errors[:, c], autocorrelation)
            filled[:, c] = np.where(is_helped[:, c], guesses, filled[:, c])
        return filled


def spread_of(ratios: Floats) -> Floats:
    """Return the robust geometric SD of each column, whose median is about 1."""
    logs = np.log(np.where(ratios > 0, ratios, np.nan))
    return np.asarray(np.exp(MAD_TO_SD * np.nan_to_num(column_medians(np.abs(logs)))))


def limit_of_wrong(spread: Floats) -> Floats:
    with np.errstate(over="ignore"):
        return np.maximum(_WRONG, spread**_WRONG_SDS)


def _regress_on_others(departures: Floats, takes_part: Booleans) -> Floats:
    """Return a row of slopes for each channel. Its own is zero."""
    sizes = median_of_positive(np.abs(departures).mean(axis=2))
    weights = np.where(takes_part & (sizes > 0), divide(np.ones(1), sizes), 0)
    precision = robust_precision(departures * weights[:, None])
    # A row of the precision matrix, over its diagonal entry, holds minus the slopes.
    slopes = -precision / precision.diagonal()[:, None] * np.outer(sizes, weights)
    np.fill_diagonal(slopes, 0)
    return np.asarray(slopes)


def _typical_steps(X: Floats) -> Floats:
    return median_of_positive(nanstats.mean(np.abs(np.diff(X))))
