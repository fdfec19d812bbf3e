"""Gross codes, such as -999, found from each curve's own readings."""

from typing import NamedTuple

import numpy as np

from .._numerics.channels import with_channels
from .._typing import Booleans, Floats
from .levels import (
    FAR,
    beyond,
    extremes,
    far_for,
    grown,
    is_customary,
    own_codes,
    recurring_codes,
)

_COMMON = 0.1  # what this share of the curves do is not gross, unless it is a code
_MOST_FAR = 0.4  # of a curve: with more far readings that differ, it is odd as a whole


class CodeFinder:
    """Finds readings that a gap of three sound spans parts from the rest of a curve.

    A span is the distance from one curve's lowest reading to its highest. No other
    curve need be seen or near, so this holds for counters and at a sparse end too.
    A customary code, such as -999, need only lie beyond all other readings. A logger's
    own code is learnt from the sample, and then found wherever it stands.
    """

    def __init__(self, X: Floats) -> None:
        self._channels = [_Channel.of(each) for each in with_channels(X).swapaxes(0, 1)]

    def find(self, X: Floats) -> Booleans:
        curves = with_channels(X)
        found = [each.find(curves[:, c]) for c, each in enumerate(self._channels)]
        return np.stack(found, axis=1).reshape(X.shape)


class _Channel(NamedTuple):
    span: float
    far: float  # in spans
    extremes: tuple[float, float]  # of the readings that are no codes
    common: tuple[float, float]  # between which most of them lie
    own_codes: Floats

    @classmethod
    def of(cls, curves: Floats) -> "_Channel":
        levels, counts = np.unique(curves[~np.isnan(curves)], return_counts=True)
        own = own_codes(curves, levels, counts)
        codes = np.r_[own, levels[recurring_codes(levels, counts)]]
        sound = np.where(np.isin(curves, codes), np.nan, curves)
        sound = _without_counter_dropouts(sound)
        seen = sound[~np.isnan(sound)]
        if not len(seen):
            return cls(np.inf, FAR, (-np.inf, np.inf), (-np.inf, np.inf), own)
        common = np.quantile(seen, [_COMMON / 2, 1 - _COMMON / 2], method="nearest")
        far = far_for(seen)
        span = _sound_span(_spans(sound), far)
        return cls(span, far, (seen.min(), seen.max()), tuple(common), own)

    def find(self, curves: Floats) -> Booleans:
        codes = beyond(curves, *self.extremes)
        codes[codes] = is_customary(curves[codes])
        for row in np.flatnonzero(codes.any(axis=1)):
            others = curves[row, ~codes[row]]
            codes[row] &= beyond(curves[row], *extremes(others))
        codes |= np.isin(curves, self.own_codes)
        rest = np.where(codes, np.nan, curves)
        for row in np.flatnonzero(_spans(rest) / self.far > self.span):
            codes[row] |= self._far_readings(rest[row])
        return codes

    def _far_readings(self, curve: Floats) -> Booleans:
        seen = curve[~np.isnan(curve)]
        levels, counts = np.unique(seen, return_counts=True)
        # A code may be most of a curve. So a value far from the common ones counts less
        # than one near them, however often it comes. A counter's 0 is not near.
        reach = np.where(levels == 0, 0, self.span)
        near = np.abs(levels / 2 - levels.clip(*self.common) / 2) <= reach / 2
        weights = np.where(near, counts, counts / (1 + counts))
        groups = np.r_[0, np.cumsum(np.diff(levels / self.far) > self.span)]
        own = grown(levels, groups == np.bincount(groups, weights).argmax(), self.far)
        if (~own).sum() > _MOST_FAR * len(seen):
            return np.zeros(len(curve), bool)
        return np.isin(curve, levels[~own])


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
    return float(levels[grown(levels, levels <= start, far)].max())


def _spans(curves: Floats) -> Floats:
    with np.errstate(over="ignore"):
        spans = np.fmax.reduce(curves, 1) - np.fmin.reduce(curves, 1)
    return np.asarray(spans.clip(max=np.finfo(spans.dtype).max))
