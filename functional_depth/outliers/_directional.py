"""The directional outlyingness of Dai and Genton (2019), at each point of a curve."""

import numpy as np

from .._kernels.distances import project
from .._numerics.channels import ChannelScale, with_channels
from .._numerics.robust import (
    MAD_TO_SD,
    center_and_spread,
    column_medians,
    divide,
    sorted_quantile,
)
from .._numerics.rows import canonical_rows
from .._typing import Booleans, Floats

_N_DIRECTIONS = 200  # random ones, in place of the supremum over all directions
_TIE_TOLERANCE = 1e-9  # outlyingness that differs by less is equal but for rounding
# The interquartile range of symmetric data is two median deviations. The excess over
# two keeps rounding from deciding the comparison.
_MAX_IQR_TO_MAD = 2.001


class SignedOutlyingness:
    """For one channel: the distance from the median, in median deviations."""

    def __init__(self, center: Floats, spread: Floats) -> None:
        self._center = center
        self._spread = spread

    @classmethod
    def fit(cls, X: Floats) -> "SignedOutlyingness":
        center, spread = center_and_spread(X)
        return cls(center, spread / MAD_TO_SD)

    def __call__(self, X: Floats) -> Floats:
        """Return the outlyingness, of shape (n_curves, 1, n_points)."""
        return with_channels(divide(X - self._center, self._spread))


class JointOutlyingness:
    """The Stahel-Donoho outlyingness, times the unit vector from the deepest point.

    Attributes
    ----------
    _directions : ndarray of shape (n_channels, n_directions)
        The axes, and then random directions.
    _centers_and_spreads : list of (ndarray, ndarray)
        At each point, the median and the robust deviation along each direction.
    _centers : list of ndarray of shape (n_channels,)
        At each point, the deepest of the training values.
    """

    def __init__(self, X: Floats, rng: np.random.Generator) -> None:
        self._scale = ChannelScale(X)
        vectors = self._vectors(canonical_rows(X))
        n_channels = vectors.shape[2]
        n_random = _N_DIRECTIONS if n_channels > 1 else 0
        drawn = rng.standard_normal((n_channels, n_random))
        self._directions = np.hstack([np.eye(n_channels), drawn])
        self._centers_and_spreads = [
            center_and_spread(project(v, self._directions)) for v in vectors
        ]
        self._centers = [self._deepest(v, t) for t, v in enumerate(vectors)]

    def _deepest(self, vectors: Floats, t: int) -> Floats:
        """Return the least outlying vector, or the mean of those tied for it."""
        outlyingness = self._stahel_donoho(vectors, t)
        is_deepest = outlyingness <= outlyingness.min() + _TIE_TOLERANCE
        return np.asarray(vectors[is_deepest].mean(axis=0))

    def _vectors(self, X: Floats) -> Floats:
        """Return the scaled channels that vary, as (n_points, n_curves, n_channels)."""
        return self._scale.select(self._scale.apply(X)).transpose(2, 0, 1)

    def _stahel_donoho(self, vectors: Floats, t: int) -> Floats:
        """Return the outlyingness of vectors at point t, in their worst direction."""
        center, spread = self._centers_and_spreads[t]
        offsets = np.abs(project(vectors, self._directions) - center)
        return np.asarray(divide(offsets, spread / MAD_TO_SD).max(axis=1))

    def __call__(self, X: Floats) -> Floats:
        """Return the outlyingness, of shape (n_curves, n_channels, n_points)."""
        result = []
        for t, vectors in enumerate(self._vectors(X)):
            offsets = np.ascontiguousarray(vectors - self._centers[t])
            units = divide(offsets, np.linalg.norm(offsets, axis=1, keepdims=True))
            result.append(units * self._stahel_donoho(vectors, t)[:, None])
        return np.stack(result, axis=2)


def informative_points(X: Floats) -> Booleans:
    """Mark the points with a usable median deviation in some channel, or else all.

    Where most curves agree, as solar power does at night, the deviation is zero, and
    any other reading is infinitely far out. Where a quarter rest at a limit, as at
    dawn, it can fall far below its usual half of the interquartile range.
    """
    ordered = np.sort(with_channels(X), axis=0)
    deviations = column_medians(np.abs(ordered - column_medians(ordered)))
    q1 = sorted_quantile(ordered, 0.25)
    q3 = sorted_quantile(ordered, 0.75)
    at_a_limit = (q1 == ordered[0]) | (q3 == ordered[-1])
    shrunk = at_a_limit & (_MAX_IQR_TO_MAD * deviations < q3 - q1)
    usable = ((deviations > 0) & ~shrunk).any(axis=0)
    return np.asarray(usable | ~usable.any())
