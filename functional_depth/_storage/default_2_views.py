"""The views of the default depth of format 2. They can score, but not be fitted.

Their state comes from pickles alone. The features of shape, texture and local detail
are still those of `depths.default`, and stored fixtures hold them to that.
"""

from typing import Any

import numpy as np

from .._kernels import distances
from .._typing import Array, Floats
from ..depths.default import _multiscale as multiscale
from ..depths.default._views import shape_of
from ..depths.geometric import weighted_slopes, weighted_values


class Stored:
    """An object whose attributes are whatever a pickle gave it."""

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(name)


class Level(Stored):
    aspect = "values"

    def features(self, X: Floats) -> Floats:
        return weighted_values(X, self._weights)

    def describe(self, excess: Floats) -> tuple[Array | str, Array | str]:
        return self.aspect, ""


class Slope(Level):
    aspect = "slopes"

    def features(self, X: Floats) -> Floats:
        return weighted_slopes(X, self._grid)


class Shape(Level):
    aspect = "shape"

    def features(self, X: Floats) -> Floats:
        return shape_of(X)


class Standardised(Stored):
    def features(self, X: Floats) -> Floats:
        values = (self.measure(X) - self._center) / self._scale
        return np.asarray(np.arcsinh(values) * self._limits)

    def describe(self, excess: Floats) -> tuple[Array, Array]:
        meanings = []
        strengths = []
        start = 0
        for size, low, high in self._meanings:
            part = excess[:, start : start + size]
            start += size
            for meaning, side in (low, part.clip(max=0)), (high, part.clip(min=0)):
                meanings.append(meaning)
                strengths.append((side**2).sum(axis=1) / max(1, size) ** 0.75)
        chosen = np.array(meanings, object)[np.argmax(strengths, axis=0)]
        return chosen[:, 0], chosen[:, 1]


class Texture(Standardised):
    def measure(self, X: Floats) -> Floats:
        changes = multiscale.changes_of(X, self._noise)
        groups = multiscale.texture_of(X, changes, self._noise, self._change_floor)
        return np.concatenate(groups, axis=2)


class Local(Standardised):
    def measure(self, X: Floats) -> Floats:
        changes = multiscale.changes_of(X, self._noise)
        return np.concatenate(
            multiscale.local_features_of(X, changes, self._change_floor), axis=2
        )


class Correlation(Standardised):
    def measure(self, X: Floats) -> Floats:
        departures = np.where(np.isnan(self._median), 0, X - self._median)
        sizes = []
        for part, errors in zip(
            (departures, np.diff(departures)), self._errors, strict=True
        ):
            vectors = np.moveaxis(part, 1, 2)
            left = distances.project(vectors.reshape(-1, X.shape[1]), errors)
            left = np.abs(np.moveaxis(left.reshape(vectors.shape), 1, 2), order="C")
            count = (~np.isnan(left)).sum(axis=2)
            sizes.append(np.nansum(left, axis=2) / np.where(count > 0, count, np.nan))
        return np.asarray(np.log(np.stack(sizes, axis=2) + self._floor))

    def features(self, X: Floats) -> Floats:
        return np.nan_to_num(super().features(X))
