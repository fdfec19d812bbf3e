"""Robust averages of curves."""

from typing import Any, Self

import numpy as np
from sklearn.utils.validation import check_is_fitted

from ._base import CurveTransformer, all_or_nothing
from ._numerics.channels import ChannelScale
from ._numerics.robust import weighted_mean
from ._numerics.trimming import (
    TRIM_FRACTION,
    count_trimmed,
    deepest_curve,
    keep_deepest,
)
from ._typing import CurvesLike, DepthLike, Floats
from ._validation import check_integer
from .depths.adapter import DepthMetaEstimator, centrality
from .depths.base import Depth

__all__ = ["DepthTrimmedMean"]


class DepthTrimmedMean(CurveTransformer, DepthMetaEstimator):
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
    n_jobs, verbose
        See :class:`BaseDepth`. They are handed to a depth that has none set.

    Attributes
    ----------
    location_ : ndarray of shape (n_points,) or (n_channels, n_points)
        The trimmed mean. It is NaN where no kept curve is observed.
    median_ : ndarray, shaped like ``location_``
        The deepest curve, or the mean of those tied for it. Where it has a gap, the
        deepest curve that is seen there fills in. The default depth measures density
        and not centrality, so under it this is the kept curve that is deepest by GBD
        in the whole sample.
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
        trim_fraction: float = TRIM_FRACTION,
        n_rounds: int = 1,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.depth = depth
        self.trim_fraction = trim_fraction
        self.n_rounds = n_rounds
        self.n_jobs = n_jobs
        self.verbose = verbose

    @all_or_nothing
    def fit(self, X: CurvesLike, y: Any = None) -> Self:
        """Average the deepest of the curves ``X``, of shape (n_curves, n_points)."""
        n_rounds = check_integer(self.n_rounds, "n_rounds", 1)
        curves = self._check_fit_input(X, y)
        n_dropped = count_trimmed(len(curves), self.trim_fraction)
        n_rounds = max(1, min(n_rounds, n_dropped))
        template = self._make_depth()
        self._depth = template.fit(curves)
        self.depth_ = self._depth.estimator
        what = f"Trimming {len(curves):,} curves in {n_rounds} round(s)"
        with self._depth.cost().allow(what, n_rounds * len(curves), n_rounds - 1):
            self.depths_ = self._depth.score(curves)
            self.weights_ = self._trim(template, curves, n_dropped, n_rounds)
        self.support_ = self.weights_ > 0
        self.location_ = weighted_mean(curves, self.weights_)
        grid = self._layout.grid
        central = centrality(self._depth, curves, self.depths_, self.support_, grid)
        self.median_ = deepest_curve(curves, central)
        self._channel_scale = ChannelScale(curves)
        return self

    def _trim(
        self, template: Depth, X: Floats, n_dropped: int, n_rounds: int
    ) -> Floats:
        n = len(X)
        remaining = np.arange(n)
        depths = self.depths_
        for done in range(1, n_rounds):
            # Curves tied at this cut stay, for a later round to tell apart.
            kept = keep_deepest(depths, n - n_dropped * done // n_rounds) > 0
            if not kept.all():
                remaining = remaining[kept]
                rest = X[remaining]
                depths = template.fit(rest).score(rest)
        weights = np.zeros(n)
        weights[remaining] = keep_deepest(depths, n - n_dropped)
        return weights

    def transform(self, X: CurvesLike) -> CurvesLike:
        """Subtract ``location_`` from each curve."""
        return self._output(self._check_input(X, allow_empty=True) - self.location_)

    def inverse_transform(self, X: CurvesLike) -> Floats:
        """Add ``location_`` to each curve."""
        check_is_fitted(self)
        # Not _check_input: what transform returns has lost the feature names.
        curves = self._describe(X, allow_empty=True).values
        self._check_channels(curves.shape)
        if curves.shape[-1] != self.n_features_in_:
            raise ValueError(
                f"X has {curves.shape[-1]} points, but location_ has "
                f"{self.n_features_in_}. Pass curves as transform returns them."
            )
        return curves + self.location_

    def score(self, X: CurvesLike, y: Any = None) -> float:
        """Return minus the mean root-mean-square distance of curves to ``location_``.

        Distances are not squared, so outliers in ``X`` do not pull the best score
        their way, and a grid search needs no labels. Channels are first divided by
        their robust spreads.
        """
        distances = self._channel_scale.distances(self._check_input(X), self.location_)
        return -float(np.nanmean(distances))


def depths_under(model: DepthTrimmedMean, X: CurvesLike) -> tuple[Floats, Floats]:
    """Return the depths and the `centrality` of curves, under a fitted model."""
    curves = model._check_input(X)
    depths = model._depth.score(curves)
    kept = depths >= model.depths_[model.support_].min()
    if np.array_equal(depths, model.depths_):  # rounds of trimming may keep others
        kept = model.support_
    return depths, centrality(model._depth, curves, depths, kept, model._layout.grid)
