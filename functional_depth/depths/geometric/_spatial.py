"""The spatial (L1) depth."""

import numpy as np

from ..._kernels import distances, ranks
from ..._typing import Floats, Shape
from ..base import Facts
from ._metric import MetricDepth


class SpatialDepth(MetricDepth):
    """Spatial (L1) depth: one minus the norm of the mean unit vector to the sample.

    A reference curve equal to the query adds a zero vector. A query costs one pass
    over the sample.

    Parameters
    ----------
    grid_points, n_jobs, verbose, max_core_hours
        See :class:`BaseDepth`.

    Examples
    --------
    >>> from functional_depth import SpatialDepth
    >>> SpatialDepth().fit([[-1, 0], [1, 0]]).score_samples([[0, 0], [0, 1]]).round(2)
    array([1.  , 0.29])
    """

    def _fit(self, X: Floats) -> None:
        super()._fit(X)
        self._rows = ranks.transpose(self._columns)

    def _score(self, X: Floats, held_out: bool = False) -> Floats:
        queries = self._embed(X)
        length = distances.resultant_length(self._rows, queries, self._distances(X))
        return np.maximum(0.0, 1 - length / (self.n_curves_ - held_out))

    def _depth_facts(self, shape: Shape) -> Facts:
        return Facts.of_closed_form(shape)
