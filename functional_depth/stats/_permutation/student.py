"""Differences of means in units of their standard errors, as normal scores.

A permutation test of a plain difference of means holds its level only if the groups
have equal spreads or equal sizes. A studentised one needs neither in large samples
(Chung and Romano 2013).
"""

from typing import NamedTuple

import numpy as np

from ..._typing import Floats
from .subset_sums import Moments

# The log ratio of variances at a point moves toward the overall one by at most this
# many of its standard errors, which is about a 95% confidence interval.
_STANDARD_ERRORS = 2.0


class Comparison(NamedTuple):
    """The parts of a t statistic, as arrays of shape (n_points, n_splits).

    The values at a point have a fixed total sum of squares, so a larger difference
    leaves a smaller residual: ``variance`` falls by ``variance_slope * difference**2``.
    """

    difference: Floats
    variance: Floats  # of the difference
    dof: Floats  # the variance's degrees of freedom
    variance_slope: Floats

    def score(self) -> Floats:
        """Return the normal score of t (Wallace 1959), or 0 where t is undefined."""
        t_squared = self.difference**2 / self.variance
        root = np.sqrt(self.dof * np.log1p(t_squared / self.dof))
        size = root * _wallace_factor(self.dof)
        return np.copysign(np.fmax(size, 0.0), self.difference)

    def difference_at(self, score: Floats) -> Floats:
        """Return the difference at which the same values would have this score."""
        root = score / _wallace_factor(self.dof)
        t_squared = self.dof * np.expm1(root**2 / self.dof)
        null_variance = self.variance + self.variance_slope * self.difference**2
        size = np.sqrt(null_variance / (1 / t_squared + self.variance_slope))
        return np.copysign(size, score)

    def scaled(self, factor: Floats) -> "Comparison":
        """Return the comparison of ``factor * difference``, which has the same t."""
        return self._replace(
            difference=factor * self.difference, variance=factor**2 * self.variance
        )


def _wallace_factor(dof: Floats) -> Floats:
    return (8 * dof + 1) / (8 * dof + 3)


def one_sample(side: Moments) -> Comparison:
    """Compare a mean with zero."""
    dof = side.size - 1
    return Comparison(
        difference=side.mean,
        variance=side.squares / (dof * side.size),
        dof=dof,
        variance_slope=1 / dof,
    )


def two_samples(first: Moments, second: Moments, overall_share: Floats) -> Comparison:
    """Compare two means as Welch does, but with a steadier ratio of the variances.

    A few curves estimate that ratio poorly at one point, and the noise would cost
    power. So the overall ratio along the curve is used, clipped to the point's own
    confidence interval. A ratio is held as a share, v1 / (v1 + v2), which is finite
    when one variance is zero.
    """
    dof_1 = first.size - 1
    dof_2 = second.size - 1
    variance_1 = first.squares / dof_1
    variance_2 = second.squares / dof_2
    log_ratio_error = np.sqrt(2 / dof_1 + 2 / dof_2)
    margin = np.exp(_STANDARD_ERRORS * log_ratio_error)
    lowest = variance_1 / (variance_1 + variance_2 * margin)
    highest = variance_1 / (variance_1 + variance_2 / margin)
    # A single curve has no variance. The limits are then NaN, which fmin and fmax skip.
    share_1 = np.fmin(np.fmax(overall_share, lowest), highest)
    share_2 = 1 - share_1

    weight_1 = dof_1 * share_1
    weight_2 = dof_2 * share_2
    weight = weight_1 + weight_2
    # The variance of the difference, per unit of the residual sum of squares.
    per_square = (share_1 / first.size + share_2 / second.size) / weight
    return Comparison(
        difference=first.mean - second.mean,
        variance=per_square * (first.squares + second.squares),
        dof=weight**2 / (weight_1 * share_1 + weight_2 * share_2),  # Satterthwaite's
        variance_slope=per_square / (1 / first.size + 1 / second.size),
    )


def variance_share(first: Moments, second: Moments) -> Floats:
    """Return v1 / (v1 + v2) for each split, or 1/2 if it is not known.

    Each v is a sum over the points, in units of each point's pooled variance.
    """
    dof_1 = first.size - 1
    dof_2 = second.size - 1
    pooled = (first.squares + second.squares) / (dof_1 + dof_2)
    variance_1 = first.squares / (dof_1 * pooled)
    variance_2 = second.squares / (dof_2 * pooled)
    known = (dof_1 > 0) & (dof_2 > 0)
    total_1 = variance_1.sum(axis=0, where=known)
    total_2 = variance_2.sum(axis=0, where=known)
    return np.asarray(np.nan_to_num(total_1 / (total_1 + total_2), nan=0.5))
