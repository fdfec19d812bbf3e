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
        # A point weighs as many curves as it has, which cancels F's denominator.
        sizes = np.where(above >= 0, (self._n_observed - held_out)[:, None], 0)
        offsets = np.abs(sizes - 2 * above.clip(0))
        total, offset = (
            ranks.integrate(a, self.point_weights_) for a in (sizes, offsets)
        )
        return np.where(total > 0, 1 - divide(offset, 2 * total), 0.5)

    def _allows_nan(self) -> bool:
        return True
