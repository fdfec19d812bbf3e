"""Contexts in which a channel never varies, such as the zeros of a closed Sunday.

Nothing is left of such a curve, and a depth would find that too quiet. So it is given
an ordinary residual of another context.
"""

import numpy as np

from ..._numerics.robust import bridge_rows
from ..._numerics.rows import RowIndex
from ..._typing import Floats
from .ridge import FLOOR, sizes_of


class StillCurves:
    """The curves that recur exactly in a sample, with a stand-in for their residual.

    ``scaled`` are the ``residuals``, divided by the spread of their context.
    """

    def __init__(self, readings: Floats, residuals: Floats, scaled: Floats) -> None:
        index = RowIndex(bridge_rows(readings))
        recurs = np.bincount(index.groups)[index.groups] > 1
        self._recurring = index.take(np.flatnonzero(recurs)) if recurs.any() else None
        self._limit = np.sqrt(FLOOR)
        self._stand_in = np.zeros(readings.shape[1])
        if recurs.any() and not recurs.all():
            self._limit = np.median(sizes_of(residuals[~recurs]))
            self._stand_in = _most_ordinary(scaled[~recurs], readings[~recurs])

    def replace(self, readings: Floats, residuals: Floats, scaled: Floats) -> None:
        """Put the stand-in into ``scaled``, where such a curve was to be expected."""
        if self._recurring is None:
            return
        rows = np.flatnonzero(self._recurring.find(bridge_rows(readings)) >= 0)
        is_read = ~np.isnan(readings[rows]).all(axis=1)
        is_expected = sizes_of(residuals[rows]) < self._limit
        scaled[rows[is_read & is_expected]] = self._stand_in


def _most_ordinary(residuals: Floats, readings: Floats) -> Floats:
    """Return the one of lowest peak, among all but the smallest quarter."""
    n_gaps = np.isnan(readings).sum(axis=1)
    residuals = residuals[n_gaps == n_gaps.min()]
    sizes = np.abs(residuals)
    rows = np.argsort(sizes.mean(axis=1))[len(residuals) // 4 :]
    return np.array(residuals[rows[sizes[rows].max(axis=1).argmin()]])
