"""Copies of a curve, which must not vouch for each other."""

import numpy as np

from .._numerics.channels import side_by_side, with_channels
from .._numerics.rows import REGIME, RowIndex, canonical_rows
from .._typing import Floats

_FEWEST_POINTS = 8  # a shorter curve can be flat by chance


def counted_once(X: Floats, at_most: int) -> Floats:
    """Return so many curves at most, in a fixed order and without idle copies.

    Copies, such as a dead meter's days, would vouch for each other. So they count
    once, unless there are enough of them to be a regime. Flat curves are all
    copies, whatever their level and their gaps.
    """
    sample = canonical_rows(X, at_most)
    channels = with_channels(sample)
    moves = np.fmax.reduce(channels, axis=2) > np.fmin.reduce(channels, axis=2)
    flat = ~moves.any(axis=1) & (sample.shape[-1] >= _FEWEST_POINTS)
    index = RowIndex(np.where(flat[:, None], 0.0, side_by_side(sample)))
    kept = np.bincount(index.groups)[index.groups] > REGIME * len(sample)
    kept[index.setting_the_scale()] = True
    return np.asarray(sample[kept])
