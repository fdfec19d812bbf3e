"""Views of a curve: features under which one kind of fault stands out.

Curves have shape (n_curves, n_channels, n_points), and features (n_curves, n_channels,
n_features). A view is built on curves that show what is usual.
"""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from ..._kernels import distances, texture
from ..._robust import RESOLUTION, column_medians, sorted_quantile, typical_size
from ..._typing import Array, Floats
from ._metric import weighted_slopes, weighted_values

_SHARES = 0, 0.05, 0.15, 0.25, 0.5, 0.75, 0.85, 0.95, 1
_SHAPE_WINDOWS, _LOCAL_WINDOWS = 16, 8
_FINE_BANDS = 4  # changes over one or two points
_NEGLIGIBLE = 0.15  # of a usual size: on the log scale, as good as none
_VALUE_LIMIT = 1.5  # values have longer tails than logs, and the level judges them too
# The least spreads, so that a feature which hardly varies does not amplify trifles.
_OF_A_LOG, _OF_A_ROOT_COUNT, _OF_A_VALUE = 0.1, 0.5, 0.02


class View(ABC):
    """Features whose Euclidean distances compare curves."""

    aspect = "values"

    def __init__(self, usual: Floats, weights: Floats, grid: Floats | None) -> None:
        self._weights, self._grid = weights, grid
        self.resolution = RESOLUTION * typical_size(usual)  # of distances

    @abstractmethod
    def features(self, X: Floats) -> Floats: ...

    def describe(self, excess: Floats) -> tuple[Array | str, Array | str]:
        """Name the aspect and the reason, given a channel's features less the usual."""
        return self.aspect, ""


class Level(View):
    def features(self, X: Floats) -> Floats:
        return weighted_values(X, self._weights)


class Slope(View):
    aspect = "slopes"

    def features(self, X: Floats) -> Floats:
        return weighted_slopes(X, self._grid)


class Shape(View):
    """Changes over an eighth of the curve, which neither its level nor noise hides."""

    aspect = "shape"

    def features(self, X: Floats) -> Floats:
        means = _windows(X, _SHAPE_WINDOWS)[:, :, 0]
        lag = 2 if X.shape[2] > 3 else 1
        return np.asarray(means[..., lag:] - means[..., :-lag])


class Group(NamedTuple):
    """Features of one kind, and what it means if they are low or high."""

    values: Floats
    least_spread: Floats | float
    low: tuple[str, str]  # an aspect and a reason
    high: tuple[str, str]
    soft_limit: float = 4.0  # spreads; beyond it a feature grows as a logarithm


class Standardised(View):
    """Features of several kinds, each in units of its own robust spread."""

    def __init__(self, usual: Floats, weights: Floats, grid: Floats | None) -> None:
        self.resolution = 1e-6
        groups = self._learn(usual)
        self._meanings = [(g.values.shape[2], g.low, g.high) for g in groups]
        values = np.concatenate([group.values for group in groups], axis=2)
        self._center = np.nan_to_num(column_medians(values))
        # A winsorised mean deviation: unlike the median one, it is not zero for counts.
        deviations = np.sort(np.nan_to_num(np.abs(values - self._center)), axis=0)
        spread = 1.3 * np.minimum(deviations, sorted_quantile(deviations, 0.95)).mean(0)
        floors = [np.broadcast_to(g.least_spread, g.values.shape[1:]) for g in groups]
        self._limits = np.concatenate(
            [np.full(g.values.shape[2], g.soft_limit) for g in groups]
        )
        self._scale = self._limits * np.maximum(spread, np.concatenate(floors, axis=1))

    @abstractmethod
    def _learn(self, usual: Floats) -> list[Group]:
        """Learn what `_measure` needs, and return what it makes of these curves."""

    @abstractmethod
    def _measure(self, X: Floats) -> list[Group]: ...

    def features(self, X: Floats) -> Floats:
        values = np.concatenate([group.values for group in self._measure(X)], axis=2)
        values -= self._center
        values /= self._scale
        return np.asarray(np.arcsinh(values, out=values) * self._limits)

    def describe(self, excess: Floats) -> tuple[Array, Array]:
        meanings, strengths, start = [], [], 0
        for size, low, high in self._meanings:
            part, start = excess[:, start : start + size], start + size
            for meaning, side in (low, part.clip(max=0)), (high, part.clip(min=0)):
                meanings.append(meaning)
                # Features of a kind move together, so many count little more than one.
                strengths.append((side**2).sum(axis=1) / max(1, size) ** 0.75)
        chosen = np.array(meanings, object)[np.argmax(strengths, axis=0)]
        return chosen[:, 0], chosen[:, 1]


_LOWER, _HIGHER = ("values", "lower than usual"), ("values", "higher than usual")
_SMOOTHER, _ROUGHER = ("calm", "smoother than usual"), ("slopes", "rougher than usual")
_NARROWER = "shape", "swings less than usual"
_WIDER = "shape", "swings more than usual"


class Multiscale(Standardised):
    """Features from how much a curve changes over 1, 2, 4, ... points."""

    def _learn(self, usual: Floats) -> list[Group]:
        spreads = np.abs(usual - column_medians(usual)).mean(axis=2)
        noise = RESOLUTION * typical_size(usual)
        self._noise = noise + 1e-9 * _typical(np.ptp(usual, axis=2))
        self._value_floor = (_OF_A_VALUE * _typical(spreads) + 1e6 * noise)[:, None]
        changes = self._changes(usual)
        floor = (
            _NEGLIGIBLE * _typical(changes[..., texture.SIZE]) + self._noise[:, None]
        )
        self._change_floor = floor[..., None]
        return self._groups(usual, changes)

    def _measure(self, X: Floats) -> list[Group]:
        return self._groups(X, self._changes(X))

    @abstractmethod
    def _groups(self, X: Floats, changes: Floats) -> list[Group]: ...

    def _changes(self, X: Floats) -> Floats:
        n, n_channels, n_points = X.shape
        n_bands = 2 * (n_points // 4).bit_length()
        changes = np.empty((n * n_channels, n_bands, texture.WINDOWS + _LOCAL_WINDOWS))
        noise = np.tile(self._noise, n)
        texture.summarise_changes(X.reshape(-1, n_points), noise, out=changes)
        return changes.reshape(n, n_channels, *changes.shape[1:])

    def _logs(self, sizes: Floats) -> tuple[Floats, Floats]:
        """Return the logs of sizes by band: those of the fine bands, and the rest."""
        logs = np.log(sizes + self._change_floor)
        fine, coarse = logs[:, :, :_FINE_BANDS], logs[:, :, _FINE_BANDS:]
        return _flatten(fine), _flatten(coarse)


class Texture(Multiscale):
    """What a curve is made of, wherever that occurs."""

    def _groups(self, X: Floats, changes: Floats) -> list[Group]:
        ordered, noise = np.sort(X), self._noise[:, None]
        by_rank = np.moveaxis(ordered, 2, 0)
        quantiles = np.stack([sorted_quantile(by_rank, s) for s in _SHARES], axis=2)
        flat = (np.abs(np.diff(X)) <= noise).sum(axis=2, keepdims=True)
        ends = ordered <= ordered[..., :1] + noise, ordered >= ordered[..., -1:] - noise
        bottom, top = (np.sqrt(end.sum(axis=2, keepdims=True) - 1) for end in ends)
        fine, coarse = self._logs(changes[..., texture.SIZE : texture.RISE])
        jumps, swings = self._logs(changes[..., texture.RISE : texture.BALANCE])
        quiet = np.concatenate(
            self._logs(changes[..., texture.QUIET : texture.WINDOWS]), 2
        )
        restless = "slopes", "rests less than usual"
        uneven = "slopes", "rises and falls in an unusual rhythm"
        return [
            Group(quantiles, self._value_floor, _LOWER, _HIGHER, _VALUE_LIMIT),
            Group(np.sqrt(flat), _OF_A_ROOT_COUNT, restless, ("calm", "stuck or flat")),
            Group(bottom, _OF_A_ROOT_COUNT, restless, ("calm", "stays at its minimum")),
            Group(top, _OF_A_ROOT_COUNT, restless, ("calm", "clipped at the top")),
            Group(fine, _OF_A_LOG, _SMOOTHER, _ROUGHER),
            Group(jumps, _OF_A_LOG, _SMOOTHER, ("slopes", "has a spike or a jump")),
            Group(np.concatenate([coarse, swings], 2), _OF_A_LOG, _NARROWER, _WIDER),
            Group(
                quiet, _OF_A_LOG, ("calm", "has an unusually quiet stretch"), _ROUGHER
            ),
            Group(changes[..., texture.BALANCE], 2 / X.shape[2], uneven, uneven),
        ]


class Local(Multiscale):
    """The range and the activity of a curve in each eighth of it."""

    def _groups(self, X: Floats, changes: Floats) -> list[Group]:
        fine, coarse = self._logs(changes[..., texture.WINDOWS :])
        values = _flatten(_windows(X, _LOCAL_WINDOWS))
        return [
            Group(values, self._value_floor, _LOWER, _HIGHER, _VALUE_LIMIT),
            Group(fine, _OF_A_LOG, _SMOOTHER, _ROUGHER),
            Group(coarse, _OF_A_LOG, _NARROWER, _WIDER),
        ]


class Correlation(Standardised):
    """How much of each channel's departure the others fail to explain.

    It uses the points at which all channels are seen: a filled gap follows its own
    channel only.
    """

    def _learn(self, usual: Floats) -> list[Group]:
        self._median = column_medians(usual)
        self._errors = [_regression(part) for part in self._parts(usual)]
        sizes = self._sizes(usual)
        self._floor = _NEGLIGIBLE * _typical(np.nan_to_num(sizes)) + RESOLUTION
        return self._measure(usual)

    def _parts(self, X: Floats) -> list[Floats]:
        """Return departures and their slopes, as (n_curves, n_points, n_channels)."""
        departures = np.where(np.isnan(self._median), 0, X - self._median)
        return [np.moveaxis(part, 1, 2) for part in (departures, np.diff(departures))]

    def _sizes(self, X: Floats) -> Floats:
        sizes = []
        for part, errors in zip(self._parts(X), self._errors, strict=True):
            left = distances.project(part.reshape(-1, X.shape[1]), errors)
            left = np.abs(np.moveaxis(left.reshape(part.shape), 1, 2), order="C")
            count = (~np.isnan(left)).sum(axis=2)
            sizes.append(np.nansum(left, axis=2) / np.where(count > 0, count, np.nan))
        return np.stack(sizes, axis=2)

    def _measure(self, X: Floats) -> list[Group]:
        closer = "values", "follows the other channels more closely than usual"
        apart = "values", "out of step with the other channels"
        return [Group(np.log(self._sizes(X) + self._floor), _OF_A_LOG, closer, apart)]

    def features(self, X: Floats) -> Floats:
        return np.nan_to_num(super().features(X))


def _regression(vectors: Floats) -> Floats:
    """Return the matrix that leaves of each channel what the others do not predict."""
    vectors = np.where(np.isnan(vectors).any(axis=2, keepdims=True), 0, vectors)
    scatters = vectors.transpose(0, 2, 1) @ vectors
    identity = np.eye(vectors.shape[2])
    precision = identity
    for _ in range(4):  # no curve weighs more than the median one, in Mahalanobis terms
        sizes = (scatters * precision).sum(axis=(1, 2))
        weights = 1 / np.maximum(sizes, _typical(sizes) or 1.0)
        scatter = (scatters * weights[:, None, None]).sum(axis=0)
        precision = np.linalg.inv(
            scatter + (1e-4 * scatter.diagonal().mean() or 1) * identity
        )
    return np.asarray(precision / precision.diagonal())


def _typical(sizes: Floats) -> Floats:
    """Return the median along the first axis of those that are not zero, or zero."""
    return np.nan_to_num(column_medians(np.where(sizes > 0, sizes, np.nan)))


def _flatten(features: Floats) -> Floats:
    n, n_channels, first, second = features.shape
    return features.reshape(n, n_channels, first * second)


def _windows(X: Floats, count: int) -> Floats:
    n, n_channels, n_points = X.shape
    summaries = np.empty((n * n_channels, 3, min(count, n_points)))
    texture.summarise_windows(X.reshape(-1, n_points), out=summaries)
    return summaries.reshape(n, n_channels, 3, -1)


VIEWS: dict[str, type[View]] = {
    "level": Level,
    "slope": Slope,
    "shape": Shape,
    "texture": Texture,
    "local": Local,
    "correlation": Correlation,
}
