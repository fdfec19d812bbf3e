"""Depths in standard deviations, so that different ones can be compared."""

from typing import Self

import numpy as np

from ..._robust import MAD_TO_SD, center_and_spread, divide, sorted_quantile
from ..._rows import REGIME
from ..._typing import Floats

_REGIME_IN_SD = 0.8416212335729143  # norm.isf(REGIME)
_GROSS = 4.0  # robust standard deviations
_MOST_GROSS = 0.175  # of the sample; any more are the far side of a regime
# Of a log distance: 3% means nothing, and a factor of twenty (4 spreads) always does.
_LEAST_SPREAD, _MOST_SPREAD = 0.03, 0.75


class Calibration:
    """Maps a depth to robust standard deviations from its typical held-out score."""

    def __init__(
        self, center: float, spread: float, shift: float | None = None
    ) -> None:
        self._center, self._spread, self._shift = center, spread, shift

    @classmethod
    def by_deviation(cls, held_out: Floats, crowds_at_zero: bool) -> Self:
        """Use the median and the median deviation, which suit any depth."""
        shift = None
        if crowds_at_zero:  # on a log scale these get a tail in which to be extreme
            shift = float(held_out[held_out > 0].min(initial=1.0)) / 2 or 5e-324
            held_out = np.log(held_out + shift)
        center, spread = center_and_spread(np.sort(held_out)[:, None])
        return cls(float(center[0]), float(spread[0]), shift)

    @classmethod
    def by_outlying_side(cls, held_out: Floats, least_spread: float = 0.0) -> Self:
        """Use the lower side alone, for depths that are minus a log distance.

        That side is the longer one in skewed samples, and in those with two regimes.
        """
        depths = np.sort(held_out)
        median = sorted_quantile(depths, 0.5)
        deviations = np.sort(np.abs(depths - median))
        spread = MAD_TO_SD * float(sorted_quantile(deviations, 0.5))
        gross = depths < median - _GROSS * max(spread, least_spread, _LEAST_SPREAD)
        if gross.mean() <= _MOST_GROSS:
            depths = depths[~gross]
        edge, median = sorted_quantile(depths, REGIME), sorted_quantile(depths, 0.5)
        spread = min(float(median - edge) / _REGIME_IN_SD, _MOST_SPREAD)
        center = edge + _REGIME_IN_SD * spread
        return cls(
            float(center), float(np.hypot(max(spread, least_spread), _LEAST_SPREAD))
        )

    def standardise(self, depths: Floats) -> Floats:
        stretched = depths if self._shift is None else np.log(depths + self._shift)
        return divide(stretched - self._center, self._spread)

    def depth_at(self, standard_scores: Floats | float) -> Floats:
        stretched = np.asarray(self._center + standard_scores * self._spread)
        return stretched if self._shift is None else np.exp(stretched) - self._shift
