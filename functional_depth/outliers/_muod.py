"""Massive unsupervised outlier detection."""

from typing import Any

import numpy as np
from sklearn.utils import Bunch

from .._kernels import moments
from .._numerics.empty import are_empty, skip_empty
from .._numerics.robust import divide, exact_unit, typical_size
from .._numerics.rows import row_order
from .._typing import CurvesLike, Floats, GridLike, Integers
from .._validation import check_number, point_weights
from ._base import BaseDetector
from ._report import NO_READINGS

_KINDS = "magnitude", "amplitude", "shape"
_MIN_IQR = 1e-9  # indices that differ by less are equal but for rounding


class MUOD(BaseDetector):
    """MUOD (Azcorra et al. 2018), which tells three kinds of outlier apart.

    A curve is regressed on each training curve. Its magnitude index is the size of the
    mean intercept, its amplitude index the distance of the mean slope from 1, and its
    shape index that of the mean correlation. Those means follow from three mean curves,
    so the time is linear. Constant training curves have no slope, and are left out.

    The score is minus the largest excess of an index over its third quartile, in
    interquartile ranges.

    Parameters
    ----------
    factor : float, default=1.5
        An excess of more than this makes an outlier.
    grid_points : array-like of shape (n_points,), default=None
        See :class:`BaseDepth`.

    Attributes
    ----------
    magnitude_, amplitude_, shape_ : ndarray of shape (n_curves,)
        The indices of the training curves.
    offset_ : float
        ``-factor``.

    Examples
    --------
    >>> import numpy as np
    >>> from functional_depth import MUOD
    >>> wave = np.sin(np.linspace(0, 2 * np.pi, 50))
    >>> X = wave + np.random.default_rng(0).normal(0, 0.1, (40, 50))
    >>> MUOD().fit(X).explain([wave + 3, 3 * wave, wave[::-1], wave]).kind.tolist()
    ['magnitude', 'amplitude', 'shape', '']
    """

    _takes_channels = False

    def __init__(self, *, factor: float = 1.5, grid_points: GridLike = None) -> None:
        self.factor = factor
        self.grid_points = grid_points

    def _fit(self, X: Floats) -> None:
        factor = check_number(self.factor, "factor", 0)
        weights = point_weights(self._check_grid(self.grid_points, X), X.shape[1])
        size = typical_size(X)
        self._weights = weights / weights.sum()
        self._unit = exact_unit(np.array([[size]]))
        # A centred curve's products with these three give its mean regression terms.
        terms = moments.mean_terms(X, row_order(X), self._unit, self._weights)
        self._directions = terms.T * self._weights[:, None]

        indices = self._indices(X)
        self.magnitude_, self.amplitude_, self.shape_ = indices.T.copy()
        q1, q3 = np.quantile(indices, [0.25, 0.75], axis=0)
        self._third_quartiles = q3
        index_units = np.array([size, 1, 1])  # only the magnitude has the data's units
        self._iqrs = np.maximum(q3 - q1, _MIN_IQR * index_units)
        self.offset_ = -factor

    def _indices(self, X: Floats) -> Floats:
        """Return the magnitude, amplitude and shape indices, as (n_curves, 3)."""
        found = moments.regress(X, self._unit, self._weights, self._directions.T)
        mean, deviation, explained_mean, slope, covariance = found
        intercept = (mean - explained_mean) * self._unit
        correlation = divide(covariance, deviation)
        return np.abs(np.column_stack([intercept, slope - 1, correlation - 1]))

    def _excesses(self, indices: Floats) -> Floats:
        """Return how many interquartile ranges each is above its third quartile."""
        return divide(indices - self._third_quartiles, self._iqrs)

    def _score(self, X: Floats) -> Floats:
        return np.asarray(-self._excesses(self._indices(X)).max(axis=1))

    def fit_predict(self, X: CurvesLike, y: Any = None) -> Integers:
        """Return ``fit(X).predict(X)``, without regressing the curves twice."""
        self.fit(X, y)
        indices = np.column_stack([self.magnitude_, self.amplitude_, self.shape_])
        exceeds = self._excesses(indices) > -self.offset_
        return np.where(exceeds.any(axis=1), -1, 1)

    def explain(self, X: CurvesLike) -> Bunch:
        """Say which kind of outlier each curve is.

        Returns
        -------
        explanation : Bunch
            is_outlier : ndarray of shape (n_queries,)
                Whether ``predict`` flags the curve.
            kind : ndarray of shape (n_queries,)
                ``"magnitude"``, ``"amplitude"`` or ``"shape"``, whichever index is
                farthest out, or ``""`` for a curve that is not flagged. An empty curve
                is flagged as ``"no readings"``.
            indices : ndarray of shape (n_queries, 3)
                The three indices, in that order.
            exceeds : ndarray of shape (n_queries, 3)
                Whether each is past its cutoff: a curve may be of several kinds.
        """
        curves = self._check_input(X, allow_empty=True)
        indices = skip_empty(self._indices, curves, np.nan, (len(_KINDS),))
        excesses = self._excesses(indices)
        exceeds = excesses > -self.offset_
        flagged = exceeds.any(axis=1)
        kinds = np.array(_KINDS, object)[excesses.argmax(axis=1)]
        kinds[~flagged] = ""
        is_empty = are_empty(curves)
        kinds[is_empty] = NO_READINGS
        flagged |= is_empty
        return Bunch(is_outlier=flagged, kind=kinds, indices=indices, exceeds=exceeds)
