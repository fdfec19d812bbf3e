"""The extremal depth."""

import numpy as np

from ..._numerics.rows import row_keys
from ..._typing import Array, Floats, Shape
from ..base import Cost, Facts, RankedDepth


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
        """Spell each curve as (pointwise depth, minus its measure) pairs, lowest first.

        The more extreme curve then comes first in dictionary order.
        """
        below, above = self._count_sides(X)
        levels = (self.n_curves_ - np.abs(below - above)).T
        order = np.argsort(levels, axis=1, kind="stable")
        levels = np.take_along_axis(levels, order, axis=1)
        # Rounded, so that equal measures made of different cells compare equal.
        measures = self.point_weights_[order].cumsum(axis=1).round(9)
        is_last = np.diff(levels, axis=1, append=-1) != 0
        rows, places = np.nonzero(is_last)[0], is_last.cumsum(axis=1)[is_last] - 1
        pairs = np.zeros((*X.shape, 2))
        pairs[rows, places] = np.column_stack([levels[is_last], -measures[is_last]])
        return row_keys(pairs.reshape(len(X), -1))

    def _score(self, X: Floats) -> Floats:
        n_as_extreme = np.searchsorted(self._keys, self._sort_keys(X), side="right")
        return n_as_extreme / self.n_curves_

    def _depth_facts(self, shape: Shape) -> Facts:
        return Facts(crowds_at_zero=True)

    def _scoring_cost(self) -> Cost:
        seconds = 1.5e-7 * self.n_features_in_
        return Cost(seconds, seconds * self.n_curves_, 100 * self.n_features_in_)
