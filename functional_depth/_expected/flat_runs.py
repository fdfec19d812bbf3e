"""Runs of equal readings where other curves move: stuck, dropped out or clipped."""

import numpy as np
from scipy.ndimage import maximum_filter1d

from .._numerics.robust import sorted_quantile
from .._typing import Booleans, Floats, Integers

_TIMES_USUAL = 3  # a faulty run is so much longer than those of other curves there
_CHANCE = 1e-3  # that a sound curve with the usual share of ties has such a run
_JITTER = 16  # other curves' runs count within this part of the curve


def run_bounds(X: Floats) -> tuple[Integers, Integers]:
    """Return where the run of equal values that holds each reading starts and stops."""
    n_points = X.shape[-1]
    points, changes = np.arange(n_points), np.ones((*X.shape[:-1], n_points + 1), bool)
    changes[..., 1:-1] = X[..., 1:] != X[..., :-1]
    starts = np.maximum.accumulate(points * changes[..., :-1], axis=-1)
    stops = np.where(changes[..., 1:], points + 1, n_points)[..., ::-1]
    return starts, np.minimum.accumulate(stops, axis=-1)[..., ::-1]


class FlatRunLengths:
    """How long the runs of a reference are, near each point."""

    def __init__(self, reference: Floats) -> None:
        n_points = reference.shape[-1]
        starts, stops = run_bounds(reference)
        width = 1 + 2 * (n_points // _JITTER)
        self._nearby = maximum_filter1d(stops - starts, width, mode="nearest").astype(
            np.int32
        )
        self._common = sorted_quantile(np.sort(self._nearby, axis=0), 0.7)
        # From short runs alone: a long one may be the very fault.
        short = ((stops - starts == 2) | (stops - starts == 3)).mean(axis=(0, 2)) / 2
        rate = short.clip(1e-4, 0.5)[:, None]
        self._shortest = np.maximum(3, 1 + np.log(_CHANCE / n_points) / np.log(rate))

    def unusual(self, X: Floats, neighbors: Integers, sensitivity: float) -> Booleans:
        """Mark the runs that are far longer than others', all along their length."""
        marked = np.zeros(X.shape, bool)
        ties = (X[..., 1:] == X[..., :-1]).sum(axis=2, keepdims=True)
        shortest = np.maximum(3, self._shortest / sensitivity)
        rows = np.flatnonzero((ties + 1 >= shortest).any(axis=(1, 2)))
        if not len(rows):
            return marked
        starts, stops = run_bounds(X[rows])
        near = np.sort(self._nearby[neighbors[rows]], axis=1)
        usual = np.maximum(near[:, near.shape[1] // 2], self._common)
        totals = np.pad(usual.cumsum(axis=2), [(0, 0), (0, 0), (1, 0)])
        along = np.take_along_axis(totals, stops, 2) - np.take_along_axis(
            totals, starts, 2
        )
        lengths = stops - starts
        longer = lengths * sensitivity >= _TIMES_USUAL * along / lengths
        marked[rows] = longer & (lengths >= shortest)
        return marked
