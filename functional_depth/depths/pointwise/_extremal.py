"""The extremal depth."""

import numpy as np

from ..._numerics.rows import row_keys
from ..._typing import Array, Floats, Shape
from ..base import Cost, Facts, RankedDepth

_DECIMALS = 9  # of a length, so that equal ones made of different cells compare equal
# Estimates for one value of a query, by which the work is split.
_SECONDS_PER_VALUE = 1.5e-7
_BYTES_PER_VALUE = 100


class ExtremalDepth(RankedDepth):
    """Extremal depth (Narisetty and Nair 2016): rank curves by their worst stretch.

    The pointwise depth is ``1 - |below - above| / n``. Of two curves, the more extreme
    spends longer at the lowest pointwise depth at which they differ. The depth is the
    share of reference curves at least as extreme as the query. It costs one sort of
    each column and one of each row.

    Parameters
    ----------
    grid_points, n_jobs, verbose, max_core_hours
        See :class:`BaseDepth`.

    Examples
    --------
    >>> from functional_depth import ExtremalDepth
    >>> X = [[0, 0, 0], [1, 1, 9], [2, 2, 2], [3, 3, 3], [4, 4, 4]]
    >>> ExtremalDepth().fit(X).score_samples(X)
    array([0.2, 0.6, 1. , 0.8, 0.4])
    """

    def _fit(self, X: Floats) -> None:
        super()._fit(X)
        self._keys = np.sort(self._map(self._sort_keys, X, self._scoring_cost()))

    def _sort_keys(self, X: Floats) -> Array:
        """Return keys that sort the curves from the most extreme to the deepest.

        A key lists the curve's distinct pointwise depths, lowest first, each followed
        by minus the length of the domain on which the curve is at most that deep.
        """
        below, above = self._count_sides(X)
        depths = (self.n_curves_ - np.abs(below - above)).T
        order = np.argsort(depths, axis=1, kind="stable")
        depths = np.take_along_axis(depths, order, axis=1)
        lengths = self.point_weights_[order].cumsum(axis=1).round(_DECIMALS)
        is_last = np.diff(depths, axis=1, append=-1) != 0  # of a run of equal depths
        rows = np.nonzero(is_last)[0]
        places = is_last.cumsum(axis=1)[is_last] - 1
        pairs = np.zeros((*X.shape, 2))
        pairs[rows, places] = np.column_stack([depths[is_last], -lengths[is_last]])
        return row_keys(pairs.reshape(len(X), -1))

    def _score(self, X: Floats) -> Floats:
        n_as_extreme = np.searchsorted(self._keys, self._sort_keys(X), side="right")
        return n_as_extreme / self.n_curves_

    def _depth_facts(self, shape: Shape) -> Facts:
        return Facts(crowds_at_zero=True)

    def _scoring_cost(self) -> Cost:
        seconds = _SECONDS_PER_VALUE * self.n_features_in_
        return Cost(
            seconds,
            fit_seconds=seconds * self.n_curves_,
            row_bytes=_BYTES_PER_VALUE * self.n_features_in_,
        )
