"""A robust centre and covariance of points, and a cutoff for distances under them."""

import contextlib
import warnings

import numpy as np
from scipy import stats
from sklearn.covariance import MinCovDet

from .._numerics.robust import center_and_spread
from .._typing import Floats

RESOLUTION = 1e-9  # outlyingness below this is rounding noise
_FAR = 1e6  # robust standard deviations; anything farther would only upset the algebra
_REWEIGHTED = 0.975


def robust_ellipse(points: Floats, seed: int) -> tuple[Floats, Floats]:
    """Return the reweighted MCD estimate, or a diagonal one if there is none."""
    center, spread = center_and_spread(points)
    spread = np.maximum(spread, RESOLUTION)
    if len(points) >= max(10, 3 * points.shape[1]):
        # On degenerate points MinCovDet warns or raises; the result is checked instead.
        with warnings.catch_warnings(action="ignore"), contextlib.suppress(ValueError):
            standard = ((points - center) / spread).clip(-_FAR, _FAR)
            location, covariance = _reweighted_mcd(standard, seed)
            return center + spread * location, covariance * np.outer(spread, spread)
    return center, np.diag(spread**2)


def _reweighted_mcd(points: Floats, seed: int) -> tuple[Floats, Floats]:
    # Only the core is scikit-learn's: its consistency factors differ between versions.
    core = MinCovDet(random_state=seed).fit(points).raw_support_
    location, covariance = _consistent_moments(points[core], core.mean())
    offsets = points - location
    squares = (offsets * np.linalg.solve(covariance, offsets.T).T).sum(axis=1)
    near = squares < stats.chi2.ppf(_REWEIGHTED, points.shape[1])
    return _consistent_moments(points[near], _REWEIGHTED)


def _consistent_moments(points: Floats, share: float) -> tuple[Floats, Floats]:
    """Return the moments of a normal sample, given this central share of it."""
    covariance = np.cov(points.T, bias=True) * _consistency(share, points.shape[1])
    if not np.linalg.eigvalsh(covariance).min() > RESOLUTION:
        raise ValueError("The points lie in a plane of fewer dimensions.")
    return points.mean(axis=0), covariance


def _consistency(share: float, p: int) -> float:
    return float(share / stats.chi2.cdf(stats.chi2.ppf(share, p), p + 2))


def hardin_rocke_cutoff(n: int, p: int, level: float) -> float:
    """Return the cutoff for squared MCD distances of n points in p dimensions.

    The MCD scatter is close to a Wishart matrix with m degrees of freedom. Croux and
    Haesbroeck (1999) give m for large n, and Hardin and Rocke (2005) correct it.
    """
    n = max(n, 50, 10 * p)  # for fewer, the formula's cutoff grows out of all reach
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
    # The covariance has the consistency factor c already. Like scikit-fda we apply
    # it again, which offsets the skew of VO.
    return float(c * stats.f.ppf(level, p, m - p + 1) * p * m / (m - p + 1))
