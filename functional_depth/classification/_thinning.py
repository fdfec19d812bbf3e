"""Which training curves the class model keeps, and which of their readings."""

import numpy as np
from scipy.stats import hypergeom

from .._numerics.rows import REGIME, IndexedCurves, RowIndex, thin
from .._sample import without_gross
from .._typing import Booleans, Integers

_SIGNIFICANCE = 0.01  # how often a class keeps gross readings that say nothing of it


def without_copies(index: RowIndex, class_ids: Integers) -> Booleans:
    """Mark one of each set of copies in a class, as oversampling makes them.

    A curve that is left out would otherwise be replaced by its copy, and any class
    would seem easy to tell. Copies that are a regime of their class all stay.
    """
    pairs = index.groups * (class_ids.max() + 1) + class_ids
    _, firsts, sets, sizes = np.unique(
        pairs, return_index=True, return_inverse=True, return_counts=True
    )
    kept = sizes[sets] > REGIME * np.bincount(class_ids)[class_ids]
    kept[firsts] = True
    return np.asarray(kept)


def thin_classes(class_ids: Integers, total: int, min_per_class: int) -> Integers:
    """Return a stratified subsample of about ``total`` rows, sorted by class.

    No class is thinned to fewer than ``min_per_class``.
    """
    share = min(1.0, total / len(class_ids))
    kept = []
    for class_id in range(class_ids.max() + 1):
        rows = np.flatnonzero(class_ids == class_id)
        kept.append(thin(rows, max(min_per_class, round(share * len(rows)))))
    return np.concatenate(kept)


def without_chance_gross(sample: IndexedCurves, class_ids: Integers) -> IndexedCurves:
    """Make gaps of gross readings, except in a class that they are associated with.

    What most curves of a class have, or more of them than chance allows by Fisher's
    exact test, is no logger's code: it is how that class differs.
    """
    X = sample.curves
    gross = np.isnan(without_gross(sample).curves) & ~np.isnan(X)
    has_gross = gross.reshape(len(X), -1).any(axis=1)
    class_sizes = np.bincount(class_ids)
    n_with_gross = np.bincount(class_ids, has_gross)
    p_values = hypergeom.sf(n_with_gross - 1, len(X), has_gross.sum(), class_sizes)
    is_associated = (n_with_gross > class_sizes / 2) | (p_values < _SIGNIFICANCE)
    gross[is_associated[class_ids]] = False
    return sample.with_gaps(gross)
