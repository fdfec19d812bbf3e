"""The base of the depths that visit every band of two curves for every query."""

import math
from typing import ClassVar

from ..._kernels.twins import Job
from ..._numerics.rows import canonical_rows
from ..._typing import Array, Floats, Shape
from ..base import BaseDepth, Facts
from ._ordinals import Ordinals


class PairDepth(BaseDepth):
    """A depth that averages a length over all pairs of reference curves."""

    _needs_point_order: ClassVar[bool] = False

    def _fit(self, X: Floats) -> None:
        # Lengths on an uneven grid are rounded as they add up, so fix their order.
        self._ordinals = Ordinals(canonical_rows(X), keep_order=self._needs_point_order)

    def _whole_length(self, held_out: bool = False) -> float:
        """Return the length of the domain, summed over all pairs."""
        return float(math.comb(self.n_curves_ - held_out, 2) * self.n_features_in_)

    def _unpadded_ordinals(self, X: Floats) -> tuple[Array, Array]:
        """Return the ordinals of the sample and of some queries, without padding."""
        points = slice(self.n_features_in_)
        return self._ordinals.rows[:, points], self._ordinals.encode(X)[:, points]

    def _job_if_even(self, seconds: float) -> Job:
        """Describe a job for NumPy, which rounds as the kernels do on an even grid."""
        is_even = (self.point_weights_ == 1).all()
        return Job(self.n_curves_, seconds if is_even else math.inf)

    def _depth_facts(self, shape: Shape) -> Facts:
        return Facts.of_closed_form(shape, min_curves=2)
