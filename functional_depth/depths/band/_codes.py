"""Curves as small integers that compare as their values do."""

import numpy as np

from ..._kernels import ranks
from ..._numerics.rows import RowIndex
from ..._typing import Array, Floats, Integers

_GOLDEN = (5**0.5 - 1) / 2


def narrow_type(largest: int) -> type[np.signedinteger]:
    """Return a type for counts up to this: the narrower, the more a vector holds."""
    return np.int16 if largest < 2**15 else np.int32


class RankCodes:
    """A sample in code: at each point, how many values are below plus at or below one.

    Rows are padded with zeros to whole words of 64 points.

    Attributes
    ----------
    points : ndarray of shape (n_points,)
        The order of the points in a row. If it is free, the most telling come first.
    rows : ndarray of shape (n_curves, n_padded_points)
        The sample's own codes.
    """

    def __init__(self, X: Floats, *, keep_order: bool) -> None:
        self._ordered = ranks.transpose(X)
        sides = ranks.sort_and_count_sides(self._ordered)
        self.points = np.arange(X.shape[1]) if keep_order else self._telling_first()
        self.rows = self._from_sides(*sides)
        self._index = RowIndex(X)

    def _telling_first(self) -> Integers:
        """Spread the first points over the domain, as neighbours tell much the same.

        Those at which half of the curves agree, such as padding, come last.
        """
        n_points, n_curves = self._ordered.shape
        half = n_curves // 2
        dull = (self._ordered[:, half:] == self._ordered[:, : n_curves - half]).any(
            axis=1
        )
        return np.lexsort([np.arange(n_points) * _GOLDEN % 1, dull])

    def encode(self, X: Floats) -> Array:
        rows = self._index.find(X)
        if (rows >= 0).all():  # a look-up is ten times as fast as a search
            return np.asarray(self.rows[rows])
        sizes = np.full(len(self._ordered), len(self.rows))
        return self._from_sides(
            *ranks.count_sides(self._ordered, sizes, ranks.transpose(X))
        )

    def _from_sides(self, below: Integers, above: Integers) -> Array:
        n_points, n_curves = self._ordered.shape
        width = -(-n_points // 64) * 64
        codes = np.zeros((below.shape[1], width), narrow_type(2 * n_curves))
        below -= above
        codes[:, :n_points] = (below + n_curves).astype(codes.dtype)[self.points].T
        return codes

    def touching_share(self) -> float:
        """Estimate the chance that two curves are equal at some point but not at all.

        Points at which every curve agrees do not count: the kernels pass over them.
        """
        varying = self._ordered[self.points, 0] < self._ordered[self.points, -1]
        probe = self.rows[:: 1 + len(self.rows) // 24, : len(varying)][:, varying]
        equal = probe[:, None] == probe
        return float((equal.any(axis=2) & ~equal.all(axis=2)).mean())
