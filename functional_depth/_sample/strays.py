"""Stray codes, such as -999, which must set no scale."""

import numpy as np

from .._numerics.channels import with_channels
from .._numerics.robust import column_medians, typical
from .._numerics.rows import RowIndex
from .._typing import Floats

STRAY = 10.0


def without_strays(X: Floats) -> Floats:
    """Make gaps of gross values, such as -999, of which a curve has only a few."""
    usual = X[RowIndex(X).setting_the_scale()]
    center = column_medians(usual)
    peaks = np.fmax.reduce(with_channels(np.abs(usual - center)), axis=2)
    reach = np.where(typical(peaks) > 0, typical(peaks), np.inf)[:, None]
    departures = with_channels(np.abs(X - center))
    rows = np.flatnonzero((departures / STRAY > reach).any(axis=(1, 2)))
    ordered = np.sort(departures[rows])
    upper = (3 * (~np.isnan(ordered)).sum(axis=2, keepdims=True)) // 4
    own = np.take_along_axis(ordered, upper, axis=2)
    strays = np.zeros(departures.shape, bool)
    strays[rows] = departures[rows] / STRAY > np.maximum(reach, own)
    return np.where(strays.reshape(X.shape), np.nan, X)
