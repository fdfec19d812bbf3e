"""Curves as small integers that compare as their values do."""

import math

import numpy as np

from ..._kernels import ranks
from ..._numerics.rows import RowIndex
from ..._typing import Array, Floats, Integers

# Its multiples, modulo 1, are spread evenly however many of them are taken.
_GOLDEN_RATIO = (5**0.5 - 1) / 2
_PROBE_CURVES = 24  # at most, for `touching_share`, which only affects the speed


def narrow_type(largest: int) -> type[np.signedinteger]:
    """Return a type for counts up to this: the narrower, the more a vector holds."""
    return np.int16 if largest < 2**15 else np.int32


class Ordinals:
    """A sample with each value replaced by an ordinal that compares as the value does.

    That is the number of the point's values below it, plus the number at or below.
    Rows are padded with zeros to whole words of 64 points.

    Attributes
    ----------
    points : ndarray of shape (n_points,)
        The order of the points in a row. If it is free, the informative come first.
    rows : ndarray of shape (n_curves, n_padded_points)
        The sample's own ordinals.
    """

    def __init__(self, X: Floats, *, keep_order: bool) -> None:
        self._ordered = ranks.transpose(X)
        sides = ranks.sort_and_count_sides(self._ordered)
        self.points = np.arange(X.shape[1]) if keep_order else self._informative_first()
        self.rows = self._from_sides(*sides)
        self._index = RowIndex(X)

    def _informative_first(self) -> Integers:
        """Return an order of the points in which a kernel can rule out a band early.

        Adjacent points say much the same, so the first are spread over the domain.
        Those at which half of the curves agree, such as padding, come last.
        """
        n_points, n_curves = self._ordered.shape
        half = n_curves // 2
        spans_half = self._ordered[:, half:] == self._ordered[:, : n_curves - half]
        mostly_tied = spans_half.any(axis=1)
        scattered = np.arange(n_points) * _GOLDEN_RATIO % 1
        return np.lexsort([scattered, mostly_tied])

    def encode(self, X: Floats) -> Array:
        """Return the ordinals of any curves, of shape (n_queries, n_padded_points)."""
        rows = self._index.find(X)
        if (rows >= 0).all():  # a look-up is ten times as fast as a search
            return np.asarray(self.rows[rows])
        sizes = np.full(len(self._ordered), len(self.rows))
        below, above = ranks.count_sides(self._ordered, sizes, ranks.transpose(X))
        return self._from_sides(below, above)

    def _from_sides(self, below: Integers, above: Integers) -> Array:
        """Turn (n_points, n_queries) counts into ordinals. It uses up `below`."""
        n_points, n_curves = self._ordered.shape
        width = math.ceil(n_points / 64) * 64
        ordinals = np.zeros((below.shape[1], width), narrow_type(2 * n_curves))
        below -= above
        ordinals[:, :n_points] = (
            (below + n_curves).astype(ordinals.dtype)[self.points].T
        )
        return ordinals

    def touching_share(self) -> float:
        """Estimate the chance that two curves are equal at some points but not all.

        Points at which every curve agrees do not count: the kernels pass over them.
        """
        varying = self._ordered[self.points, 0] < self._ordered[self.points, -1]
        step = 1 + len(self.rows) // _PROBE_CURVES
        probe = self.rows[::step, : len(varying)][:, varying]
        equal = probe[:, None] == probe
        return float((equal.any(axis=2) & ~equal.all(axis=2)).mean())
