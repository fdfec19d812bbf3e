"""The outliergram."""

import numpy as np
from sklearn.utils.validation import check_is_fitted

from .._kernels import ranks
from .._numerics.robust import RESOLUTION
from .._numerics.training_curves import TrainingCurves
from .._typing import CurvesLike, Floats, GridLike, Integers
from .._validation import check_flag, check_number, point_weights
from ._base import BaseDetector

_BOUNDARY_POINTS = 100  # enough to draw a smooth parabola


class Outliergram(BaseDetector):
    """The outliergram of Arribas-Gil and Romo (2014), which finds shape outliers.

    Curves that never cross lie on a parabola in the plane of modified epigraph index
    (MEI) and modified band depth (MBD). A curve falls below it by the variance of its
    rank along the domain, over C(n, 2).

    A curve above or below all others has a steady rank, whatever its shape. So one that
    leaves their envelope, on the side of its MEI, is shifted until it just touches that
    edge, and is measured again. Its score is minus the larger of its two distances.

    Tied values share their mean rank, and points at which all training curves agree
    are left out, so flat stretches raise no alarm. It takes one channel: Ieva and
    Paganoni's form for several is not implemented.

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
        The training curves' coordinates, and their distances below the parabola,
        before any shift.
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
        self._training: TrainingCurves | None = TrainingCurves.of(X)
        varying = self._ordered[:, 0] < self._ordered[:, -1]
        self._weights = weights * varying if varying.any() else weights
        self.mei_, self.distances_ = self._rank_moments(*self._count_sides(X))
        self.mbd_ = self._parabola(self.mei_) - self.distances_
        q1, q3 = np.quantile(self.distances_, [0.25, 0.75])
        self.offset_ = -float(q3 + factor * (q3 - q1))

    def _count_sides(self, X: Floats) -> tuple[Integers, Integers]:
        """Count the training curves below and above, as (n_points, n_curves)."""
        n_points, n = self._ordered.shape
        sizes = np.full(n_points, n)
        return ranks.count_sides(self._ordered, sizes, ranks.transpose(X))

    def _rank_moments(self, below: Integers, above: Integers) -> tuple[Floats, Floats]:
        """Return each curve's MEI, and its distance below the parabola."""
        n = self._ordered.shape[1]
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

    def _shifted_moments(self, X: Floats, mei: Floats) -> tuple[Floats, Floats]:
        """Return `_rank_moments` after the shift, or NaN for a curve that has none."""
        moments = np.full((2, len(X)), np.nan)
        if self._training is None:  # an old pickle
            return moments[0], moments[1]
        # A training curve that leaves the envelope of the others is itself outermost.
        is_own = self._training.find(X) >= 0
        is_high = mei < 1 / 2
        ranks_of_edge = np.where(is_high, -1 - is_own, is_own)
        # Low curves are turned upside down, so that every shift is downwards.
        signs = np.where(is_high, 1.0, -1.0)[:, None]
        edges = self._ordered.T[ranks_of_edge]
        shifts = (signs * (X - edges)).max(axis=1, keepdims=True)
        rounding = RESOLUTION * (np.abs(X).max(axis=1, keepdims=True) + np.abs(shifts))
        rows = np.flatnonzero(shifts > rounding)
        if len(rows):
            shifted = (X - signs * shifts)[rows]
            # The shift's rounding must not break a tie.
            below, _ = self._count_sides(shifted - rounding[rows])
            _, above = self._count_sides(shifted + rounding[rows])
            # A training curve takes the place of what it was.
            below -= (is_own & ~is_high)[rows]
            above -= (is_own & is_high)[rows]
            moments[:, rows] = self._rank_moments(below, above)
        return moments[0], moments[1]

    def _score(self, X: Floats) -> Floats:
        mei, distances = self._rank_moments(*self._count_sides(X))
        _, after_shift = self._shifted_moments(X, mei)
        return np.asarray(-np.fmax(distances, after_shift))

    def coordinates(self, X: CurvesLike, *, shifted: bool = False) -> Floats:
        """Return the (MEI, MBD) of each curve, of shape (n_queries, 2).

        With ``shifted``, a curve that only its shift makes an outlier has those after
        the shift. Then all outliers, and no other curves, are beyond the boundary.
        """
        curves = self._check_input(X)
        mei, distances = self._rank_moments(*self._count_sides(curves))
        if check_flag(shifted, "shifted"):
            shifted_mei, after_shift = self._shifted_moments(curves, mei)
            moves = (distances <= -self.offset_) & (after_shift > -self.offset_)
            mei = np.where(moves, shifted_mei, mei)
            distances = np.where(moves, after_shift, distances)
        return np.column_stack([mei, self._parabola(mei) - distances])
