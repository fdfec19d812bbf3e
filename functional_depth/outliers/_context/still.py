"""Readings that stand still: as their context has it, or where they should move."""

import numpy as np

from ..._numerics.robust import bridge_rows
from ..._numerics.rows import RowIndex
from ..._numerics.segments import label_flat_runs, segment_sums
from ..._sample import SHORT_RUN, Channel
from ..._typing import Floats
from .ridge import FLOOR, sizes_of


class StillCurves:
    """The curves that recur exactly in a sample, with a stand-in for their residual.

    Nothing is left of the zeros of a closed Sunday, and a depth would find that too
    quiet. So such a curve is given an ordinary residual of another context.

    ``scaled`` are the ``residuals``, divided by the spread of their context.
    """

    def __init__(
        self, readings: Floats, residuals: Floats, scaled: Floats, channel: Channel
    ) -> None:
        index = RowIndex(bridge_rows(readings))
        recurs = np.bincount(index.groups)[index.groups] > 1
        self._recurring = index.take(np.flatnonzero(recurs)) if recurs.any() else None
        self._limit = np.sqrt(FLOOR)
        self._stand_in = np.zeros(readings.shape[1])
        # Curves that are each one number recur by rounding, and are not too quiet.
        if recurs.any() and not recurs.all() and not channel.is_one_number:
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


def keep_stuck_runs(
    curves: Floats, readings: Floats, level: Floats, noise: Floats
) -> None:
    """Flatten ``curves`` where readings are equal, but the level moves beyond noise.

    Taking out a level that moves would otherwise hide that a sensor is stuck or dead.
    """
    is_tie = readings[:, 1:] == readings[:, :-1]
    rows = np.flatnonzero((is_tie[:, 1:] & is_tie[:, :-1]).any(axis=1))
    with np.errstate(over="ignore"):
        runs = label_flat_runs(readings[rows], resolution=0)
    lengths = segment_sums(runs)

    def run_means(values: Floats) -> Floats:
        return np.asarray(segment_sums(runs, values) / lengths)

    level = level[rows]
    moves = run_means((level - run_means(level)) ** 2) > noise[rows, None] ** 2
    is_stuck = moves & (lengths >= SHORT_RUN)
    curves[rows] = np.where(is_stuck, run_means(curves[rows]), curves[rows])
