"""Depths in standard deviations, so that different ones can be compared."""

from typing import Self

import numpy as np

from ..._numerics.robust import center_and_spread, divide
from ..._typing import Floats


class DepthCalibration:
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

    def standardise(self, depths: Floats) -> Floats:
        stretched = depths if self._shift is None else np.log(depths + self._shift)
        return divide(stretched - self._center, self._spread)

    def depth_at(self, standard_scores: Floats | float) -> Floats:
        stretched = np.asarray(self._center + standard_scores * self._spread)
        return stretched if self._shift is None else np.exp(stretched) - self._shift
