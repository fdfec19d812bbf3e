"""Which training curves the class model keeps, and which of their readings."""

import numpy as np
from scipy.stats import hypergeom

from .._numerics.rows import IndexedCurves, thin
from .._sample import without_strays
from .._typing import Integers

_BY_CHANCE = 0.01  # how often a class keeps codes that say nothing of it


def thin_classes(codes: Integers, total: int, fewest: int) -> Integers:
    """Return rows by class: its share of ``total``, but no fewer than ``fewest``."""
    share = min(1.0, total / len(codes))
    classes = (np.flatnonzero(codes == code) for code in range(codes.max() + 1))
    return np.concatenate(
        [thin(rows, max(fewest, round(share * len(rows)))) for rows in classes]
    )


def without_chance_strays(sample: IndexedCurves, codes: Integers) -> IndexedCurves:
    """Make gaps of stray readings, except in a class that they go with.

    What most curves of a class have, or more of them than chance allows, is no
    logger's code: it is how that class differs.
    """
    X = sample.curves
    strays = np.isnan(without_strays(sample).curves) & ~np.isnan(X)
    has_stray = strays.reshape(len(X), -1).any(axis=1)
    sizes = np.bincount(codes)
    counts = np.bincount(codes, has_stray)
    chances = hypergeom.sf(counts - 1, len(X), has_stray.sum(), sizes)
    telling = (counts > sizes / 2) | (chances < _BY_CHANCE)
    strays[telling[codes]] = False
    return sample.with_gaps(strays)
