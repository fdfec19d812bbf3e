"""Depths in standard deviations, so that different ones can be compared."""

import math
from typing import Self

import numpy as np

from ..._numerics.robust import center_and_spread, divide
from ..._typing import Floats


class DepthCalibration:
    """Turns a depth into a robust z-score: ``(depth - center) / spread``.

    With a ``shift``, the z-score is that of ``log(depth + shift)``.
    """

    def __init__(
        self, center: float, spread: float, shift: float | None = None
    ) -> None:
        self._center = center
        self._spread = spread
        self._shift = shift

    @classmethod
    def by_deviation(cls, held_out: Floats, crowds_at_zero: bool) -> Self:
        """Learn the median and the median absolute deviation of held-out depths.

        A depth that is bounded by zero has no room for a curve to be many deviations
        low. So it is taken on a log scale, shifted by half its least positive value.
        """
        shift = None
        if crowds_at_zero:
            least_positive = float(held_out[held_out > 0].min(initial=1.0))
            shift = max(least_positive / 2, math.ulp(0.0))
            held_out = np.log(held_out + shift)
        center, spread = center_and_spread(np.sort(held_out)[:, None])
        return cls(float(center[0]), float(spread[0]), shift)

    def standardise(self, depths: Floats) -> Floats:
        values = depths if self._shift is None else np.log(depths + self._shift)
        return divide(values - self._center, self._spread)

    def depth_at(self, standard_scores: Floats | float) -> Floats:
        """Undo `standardise`."""
        values = np.asarray(self._center + standard_scores * self._spread)
        return values if self._shift is None else np.exp(values) - self._shift
