"""The generalized band depth."""

import math
from typing import Any

import numpy as np

from ..._kernels import ranks
from ..._kernels.sorting import sort_with_order
from ..._typing import Floats, Integers
from ..base import RankedDepth
from ._band import SizedBandDepth

_CACHED_VALUES = 2**14  # sorted and counted at a time, which changes no result
_MAX_EXACT_INTEGER = 2**53  # in a float


class GeneralizedBandDepth(SizedBandDepth, RankedDepth):
    """Generalized band depth (GBD): the mean share of the domain spent in a band.

    Equation (2.4) of López-Pintado and Jörnsten (2007), also known as the modified
    band depth (MBD). It costs one sort of each column, and finds curves that are high
    or low for long. NaN is accepted, as in Elías et al. (2023).

    Parameters
    ----------
    max_band_size : int, default=2
        The shares for bands of 2 to this many curves are added, so the depth is at
        most ``max_band_size - 1``.
    grid_points, n_jobs, verbose, max_core_hours
        See :class:`BaseDepth`.

    Examples
    --------
    >>> from functional_depth import GeneralizedBandDepth
    >>> X = [[0, 2], [1, 1], [2, 0], [3, 3]]
    >>> GeneralizedBandDepth().fit(X).score_samples(X).round(2)
    array([0.67, 0.83, 0.67, 0.5 ])
    """

    def _fit(self, X: Floats) -> None:
        # The training curves, and for each the number of (band, point) pairs that miss
        # it. Both are None unless the sort gave the training depths on the way.
        self._curves: Floats | None = None
        self._n_missed: Any = None
        if self._ranks_while_sorting(X):
            self._curves = np.empty(X.shape)
            counts = self._sort_columns(X, _sort_and_count_missed, self._curves)
            self._n_missed = sum(counts)
        else:
            super()._fit(X)

    def _ranks_while_sorting(self, X: Floats) -> bool:
        """Tell whether to take the sample's own depths from the sort, with no search.

        Their sums must be of whole numbers, to equal those of ``_score`` to the bit.
        """
        return bool(
            self.max_band_size == 2
            and len(X) * X.size < _MAX_EXACT_INTEGER
            and (self._grid is None or (self.point_weights_ == 1).all())
            and not np.isnan(X.min())
        )

    def _score_in_blocks(self, X: Floats, held_out: bool) -> Floats:
        if self._curves is None or not np.array_equal(X, self._curves):
            return super()._score_in_blocks(X, held_out)
        n_bands = self.n_features_in_ * math.comb(len(X) - held_out, 2)
        return np.asarray((n_bands - self._n_missed) / n_bands)

    def _score(self, X: Floats, held_out: bool = False) -> Floats:
        below, above = self._count_sides(X)
        sizes = self._n_observed - held_out
        return ranks.sum_band_shares(
            below, above, sizes, self.point_weights_, int(self.max_band_size)
        )

    def _allows_nan(self) -> bool:
        return True


ModifiedBandDepth = GeneralizedBandDepth


def _sort_and_count_missed(columns: Floats) -> Integers:
    """Sort each column, and count over them the bands that miss each curve."""
    n_missed = np.zeros(columns.shape[1], np.int64)
    step = 1 + _CACHED_VALUES // columns.shape[1]
    for start in range(0, len(columns), step):
        slab = columns[start : start + step]
        ranks.add_missing_pairs(slab, sort_with_order(slab), out=n_missed)
    return n_missed
