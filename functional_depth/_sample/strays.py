"""Blank out a reference's gross readings, so that they inflate no learnt scale."""

import numpy as np

from .._numerics.channels import with_channels
from .._numerics.robust import column_medians
from .._numerics.rows import IndexedCurves
from .._typing import Floats
from .ranges import SoundRange

_FAR = 10.0  # times the usual departure: few curves of real sets have such a reading
_MOST_SPOILT = 0.5  # the share of the curves that may have a stray reading on one side


def without_strays(sample: IndexedCurves) -> IndexedCurves:
    """Return the sample with gaps in place of its stray readings.

    A reading is stray if its distance from the `SoundRange` exceeds all of these:

    - The width of that range. So a late switch is not stray: it takes a value that the
      channel has at another time.
    - `_FAR` times a typical curve's largest departure from the pointwise median.
    - `_FAR` times the upper quartile of its own curve's departures. So a curve that is
      far off all along keeps its readings.
    """
    curves = with_channels(sample.curves)
    median = column_medians(curves[sample.row_index.scale_rows()])
    departures = np.abs(curves - median)
    typical_peak = column_medians(np.fmax.reduce(departures, axis=2))[:, None]
    sound = SoundRange(curves, _MOST_SPOILT)
    excess = sound.excess(curves)
    strays = excess > np.maximum(sound.width, _FAR * typical_peak)

    rows = strays.any(axis=(1, 2))
    strays[rows] &= excess[rows] / _FAR > _upper_quartile(departures[rows])
    return sample.with_gaps(strays.reshape(sample.curves.shape))


def _upper_quartile(values: Floats) -> Floats:
    """Return the upper quartile of the seen values along the last axis, and keep it."""
    n_seen = (~np.isnan(values)).sum(axis=-1, keepdims=True)
    return np.take_along_axis(np.sort(values), 3 * n_seen // 4, axis=-1)
