"""The magnitude-shape plot's detector."""

import contextlib
import warnings

import numpy as np
from scipy import stats
from sklearn.covariance import MinCovDet

from .._kernels import ranks
from .._robust import MAD_TO_SD, center_and_spread, divide
from .._rows import canonical_rows
from .._typing import CurvesLike, Floats, GridLike, Seed
from .._validation import as_generator, check_number, point_weights
from ._base import BaseDetector

_MIN_CURVES_FOR_MCD = 10
_RESOLUTION = 1e-9  # outlyingness below this is rounding noise
_FAR = 1e6  # robust standard deviations; anything farther would only upset the algebra


class MagnitudeShapeDetector(BaseDetector):
    """The MS-plot of Dai and Genton (2018), which separates magnitude from shape.

    At each point, a curve's outlyingness is its signed distance from the median in
    median absolute deviations. Its mean along the curve is the magnitude (MO), and its
    variance the shape (VO). The score is minus the squared robust Mahalanobis distance
    of (MO, VO), from :class:`~sklearn.covariance.MinCovDet`.

    Parameters
    ----------
    level : float, default=0.993
        The quantile of Hardin and Rocke's (2005) F distribution at which to cut. VO is
        skewed, so more than ``1 - level`` of clean curves are flagged.
    grid_points : array-like of shape (n_points,), default=None
        See :class:`BaseDepth`.
    random_state : int, RandomState, Generator or None, default=0
        Seeds ``MinCovDet``.

    Attributes
    ----------
    magnitude_, shape_ : ndarray of shape (n_curves,)
        MO and VO of the training curves.
    location_ : ndarray of shape (2,)
        The robust centre of (MO, VO).
    covariance_ : ndarray of shape (2, 2)
        Its robust covariance. It is diagonal if there are under ten curves, or if half
        of the points lie on a line.
    offset_ : float
        Minus the largest squared distance that is not outlying.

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
        weights = point_weights(self._check_grid(self.grid_points, X), X.shape[1])
        self._weights = weights / weights.sum()
        self._center, spread = center_and_spread(X)
        self._spread = spread / MAD_TO_SD
        points = self._coordinates(X)
        self.magnitude_, self.shape_ = points.T.copy()
        seed = int(as_generator(self.random_state).integers(2**31))
        self.location_, self.covariance_ = _robust_ellipse(canonical_rows(points), seed)
        self.offset_ = -_hardin_rocke_cutoff(len(X), level)

    def _coordinates(self, X: Floats) -> Floats:
        outlyingness = divide(X - self._center, self._spread).clip(-1e30, 1e30).T
        magnitude = ranks.integrate(outlyingness, self._weights)
        shape = ranks.integrate((outlyingness - magnitude) ** 2, self._weights)
        return np.column_stack(
            [magnitude, np.where(shape > _RESOLUTION**2, shape, 0.0)]
        )

    def _score(self, X: Floats) -> Floats:
        deviations = np.sqrt(np.diag(self.covariance_))
        correlation = self.covariance_[0, 1] / deviations.prod()
        u, v = ((self._coordinates(X) - self.location_) / deviations).T
        return np.asarray(-(u**2 + (v - correlation * u) ** 2 / (1 - correlation**2)))

    def _boundary(self) -> Floats:
        """Return the ellipse on which the score is ``offset_``, cut off at VO = 0."""
        angles = np.linspace(0, 2 * np.pi, 200)
        circle = np.sqrt(-self.offset_) * np.column_stack(
            [np.cos(angles), np.sin(angles)]
        )
        ellipse = self.location_ + circle @ np.linalg.cholesky(self.covariance_).T
        return np.asarray(ellipse.clip(min=[-np.inf, 0]))

    def coordinates(self, X: CurvesLike) -> Floats:
        """Return the (MO, VO) of each curve, of shape (n_queries, 2)."""
        return self._coordinates(self._check_input(X))


def _robust_ellipse(points: Floats, seed: int) -> tuple[Floats, Floats]:
    center, spread = center_and_spread(points)
    spread = np.maximum(spread, _RESOLUTION)
    if len(points) >= _MIN_CURVES_FOR_MCD:
        # On degenerate points MinCovDet warns or raises; the result is checked instead.
        with warnings.catch_warnings(action="ignore"), contextlib.suppress(ValueError):
            standard = ((points - center) / spread).clip(-_FAR, _FAR)
            mcd = MinCovDet(random_state=seed).fit(standard)
            if (
                np.linalg.eigvalsh([mcd.raw_covariance_, mcd.covariance_]).min()
                > _RESOLUTION
            ):
                covariance = mcd.covariance_ * np.outer(spread, spread)
                return center + spread * mcd.location_, covariance
    return center, np.diag(spread**2)


def _hardin_rocke_cutoff(n: int, level: float) -> float:
    """Return the cutoff for squared MCD distances of n points in the plane.

    The MCD scatter is close to a Wishart matrix with m degrees of freedom. Croux and
    Haesbroeck (1999) give m for large n, and Hardin and Rocke (2005) correct it.
    """
    p, n = 2, max(n, 50)  # below 50 the formula's cutoff grows out of all reach
    kept = ((n + p + 1) // 2) / n
    q = stats.chi2.ppf(kept, p)
    p2, p4 = stats.chi2.cdf(q, [p + 2, p + 4])
    c = kept / p2
    b1 = c * p4 / kept
    b2 = 0.5 - c / kept * (p4 / 2 + q / p * (kept - p2) / 2)
    v1 = kept * b1**2 * ((1 - kept) * (c * q / p - 1) ** 2 - 1)
    v1 += p4 * c**2 * (3 * (b1 - p * b2) ** 2 + (p + 2) * b2 * (2 * b1 - p * b2))
    v2 = n * (b1 * (b1 - p * b2) * kept * c) ** 2
    m = 2 * v2 / (c**2 * v1)
    m *= max(1.0, np.exp(0.725 - 0.00663 * p - 0.078 * np.log(n)))
    # MinCovDet has applied the consistency factor c already. Like scikit-fda we apply
    # it again, which offsets the skew of VO.
    return float(c * stats.f.ppf(level, p, m - p + 1) * p * m / (m - p + 1))
