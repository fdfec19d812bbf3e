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

_N_DIRECTIONS = 200


class SignedOutlyingness:
    """For one channel: the distance from the median, in median deviations."""

    def __init__(self, center: Floats, spread: Floats) -> None:
        self._center, self._spread = center, spread

    @classmethod
    def fit(cls, X: Floats) -> "SignedOutlyingness":
        center, spread = center_and_spread(X)
        return cls(center, spread / MAD_TO_SD)

    def __call__(self, X: Floats) -> Floats:
        return with_channels(divide(X - self._center, self._spread))


class JointOutlyingness:
    """The Stahel-Donoho outlyingness, times the unit vector from the deepest point."""

    def __init__(self, X: Floats, rng: np.random.Generator) -> None:
        self._scale = ChannelScale(X)
        vectors = self._vectors(canonical_rows(X))
        n_channels = vectors.shape[2]
        drawn = rng.standard_normal((n_channels, _N_DIRECTIONS * (n_channels > 1)))
        self._directions = np.hstack([np.eye(n_channels), drawn])
        self._norms = [center_and_spread(project(v, self._directions)) for v in vectors]
        sizes = (self._size(v, t) for t, v in enumerate(vectors))
        pairs = zip(vectors, sizes, strict=True)
        # Points tied for the deepest, such as the middle two, share it.
        self._centers = [v[s <= s.min() + 1e-9].mean(axis=0) for v, s in pairs]

    def _vectors(self, X: Floats) -> Floats:
        return self._scale.select(self._scale.apply(X)).transpose(2, 0, 1)

    def _size(self, vectors: Floats, t: int) -> Floats:
        center, spread = self._norms[t]
        offsets = np.abs(project(vectors, self._directions) - center)
        return np.asarray(divide(offsets, spread / MAD_TO_SD).max(axis=1))

    def __call__(self, X: Floats) -> Floats:
        result = []
        for t, vectors in enumerate(self._vectors(X)):
            offsets = np.ascontiguousarray(vectors - self._centers[t])
            units = divide(offsets, np.linalg.norm(offsets, axis=1, keepdims=True))
            result.append(units * self._size(vectors, t)[:, None])
        return np.stack(result, axis=2)


def telling_points(X: Floats) -> Booleans:
    """Mark the points with a true median deviation in some channel, or else all.

    Where most curves agree, as solar days do at night, there is none, and any other
    reading is infinitely far out. Where a quarter rest at a limit, as at dawn, it can
    fall below the half of the interquartile range that it normally is, and near zero.
    """
    ordered = np.sort(with_channels(X), axis=0)
    deviations = column_medians(np.abs(ordered - column_medians(ordered)))
    first, third = sorted_quantile(ordered, 0.25), sorted_quantile(ordered, 0.75)
    at_a_limit = (first == ordered[0]) | (third == ordered[-1])
    shrunk = at_a_limit & (2.001 * deviations < third - first)  # not by mere rounding
    telling = ((deviations > 0) & ~shrunk).any(axis=0)
    return np.asarray(telling | ~telling.any())
