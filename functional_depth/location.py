"""Robust averages of curves."""

from typing import Any, Self

import numpy as np
from sklearn.base import OneToOneFeatureMixin, TransformerMixin
from sklearn.utils.validation import check_is_fitted

from ._base import CurveEstimator
from ._robust import rms_distance, weighted_mean
from ._trimming import count_trimmed, deepest_curve, keep_deepest
from ._typing import CurvesLike, DepthLike, Floats
from ._validation import check_integer
from .depths import _traits
from .depths._names import make_depth

__all__ = ["DepthTrimmedMean"]


class DepthTrimmedMean(OneToOneFeatureMixin, TransformerMixin, CurveEstimator):
    """The mean of the deepest curves. As a transformer, it centres curves on it.

    Parameters
    ----------
    depth : str or estimator, default="auto"
        A short name, or any estimator with ``fit`` and ``score_samples``.
    trim_fraction : float, default=0.2
        The ``floor(n * trim_fraction)`` least deep curves are dropped.
    n_rounds : int, default=1
        Drop them in this many batches, down to one curve each, and refit the depth
        between batches. Outliers then stop distorting the depths of the rest.

    Attributes
    ----------
    location_ : ndarray of shape (n_points,)
        The trimmed mean. It is NaN where no kept curve is observed.
    median_ : ndarray of shape (n_points,)
        The deepest curve, or the mean of those tied for it.
    depths_ : ndarray of shape (n_curves,)
        The depth of each training curve in the whole sample.
    weights_ : ndarray of shape (n_curves,)
        1 if kept and 0 if dropped. Curves tied at the cut share the places left.
    support_ : ndarray of shape (n_curves,)
        ``weights_ > 0``.
    depth_ : estimator
        The depth, fitted on the whole sample.

    Examples
    --------
    >>> from functional_depth import DepthTrimmedMean
    >>> X = [[1, 2], [2, 3], [3, 4], [4, 5], [90, 90]]
    >>> DepthTrimmedMean().fit(X).location_
    array([2.5, 3.5])
    """

    def __init__(
        self,
        depth: DepthLike = "auto",
        *,
        trim_fraction: float = 0.2,
        n_rounds: int = 1,
    ) -> None:
        self.depth = depth
        self.trim_fraction = trim_fraction
        self.n_rounds = n_rounds

    def fit(self, X: CurvesLike, y: Any = None) -> Self:
        """Average the deepest of the curves ``X``, of shape (n_curves, n_points)."""
        n_rounds = check_integer(self.n_rounds, "n_rounds", 1)
        curves = self._check_fit_input(X)
        n = len(curves)
        n_dropped = count_trimmed(n, self.trim_fraction)
        template = make_depth(self.depth, self._layout.grid)
        self.depth_ = _traits.fit(template, curves)
        self.depths_ = _traits.score(self.depth_, curves)

        alive, depths = np.arange(n), self.depths_
        n_rounds = min(n_rounds, n_dropped)
        for done in range(1, n_rounds):
            # Curves tied at this cut stay, for a later round to tell apart.
            kept = keep_deepest(depths, n - n_dropped * done // n_rounds) > 0
            if not kept.all():
                alive = alive[kept]
                rest = curves[alive]
                depths = _traits.score(_traits.fit(template, rest), rest)

        self.weights_ = np.zeros(n)
        self.weights_[alive] = keep_deepest(depths, n - n_dropped)
        self.support_ = self.weights_ > 0
        self.location_ = weighted_mean(curves, self.weights_)
        self.median_ = deepest_curve(curves, self.depths_)
        return self

    def transform(self, X: CurvesLike) -> Floats:
        """Subtract ``location_`` from each curve."""
        return self._check_input(X) - self.location_

    def inverse_transform(self, X: CurvesLike) -> Floats:
        """Add ``location_`` to each curve."""
        check_is_fitted(self)
        # Not _check_input: what transform returns has lost the feature names.
        curves = self._as_curves(X)
        if curves.shape[1] != self.n_features_in_:
            raise ValueError(
                f"X has {curves.shape[1]} points, but location_ has "
                f"{self.n_features_in_}. Pass curves as transform returns them."
            )
        return curves + self.location_

    def score(self, X: CurvesLike, y: Any = None) -> float:
        """Return minus the mean root-mean-square distance of curves to ``location_``.

        Distances are not squared, so outliers in ``X`` do not pull the best score
        their way, and a grid search needs no labels.
        """
        return -float(np.nanmean(rms_distance(self._check_input(X), self.location_)))

    def _allows_nan(self) -> bool:
        return _traits.allows_nan(self.depth)
