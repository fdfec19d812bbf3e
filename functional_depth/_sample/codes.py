"""Gross codes, such as -999, found from each curve's own readings."""

from typing import NamedTuple

import numpy as np

from .._numerics.channels import with_channels
from .._typing import Booleans, Floats, Integers

_FAR = 3.0  # times the span of a sound curve
_VERY_FAR = 20.0  # for a value that may be an event or a setting
_RESTING = 0.5  # of a channel's readings, at one value
_COMMON = 0.1  # what this share of the curves do is not gross, unless it is a code
_FEWEST_LEVELS = 4  # among fewer, a far value may be one more setting
_MOST_FAR = 0.4  # of a curve: with more far readings that differ, it is odd as a whole
_NEAR = 0.1  # of a customary code: a real reading this near makes it plausible

# What loggers write for "no reading": nines, and the limits of integers and floats.
_NINES = [(10**n - 1) / 10**point for n in range(3, 11) for point in range(n - 1)]
_LIMITS = [2.0**bits - less for bits in (15, 16, 31, 32) for less in (0, 1)]
_HUGE = 1e20  # and all above it
_CUSTOMARY = np.array([99, *_NINES, *_LIMITS, _HUGE], np.float32)


class Codes:
    """Finds readings that a gap of three sound spans parts from the rest of a curve.

    A span is the distance from one curve's lowest reading to its highest. No other
    curve need be seen or near, so this holds for counters and at a sparse end too.
    A customary code, such as -999, need only lie beyond all other readings.
    """

    def __init__(self, X: Floats) -> None:
        self._channels = [_Channel.of(each) for each in with_channels(X).swapaxes(0, 1)]

    def find(self, X: Floats) -> Booleans:
        curves = with_channels(X)
        found = [each.find(curves[:, c]) for c, each in enumerate(self._channels)]
        return np.stack(found, axis=1).reshape(X.shape)


def _is_customary(values: Floats) -> Booleans:
    """Tell which values are customary codes, be they stored in single precision."""
    sizes = np.abs(values).clip(max=_HUGE).astype(np.float32)
    return np.isin(sizes, _CUSTOMARY)


class _Channel(NamedTuple):
    span: float
    far: float  # in spans
    extremes: tuple[float, float]  # of the readings that are no codes
    common: tuple[float, float]  # between which most of them lie

    @classmethod
    def of(cls, curves: Floats) -> "_Channel":
        levels, counts = np.unique(curves[~np.isnan(curves)], return_counts=True)
        codes = levels[_recurring_codes(levels, counts)]
        sound = np.where(np.isin(curves, codes), np.nan, curves)
        sound = _without_counter_dropouts(sound)
        seen = sound[~np.isnan(sound)]
        if not len(seen):
            return cls(np.inf, _FAR, (-np.inf, np.inf), (-np.inf, np.inf))
        common = np.quantile(seen, [_COMMON / 2, 1 - _COMMON / 2], method="nearest")
        # In a channel that mostly rests, as a rain gauge does, events have a long tail.
        far = (
            _VERY_FAR
            if np.mean(seen == np.quantile(seen, 0.5, method="lower")) > _RESTING
            else _FAR
        )
        span = _sound_span(_spans(sound), far)
        return cls(span, far, (seen.min(), seen.max()), tuple(common))

    def find(self, curves: Floats) -> Booleans:
        codes = _beyond(curves, *self.extremes)
        codes[codes] = _is_customary(curves[codes])
        for row in np.flatnonzero(codes.any(axis=1)):
            others = curves[row, ~codes[row]]
            codes[row] &= _beyond(curves[row], *_extremes(others))
        rest = np.where(codes, np.nan, curves)
        for row in np.flatnonzero(_spans(rest) / self.far > self.span):
            codes[row] |= self._far_readings(rest[row])
        return codes

    def _far_readings(self, curve: Floats) -> Booleans:
        seen = curve[~np.isnan(curve)]
        levels, counts = np.unique(seen, return_counts=True)
        # A code may be most of a curve, so a value outside the common ones counts less.
        common = (levels >= self.common[0]) & (levels <= self.common[1])
        weights = np.where(common, counts, np.log2(1 + counts))
        groups = np.r_[0, np.cumsum(np.diff(levels / self.far) > self.span)]
        own = _grown(levels, groups == np.bincount(groups, weights).argmax(), self.far)
        if (~own).sum() > _MOST_FAR * len(seen):
            return np.zeros(len(curve), bool)
        return np.isin(curve, levels[~own])


def _recurring_codes(levels: Floats, counts: Integers) -> Booleans:
    """Tell which of a channel's distinct values are codes, however common they are."""
    customary = _is_customary(levels)
    if customary.all():
        return ~customary
    codes = customary & _beyond(levels, *_extremes(levels[~customary]))
    if len(levels) > _FEWEST_LEVELS:
        ranks = np.linspace(0, 1, len(levels))
        rest = _grown(levels, np.abs(ranks - 0.5) <= 0.25, _VERY_FAR)
        # Real events carry the channel's noise. But an exact zero may be "off".
        repeated = (counts > 1) & (counts < counts.sum() / 2) & (levels != 0)
        codes |= ~rest & repeated & (rest.sum() >= _FEWEST_LEVELS)
    return codes


def _without_counter_dropouts(curves: Floats) -> Floats:
    """Remove the lowest value, be it 0, if without it most curves only ever rise."""
    lowest = curves == np.fmin.reduce(curves, axis=None)
    rest = np.where(lowest, np.nan, curves)
    peaks = np.fmax.accumulate(rest, axis=1)
    rises = ~(rest < peaks).any(axis=1) & (_spans(rest) > 0)
    falls_back = (lowest & ~np.isnan(peaks)).any()
    return rest if falls_back and rises.mean() > 0.5 else curves


def _sound_span(spans: Floats, far: float) -> float:
    """Return the largest span that no wide gap parts from the common ones."""
    moving = np.sort(spans[spans > 0])
    if not len(moving):
        return np.inf
    common = np.quantile(spans[spans >= 0], 1 - _COMMON, method="lower")
    # Where hardly any curve moves, the smaller of the events set the scale.
    start = common or moving[len(moving) // 4]
    levels = np.r_[0, moving]
    return float(levels[_grown(levels, levels <= start, far)].max())


def _grown(levels: Floats, kept: Booleans, times: float) -> Booleans:
    """Add sorted levels to those kept, while they are within so many widths of them."""
    levels = levels / 2  # so that no difference overflows
    while True:
        low, high = levels[kept][[0, -1]]
        excess = np.maximum(low - levels, levels - high)
        more = excess / times <= high - low
        if more.sum() == kept.sum():
            return kept
        kept = more


def _beyond(values: Floats, low: float, high: float) -> Booleans:
    margin = _NEAR * np.abs(values)
    with np.errstate(over="ignore"):
        return np.asarray((values < low - margin) | (values > high + margin))


def _extremes(values: Floats) -> tuple[float, float]:
    """Return an empty range if nothing is seen."""
    return (
        np.fmin.reduce(values, initial=np.inf),
        np.fmax.reduce(values, initial=-np.inf),
    )


def _spans(curves: Floats) -> Floats:
    with np.errstate(over="ignore"):
        return np.asarray(np.fmax.reduce(curves, 1) - np.fmin.reduce(curves, 1))
