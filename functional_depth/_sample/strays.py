"""Stray codes, such as -999, which must set no scale."""

import numpy as np

from .._numerics.channels import with_channels
from .._numerics.robust import column_medians, typical
from .._numerics.rows import RowIndex
from .._typing import Floats

_FAR = 10.0  # times the usual departure: few curves of real sets have such a reading


def without_strays(X: Floats) -> Floats:
    """Make gaps of the readings that lie far beyond all that their channel does.

    A stray reading is outside the range of the median curve by more than that range is
    wide, and by ten times as much as curves usually depart from it, its own included.
    So a late switch is none, as it takes a value that the channel has at another time,
    and nor are the readings of a curve that is far off all along.
    """
    curves = with_channels(X)
    usual = RowIndex(X).setting_the_scale()
    median = column_medians(curves[usual])
    low = np.fmin.reduce(median, axis=1, keepdims=True)
    high = np.fmax.reduce(median, axis=1, keepdims=True)
    width = high - low
    peaks = np.fmax.reduce(np.abs(curves - median), axis=2)
    peak = typical(peaks[usual])[:, None]
    # Where most curves agree exactly, those that depart may be the ones with codes.
    agree = (column_medians(peaks)[:, None] == 0) & (width > 0)
    peak = np.where(agree, np.minimum(peak, width), peak)
    margin = np.maximum(width, _FAR * peak)
    excess = np.maximum(low - curves, curves - high)
    strays = excess > margin

    rows = strays.any(axis=(1, 2))
    strays[rows] &= excess[rows] / _FAR > _upper_quartile(np.abs(curves[rows] - median))
    return np.where(strays.reshape(X.shape), np.nan, X)


def _upper_quartile(values: Floats) -> Floats:
    """Return it along the last axis, which is kept, over the values that are seen."""
    counts = (~np.isnan(values)).sum(axis=-1, keepdims=True)
    return np.take_along_axis(np.sort(values), 3 * counts // 4, axis=-1)
