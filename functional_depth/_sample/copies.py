"""Copies of a curve, which must not vouch for each other."""

import numpy as np

from .._numerics.channels import with_channels
from .._numerics.rows import REGIME, IndexedCurves, canonical_rows
from .._typing import Booleans, Floats

_FEWEST_POINTS = 8  # a shorter curve can be flat by chance


def counted_once(X: Floats, at_most: int) -> IndexedCurves:
    """Return so many curves at most, in a fixed order and without idle copies.

    Copies, such as a dead meter's days, would vouch for each other. So they count
    once, unless there are enough of them to be a regime. Flat curves are all
    copies, whatever their level and their gaps.
    """
    sample = IndexedCurves.of(canonical_rows(X, at_most))
    rows = np.arange(len(sample.curves))
    flat = _is_flat(sample.curves)
    first_flat = flat.argmax()
    copies = sample.row_index.take(np.where(flat, first_flat, rows))
    kept = np.bincount(copies.groups)[copies.groups] > REGIME * len(rows)
    kept[copies.setting_the_scale()] = True
    return sample.take(rows[kept])


def _is_flat(X: Floats) -> Booleans:
    channels = with_channels(X)
    moves = np.fmax.reduce(channels, axis=2) > np.fmin.reduce(channels, axis=2)
    return np.asarray(~moves.any(axis=1) & (X.shape[-1] >= _FEWEST_POINTS))
