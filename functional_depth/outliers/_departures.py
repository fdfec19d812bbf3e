"""Where along a curve it departs from the training sample."""

import numpy as np

from .._robust import center_and_spread, divide
from .._rows import canonical_rows
from .._typing import Booleans, Floats

_MAX_CURVES = 2000  # enough for pointwise medians that are only looked at
_NOTABLE = 2.0  # robust standard deviations


class Departures:
    """Pointwise centres and spreads of a sample's values and of its slopes."""

    def __init__(self, X: Floats) -> None:
        sample = canonical_rows(X, _MAX_CURVES)
        self._values = center_and_spread(sample)
        self._slopes = center_and_spread(np.diff(sample))

    def measure(self, X: Floats, on_slopes: Booleans) -> Floats:
        """Return pointwise distances from the centre, in robust standard deviations."""
        departures = np.abs(divide(X - self._values[0], self._values[1]))
        if X.shape[1] > 1:
            steps = np.abs(
                divide(np.diff(X[on_slopes]) - self._slopes[0], self._slopes[1])
            )
            # A point takes the mean of the steps on its two sides.
            padded = np.pad(steps, [(0, 0), (1, 1)], mode="edge")
            departures[on_slopes] = (padded[:, :-1] + padded[:, 1:]) / 2
        return departures


def main_region(departures: Floats) -> Booleans:
    """Mark the notable points that depart well over half as far as the worst."""
    worst = np.fmax.reduce(departures, axis=1, keepdims=True)
    at_worst = (departures == worst) & (worst > 0)
    return np.asarray(at_worst | (departures > np.maximum(0.6 * worst, _NOTABLE)))
