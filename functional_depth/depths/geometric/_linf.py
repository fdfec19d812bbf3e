"""The L-infinity depth."""

import numpy as np

from ..._kernels import distances, ranks
from ..._numerics.rows import canonical_rows
from ..._typing import Floats, Shape
from ..base import Cost, Facts, JointDepth

# Estimates for one query, by which the work is split.
_SECONDS_PER_VALUE = 2e-10  # of the reference
_BYTES_PER_CURVE = 16


class LInfinityDepth(JointDepth):
    """L-infinity depth: ``1 / (1 + d)``, with d the mean largest gap to the sample.

    Due to Long and Huang (2015). Its values depend on the data's units, though its
    ranks do not. A query costs one pass over the sample.

    Parameters
    ----------
    grid_points, n_jobs, verbose, max_core_hours
        See :class:`BaseDepth`.

    Examples
    --------
    >>> from functional_depth import LInfinityDepth
    >>> LInfinityDepth().fit([[0, 0], [2, 2]]).score_samples([[1, 1], [1, 5]])
    array([0.5, 0.2])
    """

    def _fit(self, X: Floats) -> None:
        self._learn_channels(X)
        self._columns = ranks.transpose(canonical_rows(self._table(X)))

    def _score(self, X: Floats, held_out: bool = False) -> Floats:
        gaps = distances.chebyshev(self._columns, self._table(X))
        gaps /= self.n_curves_ - held_out
        return np.asarray(1 / (1 + gaps.sum(axis=1)))

    def _depth_facts(self, shape: Shape) -> Facts:
        return Facts.of_closed_form(shape)

    def _scoring_cost(self) -> Cost:
        seconds = _SECONDS_PER_VALUE * self._columns.size
        return Cost(seconds, row_bytes=_BYTES_PER_CURVE * self.n_curves_)
