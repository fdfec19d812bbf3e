"""Runs of equal readings where other curves move: stuck, dropped out or clipped."""

import numpy as np
from scipy.ndimage import maximum_filter1d

from .._numerics.robust import sorted_quantile
from .._typing import Booleans, Floats, Integers

_SHORTEST_RUN = 3  # readings: two are often equal by chance
_TIMES_USUAL = 3  # a faulty run is so much longer than those of other curves there
_FALSE_ALARM_RATE = 1e-3  # the chance that a sound curve's ties form a run long enough
_MIN_TIE_RATE = 1e-4  # a sample with no ties does not show that there can be none
_RUN_SHIFT = 1 / 16  # of the curve: other curves' runs count within this distance
_COMMON_QUANTILE = 0.7  # a run that the other 30% of curves have is no fault


class FlatRunLengths:
    """How long the runs of equal readings in a reference are, near each point.

    Attributes
    ----------
    _nearby : ndarray of shape (n_reference, n_channels, n_points)
        The length of each curve's longest run near each point.
    _common : ndarray of shape (n_channels, n_points)
        An upper quantile of those lengths, over the curves.
    _shortest : ndarray of shape (n_channels, 1)
        The length from which a run is unlikely to come from chance ties.
    """

    def __init__(self, reference: Floats) -> None:
        n_points = reference.shape[-1]
        starts, stops = _run_bounds(reference)
        lengths = stops - starts

        window = 1 + 2 * int(_RUN_SHIFT * n_points)
        nearby = maximum_filter1d(lengths, window, mode="nearest")
        self._nearby = nearby.astype(np.int32)
        self._common = sorted_quantile(np.sort(self._nearby, axis=0), _COMMON_QUANTILE)

        # With independent ties, a curve has k in a row with a chance of at most
        # n_points * rate**k. They make a run of k + 1 readings.
        n_ties = np.log(_FALSE_ALARM_RATE / n_points) / np.log(_tie_rate(lengths))
        self._shortest = np.maximum(_SHORTEST_RUN, 1 + n_ties)

    def unusual(self, X: Floats, neighbors: Integers, sensitivity: float) -> Booleans:
        """Mark the runs too long for chance, and far longer than others' runs there."""
        marked = np.zeros(X.shape, bool)
        shortest = np.maximum(_SHORTEST_RUN, self._shortest / sensitivity)
        # Most curves have too few ties in all to hold such a run.
        n_ties = (X[..., 1:] == X[..., :-1]).sum(axis=2, keepdims=True)
        rows = np.flatnonzero((n_ties + 1 >= shortest).any(axis=(1, 2)))
        if not len(rows):
            return marked

        starts, stops = _run_bounds(X[rows])
        lengths = stops - starts
        usual_sum = _sum_over_runs(self._usual_lengths(neighbors[rows]), starts, stops)
        far_longer = lengths * sensitivity >= _TIMES_USUAL * usual_sum / lengths
        marked[rows] = far_longer & (lengths >= shortest)
        return marked

    def _usual_lengths(self, neighbors: Integers) -> Floats:
        """Return the neighbours' median length, or the sample's where that is more."""
        ordered = np.sort(self._nearby[neighbors], axis=1)
        median = ordered[:, ordered.shape[1] // 2]
        return np.asarray(np.maximum(median, self._common))


def _run_bounds(X: Floats) -> tuple[Integers, Integers]:
    """Return where the run of equal values that holds each reading starts and stops."""
    n_points = X.shape[-1]
    points = np.arange(n_points)
    is_boundary = np.ones((*X.shape[:-1], n_points + 1), bool)
    is_boundary[..., 1:-1] = X[..., 1:] != X[..., :-1]
    is_first, is_last = is_boundary[..., :-1], is_boundary[..., 1:]

    starts = np.maximum.accumulate(points * is_first, axis=-1)
    stops_backwards = np.where(is_last, points + 1, n_points)[..., ::-1]
    stops = np.minimum.accumulate(stops_backwards, axis=-1)[..., ::-1]
    return starts, stops


def _tie_rate(lengths: Integers) -> Floats:
    """Return the chance that a reading equals the last, of shape (n_channels, 1).

    It counts short runs alone, as a long one may be the very fault. A tie puts about
    two readings in such a run.
    """
    in_short_run = (lengths == 2) | (lengths == 3)
    rate = in_short_run.mean(axis=(0, 2)) / 2
    return np.asarray(rate.clip(min=_MIN_TIE_RATE)[:, None])


def _sum_over_runs(values: Floats, starts: Integers, stops: Integers) -> Floats:
    """Return, for each reading, the sum of the values along the run that holds it."""
    sums = np.pad(values.cumsum(axis=2), [(0, 0), (0, 0), (1, 0)])
    up_to_stop = np.take_along_axis(sums, stops, axis=2)
    up_to_start = np.take_along_axis(sums, starts, axis=2)
    return np.asarray(up_to_stop - up_to_start)
