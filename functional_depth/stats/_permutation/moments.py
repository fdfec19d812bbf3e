"""The sizes, means and sums of squares of many subsets of the curves at once."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..._typing import Array, Floats

_BLOCK_MEMBERS = 2**20  # unpacked at a time, at eight bytes each
_BLOCK_RESULTS = 2**15  # these stay in the cache


class Moments(NamedTuple):
    """Each has shape (n_points, n_subsets), or broadcasts to it."""

    size: Floats  # how many are seen
    mean: Floats
    squares: Floats  # their sum, about the mean


class Readings:
    """The values of all curves at a few points, in a unit of each point's own.

    They are rounded to so fine a grid that all their sums are exact. So subsets with
    equal values tie, in whatever order a matrix product adds them.

    Attributes
    ----------
    unit : ndarray of shape (n_points, 1)
        A power of two, so that no square overflows.
    """

    def __init__(self, X: Floats) -> None:
        seen = ~np.isnan(X.T)
        values = np.where(seen, X.T, 0.0)
        largest = np.abs(values).max(axis=1, keepdims=True)
        self.unit = np.ldexp(0.5, np.frexp(largest)[1])
        # Squares are below 4 in this unit, and their sum must fit in 53 bits.
        self._step = 2.0 ** (len(X).bit_length() - 51)
        values = self._rounded(values / self.unit)
        counted = seen[:1] if seen.all() else seen
        self._terms = np.concatenate([values, self._rounded(values**2), counted])

    def _rounded(self, values: Floats) -> Floats:
        return np.asarray((values / self._step).round() * self._step)

    def moments(self, members: Array) -> Moments:
        """Describe subsets, each of which is a row of packed bits."""
        n_points, n_curves = len(self.unit), self._terms.shape[1]
        weights = np.unpackbits(members, axis=1, count=n_curves).astype(np.float64)
        totals = self._terms @ weights.T
        sums, squares, size = np.split(totals, [n_points, 2 * n_points])
        mean = sums / size
        # Less than the rounding is not known, and zero would make t infinite.
        least = 2 * self._step * (size - 1)
        return Moments(size, mean, np.maximum(squares - sums * mean, least))

    def blocks(self, n_subsets: int) -> Iterator[slice]:
        """Yield as many subsets at a time as `moments` should get."""
        n_points, n_curves = len(self.unit), self._terms.shape[1]
        step = max(1, min(_BLOCK_MEMBERS // n_curves, _BLOCK_RESULTS // n_points))
        return (slice(start, start + step) for start in range(0, n_subsets, step))
