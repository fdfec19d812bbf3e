"""Stray codes, such as -999, which must set no scale."""

import numpy as np

from .._numerics.channels import with_channels
from .._numerics.robust import column_medians
from .._numerics.rows import IndexedCurves
from .._typing import Floats
from .ranges import SoundRange

_FAR = 10.0  # times the usual departure: few curves of real sets have such a reading


def without_strays(sample: IndexedCurves) -> IndexedCurves:
    """Make gaps of the readings that lie far beyond all that their channel does.

    A stray reading is outside the range of the sound curves by more than that range is
    wide, and by ten times as much as curves usually depart from the median, its own
    included. So a late switch is none, as it takes a value that the channel has at
    another time, and nor are the readings of a curve that is far off all along.
    """
    curves = with_channels(sample.curves)
    median = column_medians(curves[sample.row_index.setting_the_scale()])
    departures = np.abs(curves - median)
    peak = column_medians(np.fmax.reduce(departures, axis=2))[:, None]
    sound = SoundRange(curves, 0.5)  # up to half of the curves may have a code
    excess = sound.excess(curves)
    strays = excess > np.maximum(sound.width, _FAR * peak)

    rows = strays.any(axis=(1, 2))
    strays[rows] &= excess[rows] / _FAR > _upper_quartile(departures[rows])
    return sample.with_gaps(strays.reshape(sample.curves.shape))


def _upper_quartile(values: Floats) -> Floats:
    """Return it along the last axis, which is kept, over the values that are seen."""
    counts = (~np.isnan(values)).sum(axis=-1, keepdims=True)
    return np.take_along_axis(np.sort(values), 3 * counts // 4, axis=-1)
