"""The base of the depths that measure curves by the L2 norm."""

import numpy as np

from .._kernels import distances, ranks
from .._robust import divide, exact_unit
from .._rows import canonical_rows
from .._typing import Floats
from ._base import BaseDepth


class MetricDepth(BaseDepth):
    """A depth that works in coordinates where Euclidean distance is the RMS distance.

    The coordinates are in multiples of ``_unit``, so that squares neither overflow nor
    vanish.
    """

    def _fit(self, X: Floats) -> None:
        self._set_reference(canonical_rows(X))

    def _set_reference(self, X: Floats) -> None:
        self._unit = exact_unit(X)
        self._columns = ranks.transpose(self._embed(X))

    def _embed(self, X: Floats) -> Floats:
        scales = np.sqrt(self.point_weights_ / X.shape[1])
        return np.asarray(divide(X, self._unit) * scales)

    def _distances(self, X: Floats) -> Floats:
        return distances.euclidean(self._columns, self._embed(X))

    def _seconds_per_curve(self) -> float:
        n_points, n_curves = self._columns.shape
        return float((n_curves + 50) * (1e-10 * n_points + 1e-8))

    def _bytes_per_curve(self) -> int:
        return int(64 * sum(self._columns.shape))
