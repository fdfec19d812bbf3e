"""Turn the values of one name into features, for a linear model.

Features run from coarse to fine. They are zero for a value that is not *known*: one
that is missing, or that fewer than two training curves support. Two are needed so that
a training curve, too, is judged by the others.

The *doubt* of a value is 0 if it is known, and otherwise 1. That of a number or a time
beyond the training values is its distance from their mean, in standard deviations.
"""

from collections import Counter
from itertools import repeat
from typing import Any, NamedTuple, Protocol

import numpy as np

from ..._kernels.distances import project
from ..._numerics.robust import bridge, bridge_rows, column_medians, divide, zero_gaps
from ..._typing import Array, Booleans, Floats, Integers

MAX_CATEGORIES = 500  # a fit takes time in proportion to the cube of their number
FAR = 5  # standard deviations from the mean: a number beyond gets a warning,
_CODE = 10  # and beyond this it is taken as missing
_WAVES = 6  # half waves over a number's range
_HARMONICS = 8  # of a cycle: the finest has a period of 46 days, or 3 hours
_DECAY = 1.5  # wave k is scaled by k ** -1.5, so that the ridge prefers smooth effects
_MAX_GAP = 1 / 12  # of a cycle, between the training values on either side
_KNOTS = 33  # quantiles that give a number's rank
_COMPONENTS = 8  # of a channel


class Trace(NamedTuple):
    """A context channel, point by point."""

    shares: Floats  # of its training range, with the gaps filled
    gaps: Booleans  # none in a curve that is mostly gaps: it is the usual one here


class Encoded(NamedTuple):
    features: Floats
    doubts: Floats
    trace: Trace | None = None


class Variable(Protocol):
    """Learnt from the training values of one name."""

    term_sizes: tuple[int, ...]  # of the groups of features that share a prior variance
    n_crossed: int  # of the first features, which may interact with a category

    def strangers(self, values: Array) -> list[Any]:
        """Return the values among these that the user should be told of."""

    def encode(self, values: Array) -> Encoded: ...


class Category:
    """One indicator for each label."""

    def __init__(self, values: Array) -> None:
        counts = Counter(values.tolist())
        labels = [x for x, count in counts.items() if count > 1 and x is not None]
        labels.sort(key=lambda label: (-counts[label], str(label)))
        self.labels = np.fromiter(labels[:MAX_CATEGORIES], object)
        self.term_sizes: tuple[int, ...] = (len(self.labels),)
        self.n_crossed = len(self.labels)

    def ids(self, values: Array) -> Integers:
        """Return the place of each value among the labels, or -1."""
        places = {label: k for k, label in enumerate(self.labels)}
        return np.fromiter(map(places.get, values.tolist(), repeat(-1)), np.intp)

    def strangers(self, values: Array) -> list[Any]:
        return sorted(set(values.tolist()) - {None, *self.labels}, key=str)

    def encode(self, values: Array) -> Encoded:
        ids = self.ids(values)
        indicators = ids[:, None] == np.arange(len(self.labels))
        return Encoded(indicators.astype(float), (ids < 0).astype(float))


class Number:
    """A straight line over the training range, and sines that bend it."""

    term_sizes: tuple[int, ...] = 1, _WAVES
    n_crossed = 3

    def __init__(self, values: Floats) -> None:
        self.low, self.high = inner_range(values, values)
        inside = values[self._covers(values)]
        self._knots = np.zeros(0)
        if len(inside) and self.low < self.high:
            self._knots = np.unique(np.quantile(inside, np.linspace(0, 1, _KNOTS)))
            waves = self._waves(inside)
            self._mean = waves.mean(axis=0)
            self._sd = waves[:, 0].std()

    def _covers(self, values: Floats) -> Booleans:
        return (self.low <= values) & (values <= self.high)

    def _waves(self, values: Floats) -> Floats:
        linear = (values - self.low) / (self.high - self.low)
        rank = np.interp(values, self._knots, np.linspace(0, 1, len(self._knots)))
        # The rank gives dense values more of the waves, as where others are far out.
        place = (linear + rank)[:, None] / 2
        k = np.arange(1, _WAVES + 1)
        return np.column_stack([linear, np.sin(np.pi * k * place) / k**_DECAY])

    def encode(self, values: Floats) -> Encoded:
        is_known = self._covers(values)
        features = np.zeros((len(values), 1 + _WAVES))
        if len(self._knots):
            features[is_known] = self._waves(values[is_known]) - self._mean
        return Encoded(features, np.where(is_known, 0, self.doubts(values)))

    def distances(self, values: Floats) -> Floats:
        """Return those from the training mean in standard deviations, or 0 inside."""
        if not len(self._knots):
            return np.zeros(len(values))
        linear = divide(values - self.low, self.high - self.low)
        distances = np.abs(linear - self._mean[0]) / self._sd
        return np.where(self._covers(values), 0, distances)

    def doubts(self, values: Floats) -> Floats:
        """Return those of values that are not known."""
        distances = self.distances(values)
        return np.where((distances > 1) & (distances <= _CODE), distances, 1)

    def strangers(self, values: Floats) -> list[Any]:
        return list(np.unique(values[self.distances(values) > FAR]).tolist())


class Trend:
    """A straight line in time, so that growth is not taken for the season.

    After the last training date it stays level, and the doubt grows from zero.
    """

    term_sizes: tuple[int, ...] = (1,)
    n_crossed = 0

    def __init__(self, values: Floats) -> None:
        self._range = np.nanmin(values), np.nanmax(values)
        self._mean, self._sd = np.nanmean(values), np.nanstd(values)

    def strangers(self, values: Floats) -> list[Any]:
        return []

    def encode(self, values: Floats) -> Encoded:
        held = values.clip(*self._range)
        features = zero_gaps(held - self._mean) / self._sd
        return Encoded(features[:, None], zero_gaps(np.abs(values - held)) / self._sd)


class Cycle:
    """The harmonics of a share of a year or a day."""

    term_sizes: tuple[int, ...] = 2, 2 * _HARMONICS - 2
    n_crossed = 2 * _HARMONICS

    def __init__(self, values: Floats) -> None:
        self._seen, counts = np.unique(values[~np.isnan(values)], return_counts=True)
        waves = self._waves(self._seen)
        self._mean = counts @ waves / max(1, counts.sum())

    @staticmethod
    def _waves(values: Floats) -> Floats:
        k = np.arange(1, _HARMONICS + 1)
        angles = 2 * np.pi * k * values[:, None]
        pairs = (
            np.stack([np.cos(angles), np.sin(angles)], axis=2) / k[:, None] ** _DECAY
        )
        return np.asarray(pairs.reshape(len(values), 2 * _HARMONICS))

    def _gaps(self, values: Floats) -> Floats:
        """Return the distance between the training values on either side of each."""
        if not len(self._seen):
            return np.ones(len(values))
        seen = np.r_[self._seen[-1] - 1, self._seen, self._seen[0] + 1]
        values = zero_gaps(values)
        before = seen[np.searchsorted(seen, values, side="right") - 1]
        return np.asarray(seen[np.searchsorted(seen, values)] - before)

    def strangers(self, values: Floats) -> list[Any]:
        return []

    def encode(self, values: Floats) -> Encoded:
        distinct, rows = np.unique(values, return_inverse=True)  # sines are slow
        is_known = ~np.isnan(distinct) & (self._gaps(distinct) <= _MAX_GAP)
        waves = self._waves(distinct) - self._mean
        # The first harmonic is a point on the unit circle.
        sd = np.sqrt(max(0, 1 - self._mean[:2] @ self._mean[:2]))
        doubts = np.fmax(1, divide(np.hypot(*waves.T[:2]), sd)) * ~is_known
        return Encoded(np.where(is_known[:, None], waves, 0)[rows], doubts[rows])


class Channel:
    """A channel's mean as a `Number`, and its principal components.

    A reading outside the training range is a gap. The channel is not known if half of
    its readings are gaps, or if its mean is outside the training means. In the latter
    case its features are still used.
    """

    n_crossed = Number.n_crossed

    def __init__(self, values: Floats) -> None:
        lows = np.fmin.reduce(values, axis=1)
        highs = np.fmax.reduce(values, axis=1)
        self._low, self._high = inner_range(lows, highs)
        shares = _within_range(self._shares(values))
        self._usual = bridge(column_medians(shares))
        offsets = bridge_rows(shares - self._usual)
        self._mean = Number(offsets.mean(axis=1))
        self._components = principal_axes(offsets)[:, :_COMPONENTS].copy()
        self.term_sizes = *Number.term_sizes, self._components.shape[1]

    def _shares(self, values: Floats) -> Floats:
        return divide(values - self._low, self._high - self._low)

    def _median_offsets(self, shares: Floats) -> Floats:
        return column_medians((shares - self._usual).T)

    def strangers(self, values: Floats) -> list[Any]:
        """Return the median reading of each curve that is far from those of ``fit``."""
        is_far = self._mean.distances(self._median_offsets(self._shares(values))) > FAR
        return (
            np.unique(column_medians(values[is_far].T)).tolist() if is_far.any() else []
        )

    def encode(self, values: Floats) -> Encoded:
        given = self._shares(values)
        shares = _within_range(given)
        gaps = np.isnan(shares)
        is_read = gaps.mean(axis=1, keepdims=True) < 0.5
        offsets = bridge_rows(shares - self._usual) * is_read
        means = offsets.mean(axis=1)
        held = means.clip(self._mean.low, self._mean.high)
        scores = project(offsets, self._components)
        features = np.hstack([self._mean.encode(held).features, scores]) * is_read

        is_known = is_read[:, 0] & (held == means)
        doubts = self._mean.doubts(self._median_offsets(given))
        trace = Trace(self._usual + offsets, gaps & is_read)
        return Encoded(features, np.where(is_known, 0, doubts), trace)


def _within_range(shares: Floats) -> Floats:
    return np.where((shares >= 0) & (shares <= 1), shares, np.nan)


def inner_range(lows: Floats, highs: Floats) -> tuple[float, float]:
    """Return the second lowest and the second highest value, or NaN if too few."""
    lows, highs = np.sort(lows[~np.isnan(lows)]), np.sort(highs[~np.isnan(highs)])
    return (lows[1], highs[-2]) if len(lows) > 2 else (np.nan, np.nan)


def principal_axes(X: Floats) -> Floats:
    """Return the directions in which the rows reach farthest, as columns, in order."""
    if X.shape[1] <= len(X):
        return np.asarray(np.linalg.eigh(X.T @ X)[1][:, ::-1])
    return np.asarray(np.linalg.qr(X.T @ principal_axes(X.T))[0])
