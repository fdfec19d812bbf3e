"""The range of readings that sound curves take anywhere in a channel."""

import numpy as np

from .._numerics.robust import divide
from .._typing import Floats

_FIRST_REACH = 5.0  # times a small departure: a few events leave wide gaps by chance


class SoundRange:
    """Grows from the common readings, by each curve that does not double its width.

    So a long tail, as of rain, belongs to it, and what lies beyond a wide gap does not.
    Curves have shape (n_curves, n_channels, n_points), and may have gaps. At the start
    it leaves out the lowest and the highest ``share`` of the curves.
    """

    def __init__(self, curves: Floats, share: float) -> None:
        lows, highs = np.fmin.reduce(curves, axis=2), np.fmax.reduce(curves, axis=2)
        bounds = [_grow(*pair, share) for pair in zip(lows.T, highs.T, strict=True)]
        self._low, self._high = np.transpose(bounds)[..., None]

    @classmethod
    def everything(cls, n_channels: int) -> "SoundRange":
        return cls(np.full((1, n_channels, 1), np.nan), 0.5)

    @property
    def width(self) -> Floats:
        return np.asarray(self._high - self._low)

    def excess(self, curves: Floats) -> Floats:
        """Return how far outside each reading is: NaN if unseen, negative if inside."""
        return np.asarray(np.maximum(self._low - curves, curves - self._high))

    def widths_beyond(self, curves: Floats) -> Floats:
        """Return how far outside each channel gets: 0 if the range has no width."""
        extremes = np.fmin.reduce(curves, axis=2), np.fmax.reduce(curves, axis=2)
        excess = self.excess(np.stack(extremes, axis=2)).max(axis=2)
        width = self.width[:, 0]
        return np.where((excess > 0) & (width > 0), divide(excess, width), 0.0)


def _grow(lows: Floats, highs: Floats, share: float) -> tuple[float, float]:
    """Return one channel's range, given each curve's extremes: NaN, if none is seen."""
    lows, highs = lows[~np.isnan(lows)], highs[~np.isnan(highs)]
    if not len(lows):
        return np.nan, np.nan
    low = np.quantile(lows, share, method="lower")
    high = np.quantile(highs, 1 - share, method="higher")
    excess = np.maximum(low - lows, highs - high)
    # A constant has no width to double, so the smaller of its departures start it off.
    reach = high - low
    if reach == 0 and excess.any():
        reach = _FIRST_REACH * np.quantile(excess[excess > 0], 0.25, method="lower")
    while (new := (excess > 0) & (excess <= reach)).any():
        low, high = min(low, lows[new].min()), max(high, highs[new].max())
        excess, reach = np.maximum(low - lows, highs - high), high - low
    return low, high
