"""The magnitude-shape plot's detector."""

import numpy as np
from scipy.linalg import solve_triangular
from sklearn.utils.validation import check_is_fitted

from .._kernels import ranks
from .._kernels.distances import project
from .._numerics.rows import canonical_rows
from .._typing import CurvesLike, Floats, GridLike, Seed
from .._validation import as_generator, check_number, point_weights
from ._base import BaseDetector
from ._directional import JointOutlyingness, SignedOutlyingness, informative_points
from ._robust_ellipse import RESOLUTION, hardin_rocke_cutoff, robust_ellipse

_MAX_OUTLYINGNESS = 1e30  # so that its fourth power, in the score, does not overflow
_BOUNDARY_POINTS = 200  # enough to draw a smooth ellipse


class MagnitudeShapeDetector(BaseDetector):
    """The MS-plot of Dai and Genton (2018), which separates magnitude from shape.

    At each point, a curve's outlyingness is its signed distance from the median in
    median absolute deviations. Its mean along the curve is the magnitude (MO), and its
    variance the shape (VO). The score is minus the squared robust Mahalanobis distance
    of (MO, VO), by the minimum covariance determinant. Points are left out where ties
    make the median deviation too small: where over half of the curves have one value,
    and mostly where a quarter rest at a limit.

    With channels, the outlyingness is the vector of Dai and Genton (2019): the
    Stahel-Donoho outlyingness, pointing away from the deepest curve at that point. MO
    then has an entry for each channel that varies.

    Parameters
    ----------
    level : float, default=0.993
        The quantile of Hardin and Rocke's (2005) F distribution at which to cut. VO is
        skewed, so more than ``1 - level`` of clean curves are flagged.
    grid_points : array-like of shape (n_points,), default=None
        See :class:`BaseDepth`.
    random_state : int, RandomState, Generator or None, default=0
        Seeds the search for that covariance, and the directions of the outlyingness.

    Attributes
    ----------
    magnitude_, shape_ : ndarray of shape (n_curves,)
        MO and VO of the training curves. With channels, MO has a column for each.
    location_ : ndarray of shape (2,)
        The robust centre of (MO, VO).
    covariance_ : ndarray of shape (2, 2)
        Its robust covariance. It is diagonal if there are under ten curves, or under
        three for each coordinate, or if half of the points lie on a line.
    offset_ : float
        Minus the largest squared distance that is not outlying.

    Notes
    -----
    With channels, the outlyingness is the worst along the channels' axes and 200 random
    directions. A sample of under 50 curves, or under ten for each coordinate, gets the
    cutoff of a sample of that size, as the formula's own grows far too large.

    Examples
    --------
    >>> from functional_depth import MagnitudeShapeDetector, datasets
    >>> curves = datasets.make_contaminated_curves(4, random_state=0)
    >>> labels = MagnitudeShapeDetector().fit_predict(curves.data)
    >>> print((labels[curves.target == -1] == -1).all())
    True
    """

    def __init__(
        self,
        *,
        level: float = 0.993,
        grid_points: GridLike = None,
        random_state: Seed = 0,
    ) -> None:
        self.level = level
        self.grid_points = grid_points
        self.random_state = random_state

    def _fit(self, X: Floats) -> None:
        level = check_number(self.level, "level", 0, 1, "()")
        weights = point_weights(self._check_grid(self.grid_points, X), X.shape[-1])
        weights = weights * informative_points(X)
        self._weights = weights / weights.sum()
        rng = as_generator(self.random_state)
        seed = int(rng.integers(2**31))
        self._outlyingness = (
            SignedOutlyingness.fit(X) if X.ndim == 2 else JointOutlyingness(X, rng)
        )
        points = self._coordinates(X)
        self.magnitude_ = points[:, 0].copy() if X.ndim == 2 else points[:, :-1].copy()
        self.shape_ = points[:, -1].copy()
        self.location_, self.covariance_ = robust_ellipse(canonical_rows(points), seed)
        self.offset_ = -hardin_rocke_cutoff(len(points), points.shape[1], level)

    def _coordinates(self, X: Floats) -> Floats:
        outlyingness = self._outlyingness(X).clip(-_MAX_OUTLYINGNESS, _MAX_OUTLYINGNESS)
        channels = outlyingness.transpose(1, 2, 0)  # (n_channels, n_points, n_curves)
        magnitudes = [ranks.integrate(channel, self._weights) for channel in channels]
        squares = sum(
            (channel - magnitude) ** 2
            for channel, magnitude in zip(channels, magnitudes, strict=True)
        )
        shape = ranks.integrate(np.asarray(squares), self._weights)
        shape = np.where(shape > RESOLUTION**2, shape, 0.0)  # the rest is rounding
        return np.column_stack([*magnitudes, shape])

    def _score(self, X: Floats) -> Floats:
        deviations = np.sqrt(np.diag(self.covariance_))
        correlation = self.covariance_ / np.outer(deviations, deviations)
        root = np.linalg.cholesky(correlation)
        whitener = solve_triangular(root, np.eye(len(root)), lower=True).T
        standardised = (self._coordinates(X) - self.location_) / deviations
        whitened = project(standardised, whitener)
        return np.asarray(-(whitened**2).sum(axis=1))

    def coordinates(self, X: CurvesLike) -> Floats:
        """Return a row for each curve: its MO, or that of each channel, and its VO."""
        return self._coordinates(self._check_input(X))

    def boundary(self) -> Floats:
        """Return points (MO, VO) of the ellipse on which the score is ``offset_``.

        It is cut off at VO = 0. With several channels it is no line, and none is given.
        """
        check_is_fitted(self)
        if len(self.location_) > 2:
            return np.empty((0, 2))
        angles = np.linspace(0, 2 * np.pi, _BOUNDARY_POINTS)
        radius = np.sqrt(-self.offset_)
        circle = radius * np.column_stack([np.cos(angles), np.sin(angles)])
        ellipse = self.location_ + circle @ np.linalg.cholesky(self.covariance_).T
        return np.asarray(ellipse.clip(min=[-np.inf, 0]))
