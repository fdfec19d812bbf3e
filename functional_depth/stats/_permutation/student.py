"""Differences of means in units of their standard errors, as normal scores.

A plain difference is compared with its permutations fairly only if the groups have one
spread or one size. A studentised one needs neither in large samples (Chung and Romano
2013).
"""

from typing import NamedTuple

import numpy as np

from ..._typing import Floats
from .moments import Moments

_STANDARD_ERRORS = 2.0  # by which a point's ratio of variances may be overruled


class Comparison(NamedTuple):
    """What a t statistic is made of.

    The values at a point have a fixed sum of squares, so a larger difference leaves
    less of it as noise: ``variance`` falls by ``exchange`` times its square.
    """

    difference: Floats
    variance: Floats  # of the difference
    dof: Floats  # the variance's degrees of freedom
    exchange: Floats

    def score(self) -> Floats:
        """Return the normal score of t (Wallace 1959), or 0 if too little is seen."""
        t_squared = self.difference**2 / self.variance
        size = np.sqrt(self.dof * np.log1p(t_squared / self.dof)) * _wallace(self.dof)
        return np.copysign(np.fmax(size, 0.0), self.difference)

    def difference_at(self, score: Floats) -> Floats:
        """Return the difference at which the same values would have this score."""
        t_squared = self.dof * np.expm1((score / _wallace(self.dof)) ** 2 / self.dof)
        at_no_difference = self.variance + self.exchange * self.difference**2
        size = np.sqrt(at_no_difference / (1 / t_squared + self.exchange))
        return np.copysign(size, score)

    def times(self, factor: Floats) -> "Comparison":
        return self._replace(
            difference=factor * self.difference, variance=factor**2 * self.variance
        )


def _wallace(dof: Floats) -> Floats:
    return (8 * dof + 1) / (8 * dof + 3)


def one_sample(side: Moments) -> Comparison:
    """Compare a mean with zero."""
    dof = side.size - 1
    return Comparison(side.mean, side.squares / (dof * side.size), dof, 1 / dof)


def two_samples(first: Moments, second: Moments, usual_share: Floats) -> Comparison:
    """Compare two means as Welch does, but with a steadier ratio of the variances.

    A few curves say little of that ratio at one point, and the noise would cost power.
    So it is the usual one along the curve, as far as the point allows. It is held as a
    share, v1 / (v1 + v2), which is finite when one variance is zero.
    """
    dof_1, dof_2 = first.size - 1, second.size - 1
    variance_1, variance_2 = first.squares / dof_1, second.squares / dof_2
    slack = np.exp(_STANDARD_ERRORS * np.sqrt(2 / dof_1 + 2 / dof_2))
    lowest = variance_1 / (variance_1 + variance_2 * slack)
    highest = variance_1 / (variance_1 + variance_2 / slack)
    # A single curve has no variance, so the limits are NaN, which these pass over.
    share_1 = np.fmin(np.fmax(usual_share, lowest), highest)
    share_2 = 1 - share_1

    weight_1, weight_2 = dof_1 * share_1, dof_2 * share_2
    weight = weight_1 + weight_2
    per_square = (share_1 / first.size + share_2 / second.size) / weight
    return Comparison(
        difference=first.mean - second.mean,
        variance=per_square * (first.squares + second.squares),
        dof=weight**2 / (weight_1 * share_1 + weight_2 * share_2),  # Satterthwaite's
        exchange=per_square / (1 / first.size + 1 / second.size),
    )


def variance_share(first: Moments, second: Moments) -> Floats:
    """Return v1 / (v1 + v2) over all points, each weighed by its pooled variance."""
    dof_1, dof_2 = first.size - 1, second.size - 1
    pooled = (first.squares + second.squares) / (dof_1 + dof_2)
    variance_1 = first.squares / (dof_1 * pooled)
    variance_2 = second.squares / (dof_2 * pooled)
    known = (dof_1 > 0) & (dof_2 > 0)
    total_1 = variance_1.sum(axis=0, where=known)
    total_2 = variance_2.sum(axis=0, where=known)
    return np.asarray(np.nan_to_num(total_1 / (total_1 + total_2), nan=0.5))
