"""The functional boxplot."""

import math
from collections.abc import Sequence

import numpy as np

from .._robust import divide
from .._trimming import deepest_curve, keep_deepest
from .._typing import DepthLike, Floats
from .._validation import check_number, share_of
from ..depths import _traits
from ..depths._names import make_depth
from ._base import BaseDetector


class FunctionalBoxplot(BaseDetector):
    """The functional boxplot of Sun and Genton (2011), which finds magnitude outliers.

    The box is the envelope of the deepest half of the curves. A curve is an outlier if
    anywhere it is more than ``factor`` heights of the box outside the box. Its score is
    minus the largest such distance.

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

    Attributes
    ----------
    median_ : ndarray of shape (n_points,)
        The deepest curve, or the mean of those tied for it.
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
    ) -> None:
        self.depth = depth
        self.factor = factor
        self.levels = levels

    def _fit(self, X: Floats) -> None:
        factor = check_number(self.factor, "factor", 0)
        if np.ndim(self.levels) != 1 or not len(self.levels):
            raise ValueError(
                f"levels must be a list such as [0.5], not {self.levels!r}."
            )
        levels = [
            check_number(level, "Each of levels", 0, 1, "(]") for level in self.levels
        ]
        fitted = _traits.fit(make_depth(self.depth, self._layout.grid), X)
        self.depths_ = _traits.score(fitted, X)
        self.median_ = deepest_curve(X, self.depths_)
        self.central_envelopes_ = np.array([self._region(X, level) for level in levels])
        self._box = lower, upper = self._region(X, 0.5)
        reach = factor * (upper - lower)
        self.fences_ = np.array([lower - reach, upper + reach])
        self.offset_ = -factor
        self.whiskers_ = _envelope(X[self._score(X) >= self.offset_])

    def _region(self, X: Floats, level: float) -> Floats:
        n_kept = math.ceil(share_of(len(X), level))
        return _envelope(X[keep_deepest(self.depths_, n_kept) > 0])

    def _score(self, X: Floats) -> Floats:
        lower, upper = self._box
        outside = divide(np.maximum(lower - X, X - upper), upper - lower)
        # The middle of the box is at -0.5; so is a curve unseen wherever the box is.
        return np.asarray(-np.fmax.reduce(outside, axis=1, initial=-0.5))

    def _allows_nan(self) -> bool:
        return _traits.allows_nan(self.depth)


def _envelope(X: Floats) -> Floats:
    return np.array([np.fmin.reduce(X), np.fmax.reduce(X)])
