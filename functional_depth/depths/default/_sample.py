"""The curves from which the default learns what is usual."""

import numpy as np

from ..._numerics.channels import side_by_side, with_channels
from ..._numerics.robust import column_medians, typical
from ..._numerics.rows import REGIME, RowIndex, canonical_rows
from ..._typing import Floats
from ._constants import FEWEST_SEEN, STRAY


def counted_once(X: Floats, at_most: int) -> Floats:
    """Return so many curves at most, in a fixed order and without idle copies.

    Copies, such as a dead meter's days, would vouch for each other. So they count
    once, unless there are enough of them to be a regime. Flat curves are all
    copies, whatever their level and their gaps.
    """
    sample = canonical_rows(X, at_most)
    channels = with_channels(sample)
    moves = np.fmax.reduce(channels, axis=2) > np.fmin.reduce(channels, axis=2)
    flat = ~moves.any(axis=1) & (sample.shape[-1] >= FEWEST_SEEN)
    index = RowIndex(np.where(flat[:, None], 0.0, side_by_side(sample)))
    kept = np.bincount(index.groups)[index.groups] > REGIME * len(sample)
    kept[index.setting_the_scale()] = True
    return np.asarray(sample[kept])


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
