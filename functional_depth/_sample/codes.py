"""Find codes: the values, such as -999, that a logger writes for "no reading"."""

from typing import NamedTuple

import numpy as np

from .._numerics.channels import with_channels
from .._typing import Booleans, Floats
from .levels import (
    GAP_FACTOR,
    clearly_outside,
    extremes,
    gap_factor_for,
    grow_range,
    is_customary,
    own_codes,
    recurring_codes,
)

_TAIL = 0.1  # share of the readings, or of the spans, that is too extreme to be common
# A curve with more distinct far values, as a share of its readings, is odd as a whole.
_MOST_FAR = 0.4


class CodeFinder:
    """Learns each channel's sound range from a sample, and marks codes in any curve.

    A reading is a code if one of these holds:

    1. It is a customary code, such as -999, and lies clearly outside both the sample's
       sound readings and the rest of its curve.
    2. It is one of the logger's own codes, as learnt from the sample.
    3. On the axis of values, an empty interval of several sound spans parts it from the
       rest of its curve. A span is a curve's highest reading minus its lowest.

    None of them compares curves point by point. So they also work for counters, and at
    points where few curves are seen.
    """

    def __init__(self, X: Floats) -> None:
        channels = with_channels(X).swapaxes(0, 1)
        self._channels = [_Channel.of(curves) for curves in channels]

    def find(self, X: Floats) -> Booleans:
        """Return a mask, shaped like ``X``, that is True at codes."""
        curves = with_channels(X)
        codes = [channel.find(curves[:, c]) for c, channel in enumerate(self._channels)]
        return np.stack(codes, axis=1).reshape(X.shape)


class _Channel(NamedTuple):
    """What is sound in one channel. Its methods take (n_curves, n_points)."""

    span: float  # the largest that a sound curve has
    far: float  # the empty interval that parts a code from the rest, in such spans
    extremes: tuple[float, float]  # of the sample, without its frequent codes
    common: tuple[float, float]  # the central interval of the same readings
    own_codes: Floats

    @classmethod
    def of(cls, curves: Floats) -> "_Channel":
        levels, counts = np.unique(curves[~np.isnan(curves)], return_counts=True)
        own = own_codes(curves, levels, counts)
        frequent_codes = np.r_[own, recurring_codes(levels, counts)]
        sound = np.where(np.isin(curves, frequent_codes), np.nan, curves)
        sound = _without_counter_dropouts(sound)
        seen = sound[~np.isnan(sound)]
        if not len(seen):
            unbounded = (-np.inf, np.inf)
            return cls(np.inf, GAP_FACTOR, unbounded, unbounded, own)
        common = np.quantile(seen, [_TAIL / 2, 1 - _TAIL / 2], method="nearest")
        gap_factor = gap_factor_for(seen)
        return cls(
            span=_largest_sound_span(_spans(sound), gap_factor),
            far=gap_factor,
            extremes=(seen.min(), seen.max()),
            common=tuple(common),
            own_codes=own,
        )

    def find(self, curves: Floats) -> Booleans:
        codes = self._customary_codes(curves) | np.isin(curves, self.own_codes)
        rest = np.where(codes, np.nan, curves)
        too_wide = _spans(rest) / self.far > self.span
        for row in np.flatnonzero(too_wide):
            codes[row] |= self._far_readings(rest[row])
        return codes

    def _customary_codes(self, curves: Floats) -> Booleans:
        codes = clearly_outside(curves, *self.extremes)
        codes[codes] = is_customary(curves[codes])
        # A curve may leave the sample's range, and pass through 99 on its way.
        for row in np.flatnonzero(codes.any(axis=1)):
            others = curves[row, ~codes[row]]
            codes[row] &= clearly_outside(curves[row], *extremes(others))
        return codes

    def _far_readings(self, curve: Floats) -> Booleans:
        """Cut a curve's values at wide intervals, and mark all but the main group."""
        seen = curve[~np.isnan(curve)]
        levels, counts = np.unique(seen, return_counts=True)
        starts_group = np.diff(levels / self.far) > self.span
        groups = np.r_[0, np.cumsum(starts_group)]
        # A code may fill most of a curve. So a value that is not near the sample's
        # common ones weighs less than one reading, however often it comes.
        weights = np.where(self._is_near_common(levels), counts, counts / (1 + counts))
        main_group = np.bincount(groups, weights).argmax()
        sound = grow_range(levels, groups == main_group, self.far)
        far_levels = levels[~sound]
        if len(far_levels) > _MOST_FAR * len(seen):
            return np.zeros(len(curve), bool)
        return np.isin(curve, far_levels)

    def _is_near_common(self, levels: Floats) -> Booleans:
        """Tell which values are within a span of the common ones.

        Zero must lie among them, as it is also what a counter reads when it drops out.
        """
        tolerance = np.where(levels == 0, 0, self.span)
        nearest_common = levels.clip(*self.common)
        half_distance = np.abs(levels / 2 - nearest_common / 2)  # cannot overflow
        return np.asarray(half_distance <= tolerance / 2)


def _without_counter_dropouts(curves: Floats) -> Floats:
    """Blank out the lowest value, if curves drop to it and most otherwise only rise."""
    is_lowest = curves == np.fmin.reduce(curves, axis=None)
    rest = np.where(is_lowest, np.nan, curves)
    running_max = np.fmax.accumulate(rest, axis=1)
    only_rises = ~(rest < running_max).any(axis=1) & (_spans(rest) > 0)
    drops_out = (is_lowest & ~np.isnan(running_max)).any()
    return rest if drops_out and only_rises.mean() > 0.5 else curves


def _largest_sound_span(spans: Floats, gap_factor: float) -> float:
    """Return the largest span that no wide interval parts from the common spans."""
    positive = np.sort(spans[spans > 0])
    if not len(positive):
        return np.inf
    common = np.quantile(spans[~np.isnan(spans)], 1 - _TAIL, method="lower")
    if common == 0:  # hardly any curve moves: take the lower quartile of those that do
        common = positive[len(positive) // 4]
    candidates = np.r_[0, positive]
    sound = grow_range(candidates, candidates <= common, gap_factor)
    return float(candidates[sound].max())


def _spans(curves: Floats) -> Floats:
    """Return each curve's highest reading minus its lowest, or NaN if it has none."""
    with np.errstate(over="ignore"):
        spans = np.fmax.reduce(curves, axis=1) - np.fmin.reduce(curves, axis=1)
    return np.asarray(spans.clip(max=np.finfo(spans.dtype).max))
