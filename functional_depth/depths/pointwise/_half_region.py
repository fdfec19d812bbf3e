"""The modified half-region depth."""

import numpy as np

from ..._typing import Floats
from ..base import RankedDepth


class HalfRegionDepth(RankedDepth):
    """Modified half-region depth (López-Pintado and Romo 2011).

    It is the smaller of two shares of the reference values: those at or above the
    curve, and those at or below it. It costs one sort of each column.

    Parameters
    ----------
    grid_points, n_jobs, verbose, max_core_hours
        See :class:`BaseDepth`.

    Examples
    --------
    >>> from functional_depth import HalfRegionDepth
    >>> X = [[0, 0], [1, 1], [2, 2], [3, 3]]
    >>> HalfRegionDepth().fit(X).score_samples(X)
    array([0.25, 0.5 , 0.5 , 0.25])
    """

    def _score(self, X: Floats, held_out: bool = False) -> Floats:
        n = self.n_curves_ - held_out
        below, above = self._count_sides(X)
        return np.minimum(self._average(n - below), self._average(n - above)) / n
