"""The range of a channel's normal readings, and the gross readings far outside it."""

import numpy as np

from .._numerics.channels import with_channels
from .._numerics.robust import column_medians, divide
from .._numerics.rows import IndexedCurves
from .._typing import Floats

FAR = 10.0  # times a usual distance: few curves of real sets have such a reading
# A range of no width first grows by this many lower quartiles of the departures from
# it. It is generous, as a few events lie far apart by chance.
_FIRST_REACH = 5.0


class NormalRange:
    """Each channel's range, with its long tails but without far, isolated values.

    It starts from the curves' extremes, less the lowest and the highest ``share`` of
    them. It then takes in every curve that exceeds it by no more than its width, until
    there is none. So heavy rain belongs to it, and -999 does not.

    Curves have shape (n_curves, n_channels, n_points), and may have gaps.
    """

    def __init__(self, curves: Floats, share: float) -> None:
        lows, highs = extremes(curves)
        n_channels = curves.shape[1]
        bounds = [grow_range(lows[:, c], highs[:, c], share) for c in range(n_channels)]
        self._low, self._high = np.transpose(bounds)[..., None]

    @classmethod
    def everything(cls, n_channels: int) -> "NormalRange":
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
        excess = self.excess(np.stack(extremes(curves), axis=2)).max(axis=2)
        width = self.width[:, 0]
        return np.where((excess > 0) & (width > 0), divide(excess, width), 0.0)


def without_gross(sample: IndexedCurves) -> IndexedCurves:
    """Return the sample with gaps for its gross readings, so that they set no scale.

    A reading is gross if its distance from the range that half of the curves reach
    exceeds all of these:

    - The width of that range. So a late switch is not gross: it takes a value that the
      channel has at another time.
    - `FAR` times a typical curve's largest departure from the pointwise median.
    - `FAR` times the upper quartile of its own curve's departures. So a curve that is
      far off all along keeps its readings.
    """
    curves = with_channels(sample.curves)
    median = column_medians(curves[sample.row_index.scale_rows()])
    departures = np.abs(curves - median)
    typical_peak = column_medians(np.fmax.reduce(departures, axis=2))[:, None]
    normal = NormalRange(curves, share=0.5)
    excess = normal.excess(curves)
    gross = excess > np.maximum(normal.width, FAR * typical_peak)

    rows = gross.any(axis=(1, 2))
    gross[rows] &= excess[rows] / FAR > _upper_quartile(departures[rows])
    return sample.with_gaps(gross.reshape(sample.curves.shape))


def grow_range(lows: Floats, highs: Floats, share: float) -> tuple[float, float]:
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


def extremes(curves: Floats) -> tuple[Floats, Floats]:
    """Return the lowest and the highest readings along the last axis."""
    return np.fmin.reduce(curves, axis=-1), np.fmax.reduce(curves, axis=-1)


def _upper_quartile(values: Floats) -> Floats:
    """Return the upper quartile of the seen values along the last axis, and keep it."""
    n_seen = (~np.isnan(values)).sum(axis=-1, keepdims=True)
    return np.take_along_axis(np.sort(values), 3 * n_seen // 4, axis=-1)
