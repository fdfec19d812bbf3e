"""Views of a curve: features under which one kind of fault stands out.

Curves have shape (n_curves, n_channels, n_points), and features (n_curves, n_channels,
n_features).
"""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from ..._kernels import texture
from ..._numerics.robust import (
    RESOLUTION,
    column_medians,
    sorted_quantile,
    typical,
    typical_size,
)
from ..._typing import Floats
from ..._validation import point_weights
from ..geometric import weighted_slopes, weighted_values
from . import _constants as c

_FINE_BANDS = 4  # changes over one or two points


class ViewInput(NamedTuple):
    """Curves on one scale, with what several views need of them."""

    curves: Floats
    holed: Floats  # the same with their gaps
    changes: Floats


class View(ABC):
    """Features whose Euclidean distances compare curves."""

    resolution: float  # of those distances

    @abstractmethod
    def measure(self, batch: ViewInput) -> Floats: ...

    def learn_scale(self, measured: Floats) -> "FeatureScale | None":
        """Return what makes measurements comparable, unless they share one unit."""
        return None


class UnscaledView(View):
    """Features in the curves' own unit, which have nothing to learn."""

    def __init__(self, usual: Floats, grid: Floats | None) -> None:
        self._weights, self._grid = point_weights(grid, usual.shape[2]), grid
        self.resolution = RESOLUTION * typical_size(usual)


class LevelView(UnscaledView):
    def measure(self, batch: ViewInput) -> Floats:
        return weighted_values(batch.curves, self._weights)


class SlopeView(UnscaledView):
    def measure(self, batch: ViewInput) -> Floats:
        return weighted_slopes(batch.curves, self._grid)


class ShapeView(UnscaledView):
    """Changes over an eighth of the curve, which neither its level nor noise hides."""

    def measure(self, batch: ViewInput) -> Floats:
        return shape_of(batch.curves)


class FeatureScale:
    """Puts features of several kinds each in units of its own robust spread."""

    def __init__(self, measured: Floats, least: Floats, limits: Floats) -> None:
        self._center = np.nan_to_num(column_medians(measured))
        deviations = np.abs(measured - self._center)
        deviations[np.isnan(deviations)] = 0
        deviations.sort(axis=0)
        most = sorted_quantile(deviations, c.WINSORISED)
        # 1.3 makes it the standard deviation of normal values.
        spread = 1.3 * np.minimum(deviations, most, out=deviations).mean(axis=0)
        self._unit, self._limits = limits * np.maximum(spread, least), limits

    def apply(self, measured: Floats) -> Floats:
        values = measured - self._center
        values /= self._unit
        np.arcsinh(values, out=values)
        values *= self._limits
        return np.asarray(values)


class MultiscaleView(View):
    """Quantiles or extremes of the values, and then counts and logs of changes."""

    def __init__(self, usual: Floats, changes: "MultiscaleChanges") -> None:
        self.resolution, self._changes = 1e-6, changes
        spreads = np.abs(usual - column_medians(usual)).mean(axis=2)
        groups = self._groups(usual[:1], changes.of(usual[:1]))
        values, *others = (group.shape[2] for group in groups)
        of_others = np.repeat(self._least_spreads(usual.shape[2]), others)
        of_values = c.OF_A_VALUE * typical(spreads) + 1e6 * RESOLUTION * typical_size(
            usual
        )
        self._least = np.array([np.r_[[v] * values, of_others] for v in of_values])
        self._limits = np.repeat([c.VALUE_LIMIT, c.SOFT_LIMIT], [values, sum(others)])

    @abstractmethod
    def _groups(self, X: Floats, changes: Floats) -> list[Floats]: ...

    @abstractmethod
    def _least_spreads(self, n_points: int) -> list[float]:
        """Return one for each group but the first, which holds the values."""

    def measure(self, batch: ViewInput) -> Floats:
        return np.concatenate(self._groups(batch.curves, batch.changes), axis=2)

    def learn_scale(self, measured: Floats) -> FeatureScale:
        return FeatureScale(measured, self._least, self._limits)


class TextureView(MultiscaleView):
    """What a curve is made of, wherever that occurs."""

    def _groups(self, X: Floats, changes: Floats) -> list[Floats]:
        return texture_of(X, changes, self._changes.noise, self._changes.floor)

    def _least_spreads(self, n_points: int) -> list[float]:
        return [c.OF_A_ROOT_COUNT, c.OF_A_LOG, 2 / n_points]


class LocalView(MultiscaleView):
    """The range and the activity of a curve in each eighth of it."""

    def _groups(self, X: Floats, changes: Floats) -> list[Floats]:
        return detail_of(X, changes, self._changes.floor)

    def _least_spreads(self, n_points: int) -> list[float]:
        return [c.OF_A_LOG]


class MultiscaleChanges:
    """For each channel, the changes that are mere rounding, and the small ones."""

    def __init__(self, usual: Floats) -> None:
        self.noise = RESOLUTION * typical_size(usual) + 1e-9 * typical(
            np.ptp(usual, axis=2)
        )
        sizes = typical(self.of(usual)[..., texture.SIZE])
        self.floor = (c.NEGLIGIBLE * sizes + self.noise[:, None])[..., None]

    def of(self, X: Floats) -> Floats:
        return changes_of(X, self.noise)


def shape_of(X: Floats) -> Floats:
    means, lag = _windows(X, c.SHAPE_WINDOWS)[:, :, 0], 2 if X.shape[2] > 3 else 1
    return np.asarray(means[..., lag:] - means[..., :-lag])


def changes_of(X: Floats, noise: Floats) -> Floats:
    """Summarise how each channel changes over 1, 2, 4, ... points."""
    n_bands = 2 * (X.shape[2] // 4).bit_length()
    changes = np.empty((*X.shape[:2], n_bands, texture.WINDOWS + c.LOCAL_WINDOWS))
    texture.summarise_changes(X, noise, out=changes)
    return changes


def texture_of(
    X: Floats, changes: Floats, noise: Floats, floor: Floats
) -> list[Floats]:
    """Return quantiles, counts of equal readings, sizes of changes and their signs."""
    values = np.empty((*X.shape[:2], len(c.QUANTILES) + 3))
    texture.summarise_values(X, np.sort(X), noise, np.array(c.QUANTILES), out=values)
    sizes = changes[..., texture.SIZE : texture.RISE]
    jumps = changes[..., texture.RISE : texture.BALANCE]
    quiet = changes[..., texture.QUIET : texture.WINDOWS]
    logs = [np.log(part + floor) for part in (sizes, jumps, quiet)]
    fine = [_flatten(part[:, :, :_FINE_BANDS]) for part in logs[:2]]
    coarse = [_flatten(part[:, :, _FINE_BANDS:]) for part in logs[:2]]
    return [
        values[..., :-3],
        np.sqrt(values[..., -3:]),
        np.concatenate([*fine, *coarse, _flatten(logs[2])], axis=2),
        changes[..., texture.BALANCE],
    ]


def detail_of(X: Floats, changes: Floats, floor: Floats) -> list[Floats]:
    """Return each window's mean and extremes, and the sizes of its changes."""
    logs = np.log(changes[..., texture.WINDOWS :] + floor)
    return [_flatten(_windows(X, c.LOCAL_WINDOWS)), _flatten(logs)]


def _flatten(features: Floats) -> Floats:
    n, n_channels, first, second = features.shape
    return features.reshape(n, n_channels, first * second)


def _windows(X: Floats, count: int) -> Floats:
    summaries = np.empty((*X.shape[:2], 3, min(count, X.shape[2])))
    texture.summarise_windows(X, out=summaries)
    return summaries
