"""The base of the depths that visit every band of two curves for every query."""

import math

from ..._typing import Shape
from ..base import BaseDepth, Facts


class PairDepth(BaseDepth):
    """A depth that averages a length over all pairs of reference curves."""

    def _whole_length(self, held_out: bool = False) -> float:
        """Return the length of the domain, summed over all pairs."""
        return float(math.comb(self.n_curves_ - held_out, 2) * self.n_features_in_)

    def _depth_facts(self, shape: Shape) -> Facts:
        return Facts.of_closed_form(shape, min_curves=2)
