"""Order curves and know them again, so that no result depends on the order of rows."""

import copy
from typing import NamedTuple, Self

import numpy as np

from .._kernels.fingerprints import fingerprints
from .._typing import Array, Booleans, Floats, Integers

# A group of alike curves with a larger share of the sample is a *regime*, such as
# weekends among days. It is usual, not odd.
REGIME = 0.2
_SIGN = np.int64(-(2**63))
# Keys take as much memory as their values, so a larger sample is sorted in slabs.
_KEYS_AT_ONCE = 2**22
_SLAB_COLUMNS = 3


def row_keys(X: Floats) -> Array:
    """Return a byte string for each row, which compares and sorts as the row does."""
    values = X + 0.0  # a copy without negative zeros
    values[np.isnan(values)] = np.nan  # NaN has many bit patterns
    bits = values.view(np.int64)
    bits ^= (bits >> 63) | _SIGN  # as unsigned integers, these sort as the floats do
    if np.little_endian:
        bits.byteswap(inplace=True)
    return bits.view(f"V{8 * X.shape[1]}").ravel()


def rows_of_keys(keys: Array) -> Floats:
    """Undo ``row_keys``."""
    bits = np.frombuffer(keys.tobytes(), ">i8").astype(np.int64).reshape(len(keys), -1)
    return np.asarray((bits ^ ((~bits >> 63) | _SIGN)).view(np.float64))


def row_order(X: Floats) -> Integers:
    """Return the indices that sort the rows lexicographically."""
    table = X.reshape(len(X), -1)
    order = np.argsort(table[:, 0])
    first = table[order, 0]
    if (first[:-1] < first[1:]).all():  # the first column has no ties
        return order
    if table.size <= _KEYS_AT_ONCE:
        return np.argsort(row_keys(table), kind="stable")
    return _order_by_slabs(table)


def _order_by_slabs(table: Floats) -> Integers:
    """Sort a few columns at a time, going on with the rows that are still tied."""
    copies = RowIndex(table)
    order = np.sort(copies.distinct)
    tied = np.arange(len(order))  # the places in `order` that are not yet settled
    tie_labels = np.zeros(len(order))
    for start in range(0, table.shape[1], _SLAB_COLUMNS):
        rows = order[tied]
        slab = table[rows, start : start + _SLAB_COLUMNS]
        keys = row_keys(np.column_stack([tie_labels, slab]))
        if (keys != keys[0]).any():
            moves = np.argsort(keys, kind="stable")
            order[tied] = rows[moves]
            keys = keys[moves]
        labels = np.concatenate([[0], (keys[1:] != keys[:-1]).cumsum()])
        still_tied = np.bincount(labels)[labels] > 1
        tied = tied[still_tied]
        tie_labels = labels[still_tied].astype(np.float64)
        if not len(tied):
            break
    # Each copy takes the place of the first of its kind.
    places = np.empty(len(table), np.intp)
    places[order] = np.arange(len(order))
    return np.argsort(places[copies.distinct[copies.groups]], kind="stable")


def thin(order: Array, at_most: int | None) -> Array:
    """Draw a stratified sample: one entry from each of ``at_most`` equal stretches.

    The place in each stretch is a fixed hash of its number. An even stride would lock
    onto a pattern, and a random generator's stream may change between versions.
    """
    if at_most is None or len(order) <= at_most:
        return order
    edges = np.arange(at_most + 1, dtype=np.int64) * len(order) // at_most
    hashes = fingerprints(np.arange(float(at_most))[:, None])[:, 0]
    draws = (hashes >> np.uint64(33)).astype(np.int64)
    return np.asarray(order[edges[:-1] + draws % np.diff(edges)])


def canonical_rows(X: Floats, at_most: int | None = None) -> Floats:
    """Return a copy with sorted rows, thinned if there are too many."""
    return X[thin(row_order(X), at_most)]


class RowIndex:
    """A hash index of a sample: it finds a curve's row, and which curves are copies.

    Attributes
    ----------
    distinct : ndarray
        The first row of each group of equal curves.
    groups : ndarray of shape (n_curves,)
        Each row's group, as an index into ``distinct``.
    """

    def __init__(self, X: Floats) -> None:
        self._group(fingerprints(X))

    def _group(self, prints: Array) -> None:
        """Group the rows by their first hash. The second one confirms a look-up."""
        order = np.argsort(prints[:, 0])  # np.unique's stable sort is far slower
        ordered = prints[order, 0]
        starts_group = np.concatenate([[True], ordered[1:] != ordered[:-1]])
        self.distinct = np.minimum.reduceat(order, starts_group.nonzero()[0])
        self.groups = np.empty(len(prints), np.intp)
        self.groups[order] = starts_group.cumsum() - 1
        self._firsts = ordered[starts_group]
        self._seconds = prints[self.distinct, 1]

    def take(self, rows: Integers) -> Self:
        """Return the index of these rows, without reading the curves again."""
        prints = np.column_stack([self._firsts, self._seconds])
        part = copy.copy(self)
        part._group(prints[self.groups[rows]])
        return part

    def find(self, X: Floats) -> Integers:
        """Return the first row of the sample that equals each curve, or -1."""
        firsts, seconds = fingerprints(X).T
        places = np.searchsorted(self._firsts, firsts).clip(max=len(self._firsts) - 1)
        found = (self._firsts[places] == firsts) & (self._seconds[places] == seconds)
        return np.where(found, self.distinct[places], -1)

    def scale_rows(self) -> Integers:
        """Return the rows from which to learn how much curves vary.

        Copies, such as idle days, would shrink the scale to nothing, so each counts
        once. But where nearly all curves are copies, it is the rest that is unusual.
        And where curves take so few forms that most come several times, as those of a
        switch do, counting each once would make the odd ones common.
        """
        n_curves = len(self.groups)
        sizes = np.bincount(self.groups)
        below_a_regime = sizes[sizes <= REGIME * n_curves]
        few_forms = below_a_regime.sum() > 2 * len(below_a_regime)  # mean size over 2
        enough_distinct = len(self.distinct) > max(2, REGIME * n_curves)
        if enough_distinct and not few_forms:
            return np.sort(self.distinct)
        return np.arange(n_curves)


class IndexedCurves(NamedTuple):
    """Curves with their `RowIndex`, so that the steps of a fit share one."""

    curves: Floats
    row_index: RowIndex

    @classmethod
    def of(cls, curves: Floats) -> Self:
        return cls(curves, RowIndex(curves))

    def take(self, rows: Integers) -> Self:
        return type(self)(self.curves[rows], self.row_index.take(rows))

    def with_gaps(self, gaps: Booleans) -> Self:
        """Blank out readings. Curves that differed only there become copies."""
        return self.of(np.where(gaps, np.nan, self.curves)) if gaps.any() else self
