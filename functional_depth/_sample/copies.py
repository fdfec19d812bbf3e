"""Count duplicate curves once, so that they do not make each other look central."""

import numpy as np

from .._numerics.channels import is_constant, with_channels
from .._numerics.rows import REGIME, IndexedCurves, canonical_rows
from .._typing import Booleans, Floats

_MIN_POINTS = 8  # a shorter curve can be flat by chance


def counted_once(X: Floats, at_most: int) -> IndexedCurves:
    """Return up to ``at_most`` curves in a fixed order, with one of each set of copies.

    Copies, such as a dead meter's days, would be each other's nearest neighbours. They
    all stay only if they are over the share `REGIME` of the sample, or if
    `RowIndex.scale_rows` needs them. Flat curves count as copies of each other,
    whatever their level and their gaps.
    """
    sample = IndexedCurves.of(canonical_rows(X, at_most))
    rows = np.arange(len(sample.curves))
    flat = _is_flat(sample.curves)
    first_flat = flat.argmax()
    copies = sample.row_index.take(np.where(flat, first_flat, rows))
    n_copies = np.bincount(copies.groups)[copies.groups]
    kept = n_copies > REGIME * len(rows)
    kept[copies.scale_rows()] = True
    return sample.take(rows[kept])


def _is_flat(X: Floats) -> Booleans:
    """Tell which curves are constant in every channel."""
    is_flat = is_constant(with_channels(X)).all(axis=1)
    return np.asarray(is_flat & (X.shape[-1] >= _MIN_POINTS))
