"""The range of readings that sound curves take anywhere in a channel."""

import numpy as np

from .._numerics.robust import divide
from .._typing import Floats

# A range of no width first grows by this many lower quartiles of the departures from
# it. It is generous, as a few events lie far apart by chance.
_FIRST_REACH = 5.0


class SoundRange:
    """Each channel's range, with its long tails but without far, isolated values.

    It starts from the curves' extremes, less the lowest and the highest ``share`` of
    them. It then takes in every curve that exceeds it by no more than its width, until
    there is none. So heavy rain belongs to it, and -999 does not.

    Curves have shape (n_curves, n_channels, n_points), and may have gaps.
    """

    def __init__(self, curves: Floats, share: float) -> None:
        lows, highs = _extremes(curves)
        n_channels = curves.shape[1]
        bounds = [_grow(lows[:, c], highs[:, c], share) for c in range(n_channels)]
        self._low, self._high = np.transpose(bounds)[..., None]

    @classmethod
    def everything(cls, n_channels: int) -> "SoundRange":
        """Return a range whose bounds are NaN, so that no reading is outside it."""
        return cls(np.full((1, n_channels, 1), np.nan), share=0.5)

    @property
    def width(self) -> Floats:
        """Of shape (n_channels, 1)."""
        return np.asarray(self._high - self._low)

    def excess(self, curves: Floats) -> Floats:
        """Return how far outside each reading is: NaN if unseen, negative if inside."""
        return np.asarray(np.maximum(self._low - curves, curves - self._high))

    def widths_beyond(self, curves: Floats) -> Floats:
        """Return how many widths outside each curve gets, by channel.

        It is 0 for a curve that stays inside, and where the range has no width.
        """
        extremes = np.stack(_extremes(curves), axis=2)
        excess = self.excess(extremes).max(axis=2)
        width = self.width[:, 0]
        return np.where((excess > 0) & (width > 0), divide(excess, width), 0.0)


def _extremes(curves: Floats) -> tuple[Floats, Floats]:
    """Return the lowest and the highest readings, each as (n_curves, n_channels)."""
    return np.fmin.reduce(curves, axis=2), np.fmax.reduce(curves, axis=2)


def _grow(lows: Floats, highs: Floats, share: float) -> tuple[float, float]:
    """Return one channel's range, given each curve's extremes: NaN, if none is seen."""
    lows, highs = lows[~np.isnan(lows)], highs[~np.isnan(highs)]
    if not len(lows):
        return np.nan, np.nan
    low = np.quantile(lows, share, method="lower")
    high = np.quantile(highs, 1 - share, method="higher")
    excess = np.maximum(low - lows, highs - high)
    reach = high - low
    if reach == 0 and excess.any():
        reach = _FIRST_REACH * np.quantile(excess[excess > 0], 0.25, method="lower")
    while (joining := (excess > 0) & (excess <= reach)).any():
        low = min(low, lows[joining].min())
        high = max(high, highs[joining].max())
        excess = np.maximum(low - lows, highs - high)
        reach = high - low
    return low, high
