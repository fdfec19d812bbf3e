"""A robust centre and covariance of points, and a cutoff for distances under them."""

import contextlib
import warnings

import numpy as np
from scipy import stats
from sklearn.covariance import MinCovDet

from .._numerics.robust import center_and_spread
from .._typing import Floats

RESOLUTION = 1e-9  # outlyingness below this is rounding noise
_MAX_DEVIATIONS = 1e6  # points are clipped here, to keep the algebra well conditioned
_REWEIGHTING_LEVEL = 0.975  # the customary chi-squared quantile of the reweighted MCD
# With fewer points, the minimum covariance determinant (MCD) is not attempted.
_MIN_POINTS = 10
_MIN_POINTS_PER_DIMENSION = 3
# A smaller sample gets the cutoff of this size, as its own grows far too large.
_MIN_CUTOFF_SIZE = 50
_MIN_CUTOFF_SIZE_PER_DIMENSION = 10


def robust_ellipse(points: Floats, seed: int) -> tuple[Floats, Floats]:
    """Return the reweighted MCD estimate, or a diagonal one if there is none."""
    center, spread = center_and_spread(points)
    spread = np.maximum(spread, RESOLUTION)
    if len(points) >= max(_MIN_POINTS, _MIN_POINTS_PER_DIMENSION * points.shape[1]):
        # On degenerate points MinCovDet warns or raises; the result is checked instead.
        with warnings.catch_warnings(action="ignore"), contextlib.suppress(ValueError):
            standard = (points - center) / spread
            standard = standard.clip(-_MAX_DEVIATIONS, _MAX_DEVIATIONS)
            location, covariance = _reweighted_mcd(standard, seed)
            return center + spread * location, covariance * np.outer(spread, spread)
    return center, np.diag(spread**2)


def _reweighted_mcd(points: Floats, seed: int) -> tuple[Floats, Floats]:
    """Return the moments of the points that are near under the raw MCD estimate."""
    # Only the subset is scikit-learn's: its consistency factors vary by version.
    subset = MinCovDet(random_state=seed).fit(points).raw_support_
    location, covariance = _consistent_moments(points[subset], subset.mean())
    offsets = points - location
    squares = (offsets * np.linalg.solve(covariance, offsets.T).T).sum(axis=1)
    near = squares < stats.chi2.ppf(_REWEIGHTING_LEVEL, points.shape[1])
    return _consistent_moments(points[near], _REWEIGHTING_LEVEL)


def _consistent_moments(points: Floats, share: float) -> tuple[Floats, Floats]:
    """Return the moments of a normal sample, given this central share of it."""
    factor = _consistency_factor(share, points.shape[1])
    covariance = np.cov(points.T, bias=True) * factor
    if not np.linalg.eigvalsh(covariance).min() > RESOLUTION:
        raise ValueError("The points lie in a plane of fewer dimensions.")
    return points.mean(axis=0), covariance


def _consistency_factor(share: float, p: int) -> float:
    """Return how much too small the covariance of a normal's central share is."""
    return float(share / stats.chi2.cdf(stats.chi2.ppf(share, p), p + 2))


def hardin_rocke_cutoff(n: int, p: int, level: float) -> float:
    """Return the cutoff for squared MCD distances of n points in p dimensions.

    The MCD scatter is close to a Wishart matrix with m degrees of freedom. Croux and
    Haesbroeck (1999) give m for large n, and Hardin and Rocke (2005) correct it.
    """
    n = max(n, _MIN_CUTOFF_SIZE, _MIN_CUTOFF_SIZE_PER_DIMENSION * p)
    kept = ((n + p + 1) // 2) / n  # the share of points in the MCD's subset
    m = _asymptotic_dof(n, p, kept)
    # Hardin and Rocke's regression for small samples.
    m *= max(1.0, np.exp(0.725 - 0.00663 * p - 0.078 * np.log(n)))
    # The covariance has the consistency factor c already. Like scikit-fda we apply
    # it again, which offsets the skew of VO.
    c = _consistency_factor(kept, p)
    denominator_dof = m - p + 1
    quantile = stats.f.ppf(level, p, denominator_dof)
    return float(c * quantile * p * m / denominator_dof)


def _asymptotic_dof(n: int, p: int, kept: float) -> float:
    """Return Croux and Haesbroeck's m, from the variance v1 / v2 of an MCD variance."""
    q = stats.chi2.ppf(kept, p)
    p2, p4 = stats.chi2.cdf(q, [p + 2, p + 4])
    c = _consistency_factor(kept, p)
    b1 = c * p4 / kept
    b2 = 0.5 - c / kept * (p4 / 2 + q / p * (kept - p2) / 2)
    v1 = kept * b1**2 * ((1 - kept) * (c * q / p - 1) ** 2 - 1)
    v1 += p4 * c**2 * (3 * (b1 - p * b2) ** 2 + (p + 2) * b2 * (2 * b1 - p * b2))
    v2 = n * (b1 * (b1 - p * b2) * kept * c) ** 2
    return float(2 * v2 / (c**2 * v1))
