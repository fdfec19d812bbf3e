"""The outliergram."""

import numpy as np
from sklearn.utils.validation import check_is_fitted

from .._kernels import ranks
from .._typing import CurvesLike, Floats, GridLike
from .._validation import check_number, point_weights
from ._base import BaseDetector

_BOUNDARY_POINTS = 100  # enough to draw a smooth parabola


class Outliergram(BaseDetector):
    """The outliergram of Arribas-Gil and Romo (2014), which finds shape outliers.

    Curves that never cross lie on a parabola in the plane of modified epigraph index
    (MEI) and modified band depth (MBD). A curve falls below it by the variance of its
    rank along the domain, over C(n, 2). Its score is minus that distance.

    Tied values share their mean rank, and points at which all training curves agree
    are left out, so flat stretches raise no alarm. There is no published form for
    curves with several channels.

    Parameters
    ----------
    factor : float, default=1.5
        A distance more than this many interquartile ranges above the third quartile
        makes an outlier.
    grid_points : array-like of shape (n_points,), default=None
        See :class:`BaseDepth`.

    Attributes
    ----------
    mei_, mbd_, distances_ : ndarray of shape (n_curves,)
        The training curves' coordinates, and their distances below the parabola.
    offset_ : float
        Minus the largest distance that is not outlying.

    Examples
    --------
    >>> from functional_depth import Outliergram
    >>> X = [[level] * 4 for level in range(9)] + [[-1, 9, -1, 9]]
    >>> Outliergram().fit_predict(X)
    array([ 1,  1,  1,  1,  1,  1,  1,  1,  1, -1])
    """

    _takes_channels = False

    def __init__(self, *, factor: float = 1.5, grid_points: GridLike = None) -> None:
        self.factor = factor
        self.grid_points = grid_points

    def _fit(self, X: Floats) -> None:
        factor = check_number(self.factor, "factor", 0)
        weights = point_weights(self._check_grid(self.grid_points, X), X.shape[1])
        self._ordered = np.sort(ranks.transpose(X))
        varying = self._ordered[:, 0] < self._ordered[:, -1]
        self._weights = weights * varying if varying.any() else weights
        self.mei_, self.distances_ = self._rank_moments(X)
        self.mbd_ = self._parabola(self.mei_) - self.distances_
        q1, q3 = np.quantile(self.distances_, [0.25, 0.75])
        self.offset_ = -float(q3 + factor * (q3 - q1))

    def _rank_moments(self, X: Floats) -> tuple[Floats, Floats]:
        """Return each curve's MEI, and its distance below the parabola."""
        n_points, n = self._ordered.shape
        sizes = np.full(n_points, n)
        below, above = ranks.count_sides(self._ordered, sizes, ranks.transpose(X))
        rank_from_top = (n + 1 + above - below) / 2
        # Measured from one of its own ranks, a steady curve has exactly no variance.
        origin = rank_from_top[self._weights.argmax()]
        offsets = rank_from_top - origin
        total_weight = self._weights.sum()
        mean = ranks.integrate(offsets, self._weights) / total_weight
        variance = ranks.integrate(offsets**2, self._weights) / total_weight - mean**2
        n_pairs = n * (n - 1) / 2
        return (origin + mean) / n, variance.clip(0) / n_pairs

    def _parabola(self, mei: Floats) -> Floats:
        """Return the MBD of a curve that has this MEI and crosses no other."""
        n = self._ordered.shape[1]
        rank = n * mei
        n_holding = (rank - 1) * (n - rank) + n - 1
        n_pairs = n * (n - 1) / 2
        return np.asarray(n_holding / n_pairs)

    def boundary(self) -> Floats:
        """Return points (MEI, MBD) along the line on which the score is ``offset_``."""
        check_is_fitted(self)
        mei = np.linspace(1 / self._ordered.shape[1], 1, _BOUNDARY_POINTS)
        return np.column_stack([mei, self._parabola(mei) + self.offset_])

    def _score(self, X: Floats) -> Floats:
        _, distances = self._rank_moments(X)
        return -distances

    def coordinates(self, X: CurvesLike) -> Floats:
        """Return the (MEI, MBD) of each curve, of shape (n_queries, 2)."""
        mei, distances = self._rank_moments(self._check_input(X))
        return np.column_stack([mei, self._parabola(mei) - distances])
