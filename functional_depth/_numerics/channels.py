"""Put channels with different units on one scale."""

import numpy as np

from .._typing import Array, Booleans, Floats
from .robust import RESOLUTION, column_medians, divide, rms_distance


def with_channels(X: Array) -> Array:
    """View curves as (n_curves, n_channels, n_points), be there only one channel."""
    return X if X.ndim == 3 else X[:, None]


def side_by_side(X: Floats) -> Floats:
    """View curves as a table, with one channel after another."""
    return X.reshape(len(X), int(np.prod(X.shape[1:])))


def is_constant(X: Floats) -> Booleans:
    """Tell where all readings along the last axis are equal, gaps aside."""
    return np.asarray(~(np.fmax.reduce(X, axis=-1) > np.fmin.reduce(X, axis=-1)))


class ChannelScale:
    """Centres each channel, and divides it by its robust spread.

    The spread is the median distance of the curves from their pointwise median, over
    those that differ from it. A single channel is left as it is.
    """

    def __init__(self, X: Floats | None = None) -> None:
        self.varying: Booleans = np.ones(1, bool)
        if X is None or X.ndim == 2:
            return
        self._usual = column_medians(X)
        self._offsets = np.nan_to_num(column_medians(self._usual.T))[:, None]
        sizes = np.fmax.reduce(np.abs(self._usual), axis=1, initial=0)
        self._noise = RESOLUTION * sizes
        self._spreads = np.ones((X.shape[1], 1))
        self.varying = np.zeros(X.shape[1], bool)
        for c, usual in enumerate(self._usual):
            distances = rms_distance(X[:, c], usual)
            distances = distances[distances > self._noise[c]]
            if len(distances):
                self.varying[c] = True
                self._spreads[c] = np.median(distances)

    def shrink_spreads(self, factors: Floats) -> None:
        self._spreads = self._spreads * factors[:, None]

    def apply(self, X: Floats) -> Floats:
        if X.ndim == 2:
            return X
        scaled = divide(X - self._offsets, self._spreads)
        for c in np.flatnonzero(~self.varying):
            # A channel that never varied has no unit: only whether it moved counts.
            moves = X[:, c] - self._usual[c]
            scaled[:, c] = np.sign(moves) * (np.abs(moves) > self._noise[c])
        return scaled

    def undo(self, X: Floats) -> Floats:
        if X.ndim == 2:
            return X
        restored = X * self._spreads + self._offsets
        return np.where(self.varying[:, None], restored, np.nan_to_num(self._usual))

    def select(self, X: Floats) -> Floats:
        """Drop the channels that never varied, unless none did."""
        return X[:, self.varying] if X.ndim == 3 and self.varying.any() else X

    def keeps_still(self, X: Floats) -> Booleans:
        """Tell which curves agree with the sample in the channels that never varied."""
        if self.varying.all():
            return np.ones(len(X), bool)
        return np.asarray(~self.apply(X)[:, ~self.varying].any(axis=(1, 2)))

    def table(self, X: Floats) -> Floats:
        """Return the scaled channels side by side."""
        return side_by_side(self.apply(X))

    def distances(self, X: Floats, curve: Floats) -> Floats:
        """Return the root-mean-square distance of each curve to one, on this scale."""
        return rms_distance(self.table(X), self.table(curve[None])[0])
