"""The functional boxplot."""

import math
from collections.abc import Sequence

import numpy as np

from .._kernels.medcouple import medcouple
from .._numerics.channels import side_by_side
from .._numerics.robust import RESOLUTION, column_medians, divide
from .._numerics.trimming import (
    TRIM_FRACTION,
    deepest_curve,
    keep_deepest,
    trim_weights,
)
from .._typing import DepthLike, Floats
from .._validation import check_flag, check_number, share_of
from ..depths.adapter import DepthMetaEstimator, centrality
from ._base import BaseDetector

_MIN_HEIGHT_SHARE = 0.1  # of the mean height, in a box that has none somewhere
# The exponents of Hubert and Vandervieren (2008), for the fence on each side.
_LONG_TAIL_EXPONENT = 3
_SHORT_TAIL_EXPONENT = 4


class FunctionalBoxplot(BaseDetector, DepthMetaEstimator):
    """The functional boxplot of Sun and Genton (2011), which finds magnitude outliers.

    The box is the envelope of the deepest half of the curves. A curve is an outlier if
    anywhere it is more than ``factor`` heights of the box outside the box. Its score is
    minus the largest such distance. If the box has no height somewhere, it counts as
    at least a tenth of its mean height throughout. Each channel has its own box.

    The central regions describe the sample and predict nothing: far fewer new curves
    than their share lie wholly inside. For that, use :class:`PredictionBand`.

    Parameters
    ----------
    depth : str or estimator, default="gbd"
        A short name, or any estimator with ``fit`` and ``score_samples``.
    factor : float, default=1.5
        How far the fences are from the box.
    levels : sequence of float, default=(0.5,)
        The shares of curves in the central regions to report. Each holds the
        ``ceil(n * level)`` deepest curves and any tied with them. They do not move the
        fences.
    skew_adjusted : bool, default=False
        Whether to move the fences with the skewness at each point, after Hubert and
        Vandervieren (2008). For a medcouple m >= 0, the upper fence is ``exp(3 m)``
        times as far from the box, and the lower one ``exp(-4 m)`` times.

    Attributes
    ----------
    median_ : ndarray of shape (n_points,)
        The deepest curve, as in :class:`DepthTrimmedMean`, but never an outlier. With
        channels, this and the next three attributes end in (n_channels, n_points).
    central_envelopes_ : ndarray of shape (n_levels, 2, n_points)
        The lower and upper edge of each central region.
    fences_ : ndarray of shape (2, n_points)
        The limits beyond which a curve is an outlier.
    whiskers_ : ndarray of shape (2, n_points)
        The envelope of the training curves that are not outliers.
    depths_ : ndarray of shape (n_curves,)
        The depth of each training curve.
    offset_ : float
        ``-factor``.

    Examples
    --------
    >>> from functional_depth import FunctionalBoxplot
    >>> X = [[0, 0], [1, 1], [2, 2], [3, 3], [4, 40]]
    >>> FunctionalBoxplot().fit_predict(X)
    array([ 1,  1,  1,  1, -1])
    """

    def __init__(
        self,
        depth: DepthLike = "gbd",
        *,
        factor: float = 1.5,
        levels: Sequence[float] = (0.5,),
        skew_adjusted: bool = False,
    ) -> None:
        self.depth = depth
        self.factor = factor
        self.levels = levels
        self.skew_adjusted = skew_adjusted

    def _fit(self, X: Floats) -> None:
        factor = check_number(self.factor, "factor", 0)
        if np.ndim(self.levels) != 1 or not len(self.levels):
            raise ValueError(
                f"levels must be a list such as [0.5], not {self.levels!r}."
            )
        levels = [
            check_number(level, "Each of levels", 0, 1, "(]") for level in self.levels
        ]
        skew_adjusted = check_flag(self.skew_adjusted, "skew_adjusted")
        depth = self._make_depth().fit(X)
        self.depths_ = depth.score(X)
        self.central_envelopes_ = np.array([self._region(X, level) for level in levels])
        self._box = self._region(X, 0.5)
        skew_factors = _skew_factors(X) if skew_adjusted else np.ones(self._box.shape)
        self._heights = skew_factors * _heights(*self._box)
        below, above = factor * self._heights
        self.fences_ = np.array([self._box[0] - below, self._box[1] + above])
        self.offset_ = -factor
        is_inlier = self._score(X) >= self.offset_
        self.whiskers_ = _envelope(X[is_inlier])
        kept = is_inlier & (trim_weights(self.depths_, TRIM_FRACTION) > 0)
        central = centrality(depth, X, self.depths_, kept, self._layout.grid)
        self.median_ = deepest_curve(X, central)

    def _region(self, X: Floats, level: float) -> Floats:
        """Return the envelope of this share of the curves, deepest first."""
        n_kept = math.ceil(share_of(len(X), level))
        return _envelope(X[keep_deepest(self.depths_, n_kept) > 0])

    def _score(self, X: Floats) -> Floats:
        lower, upper = self._box
        below, above = self._heights
        outside = np.maximum(divide(lower - X, below), divide(X - upper, above))
        if X.ndim == 3:
            # Matching a constant channel must not count as lying on the box's edge.
            is_constant = (lower == upper).all(axis=1, keepdims=True)
            outside[is_constant & (outside == 0)] = np.nan
        # The middle of the box is at -0.5; so is a curve unseen wherever the box is.
        return np.asarray(-np.fmax.reduce(side_by_side(outside), axis=1, initial=-0.5))


def _heights(lower: Floats, upper: Floats) -> Floats:
    """Return the box's height, with a floor in each channel where it has none."""
    heights = np.atleast_2d(upper - lower)
    for height, top in zip(heights, np.atleast_2d(upper), strict=True):
        noise = RESOLUTION * np.fmax.reduce(np.abs(top), initial=0)
        if (height <= noise).any():
            positive = height[height > noise]
            if len(positive):
                floor = _MIN_HEIGHT_SHARE * positive.mean()
            else:  # any other curve is then an outlier, but the farther the worse
                floor = noise or RESOLUTION
            np.maximum(height, floor, out=height)
    return heights.reshape(lower.shape)


def _skew_factors(X: Floats) -> Floats:
    """Return the factors by which skewness moves the lower and the upper fence."""
    table = side_by_side(X)
    skews = np.empty(table.shape[1])
    for t, median in enumerate(column_medians(table)):
        offsets = np.sort(table[:, t] - median)
        above = offsets[offsets > 0]
        below = -offsets[offsets < 0][::-1]
        n_tied = int((offsets == 0).sum())
        skews[t] = medcouple(above, below, n_tied)
    toward_fence = np.array([-skews, skews]).reshape(2, *X.shape[1:])
    exponents = np.where(toward_fence > 0, _LONG_TAIL_EXPONENT, _SHORT_TAIL_EXPONENT)
    return np.asarray(np.exp(exponents * toward_fence))


def _envelope(X: Floats) -> Floats:
    """Return the pointwise minimum and maximum, ignoring NaN."""
    return np.array([np.fmin.reduce(X), np.fmax.reduce(X)])
