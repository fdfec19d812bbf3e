"""The total variation depth."""

from ..._typing import Floats
from ..base import RankedDepth


class TotalVariationDepth(RankedDepth):
    """Total variation depth (Huang and Sun 2019): the mean of ``p * (1 - p)``.

    At each point, ``p`` is the share of reference values at or below the curve's, so
    the depth lies in [0, 1/4]. The weight function is the constant one. It costs one
    sort of each column.

    Parameters
    ----------
    grid_points, n_jobs, verbose, max_core_hours
        See :class:`BaseDepth`.

    Examples
    --------
    >>> from functional_depth import TotalVariationDepth
    >>> X = [[0, 0], [1, 1], [2, 2], [3, 3]]
    >>> TotalVariationDepth().fit(X).score_samples(X)
    array([0.1875, 0.25  , 0.1875, 0.    ])
    """

    def _score(self, X: Floats, held_out: bool = False) -> Floats:
        n = float(self.n_curves_ - held_out)
        _, above = self._count_sides(X)
        return self._average(above * (n - above)) / n**2
