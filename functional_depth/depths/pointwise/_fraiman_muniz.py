"""The Fraiman-Muniz depth."""

import numpy as np

from ..._kernels import ranks
from ..._numerics.robust import divide
from ..._typing import Floats
from ..base import RankedDepth


class FraimanMunizDepth(RankedDepth):
    """Fraiman-Muniz depth: the mean over the domain of ``1 - |1/2 - F(x)|``.

    ``F`` is the share of reference values at or below the curve's (Fraiman and Muniz
    2001), so the depth lies in [1/2, 1]. It costs one sort of each column. NaN is
    accepted, as in Elías et al. (2023).

    Parameters
    ----------
    grid_points, n_jobs, verbose, max_core_hours
        See :class:`BaseDepth`.

    Examples
    --------
    >>> from functional_depth import FraimanMunizDepth
    >>> X = [[0, 0], [1, 1], [2, 2], [3, 3]]
    >>> FraimanMunizDepth().fit(X).score_samples(X)
    array([0.75, 1.  , 0.75, 0.5 ])
    """

    def _score(self, X: Floats, held_out: bool = False) -> Floats:
        _, above = self._count_sides(X)
        # A point is weighted by its number of curves, which cancels F's denominator.
        # Where the query has a gap, `above` is -1 and the weight is zero.
        sizes = np.where(above >= 0, (self._n_observed - held_out)[:, None], 0)
        offsets = np.abs(sizes - 2 * above.clip(0))  # 2 * size * |1/2 - F|
        total = ranks.integrate(sizes, self.point_weights_)
        offset = ranks.integrate(offsets, self.point_weights_)
        return np.where(total > 0, 1 - divide(offset, 2 * total), 0.5)

    def _allows_nan(self) -> bool:
        return True
